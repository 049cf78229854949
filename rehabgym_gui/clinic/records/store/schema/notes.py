"""Version 3: treatment notes, robots' settings, and the history of changes."""

SCRIPT = """
    -- `patient` is a record's id, perhaps one that has since been merged, or '' for the records as a whole.
    -- It is seldom read, and has no index, which would make each automatic backup larger.
    CREATE TABLE history (at TEXT NOT NULL, who TEXT NOT NULL, patient TEXT NOT NULL,
        what TEXT NOT NULL, before TEXT NOT NULL, after TEXT NOT NULL);
    CREATE TRIGGER keep_history BEFORE UPDATE ON history BEGIN SELECT raise(ABORT, 'history is fixed'); END;
    -- `session` is a session's id. A note outlasts its session, since that can be taken back and the note is signed.
    -- `entry` is what was written, reported and set that day, as JSON. `signed_text` is the note as it was signed.
    CREATE TABLE notes (id TEXT PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        session TEXT NOT NULL, date TEXT NOT NULL, entry TEXT NOT NULL,
        signed_by TEXT, signed_at TEXT, signed_text TEXT);
    CREATE INDEX notes_by_patient ON notes (patient, session);
    CREATE INDEX notes_by_session ON notes (session);
    CREATE TRIGGER keep_signed_note BEFORE UPDATE ON notes WHEN old.signed_at IS NOT NULL
        AND (old.date, old.entry, old.signed_by, old.signed_at, old.signed_text)
        IS NOT (new.date, new.entry, new.signed_by, new.signed_at, new.signed_text)
        BEGIN SELECT raise(ABORT, 'a signed note is fixed'); END;
    CREATE TABLE addenda (id TEXT PRIMARY KEY, note TEXT NOT NULL REFERENCES notes ON DELETE CASCADE,
        signed_by TEXT NOT NULL, signed_at TEXT NOT NULL, text TEXT NOT NULL);
    CREATE INDEX addenda_by_note ON addenda (note);
    -- How a robot is set for a patient, in the therapist's words. `date` is the day on which that was last changed.
    CREATE TABLE robot_settings (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, robot TEXT NOT NULL,
        text TEXT NOT NULL, date TEXT NOT NULL, PRIMARY KEY (patient, robot));
    """
