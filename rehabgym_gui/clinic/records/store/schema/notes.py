"""Version 3: treatment notes, robots' settings, and the history of changes."""

SCRIPT = """
    """
