"""Treatment notes and progress reports, on screen and in print."""
