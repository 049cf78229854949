"""Version 3: the date of a stroke, and the measures that plans do not use."""

SCRIPT = """
    """
