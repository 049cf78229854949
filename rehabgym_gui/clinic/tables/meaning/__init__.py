"""Turns a table's rows into patients, skills, scores and minutes."""
