"""A group's week: reading it from the records, and planning it."""
