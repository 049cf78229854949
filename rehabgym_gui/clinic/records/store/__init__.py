"""The database, and the tables that hold patients, robots, limits and scores."""
