"""A group's week: planning it, its screen, its forms and its printouts."""
