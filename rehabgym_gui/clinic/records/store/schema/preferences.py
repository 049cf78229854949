"""Version 3: how the therapist likes to work."""

SCRIPT = """
    -- What she chose while she reviewed a session's plan. `robot` and `source` are robots' ids.
    CREATE TABLE choices (session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, action TEXT NOT NULL,
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, robot TEXT NOT NULL, source TEXT NOT NULL,
        minutes REAL NOT NULL, suggested_minutes REAL NOT NULL, worth REAL);
    CREATE INDEX choices_by_session ON choices (session);
    CREATE INDEX choices_by_patient ON choices (patient);
    -- Her answers to offers. `state` is agreed, declined or off, and `since` the last session's number by then.
    -- One about switches has no patient. It is for a group, or without one for the sessions that have no group.
    CREATE TABLE preferences (number INTEGER PRIMARY KEY, kind TEXT NOT NULL,
        patient TEXT REFERENCES patients ON DELETE CASCADE, robot TEXT NOT NULL, minutes REAL NOT NULL,
        group_id TEXT REFERENCES groups ON DELETE CASCADE, state TEXT NOT NULL, since INTEGER NOT NULL,
        UNIQUE (patient, kind, robot, state));
    """
