"""Version 3: how the therapist likes to work."""

SCRIPT = """
    """
