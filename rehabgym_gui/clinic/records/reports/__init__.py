"""Puts what is on record into words: notes, outcomes, weeks and goal dates."""
