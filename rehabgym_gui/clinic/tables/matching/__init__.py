"""Matches a table's patients to known ones, and says what an import would do."""
