"""Running a session live."""
