"""What the screens share: the open gym, its planning, the selection, the settings and the records."""
