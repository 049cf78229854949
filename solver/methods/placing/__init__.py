"""Plans made by placing one block at a time."""
