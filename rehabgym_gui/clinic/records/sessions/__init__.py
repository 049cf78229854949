"""Stored sessions, the minutes of finished ones, and the groups that meet."""
