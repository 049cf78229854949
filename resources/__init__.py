"""Icons, example gyms and the style sheet, read through `importlib.resources`."""
