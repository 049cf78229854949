"""A plan in a therapist’s words and numbers."""
