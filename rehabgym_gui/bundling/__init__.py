"""`python main.py bundle`: builds a folder that runs without Python, and tries it."""
