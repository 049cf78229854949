"""The window around the screens, and the commands of its menus."""
