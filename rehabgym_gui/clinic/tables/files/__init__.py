"""Reads and writes the files of tables, cell by cell."""
