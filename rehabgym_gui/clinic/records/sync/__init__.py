"""Keeps a session and the records in agreement."""
