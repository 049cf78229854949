"""A week of sessions, in which every prescribed skill gets its dose."""
