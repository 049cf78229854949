"""The gym as one immutable value, and its file."""
