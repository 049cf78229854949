"""The clinic's records: robots, patients, assessments and finished sessions, in SQLite."""
