"""Finds a table's header, and works out what each column holds."""
