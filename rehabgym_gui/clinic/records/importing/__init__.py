"""Imports a table into the records, or into the open gym."""
