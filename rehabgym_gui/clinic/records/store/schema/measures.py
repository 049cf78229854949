"""Version 3: the date of a stroke, and the measures that plans do not use."""

SCRIPT = """
    -- The date of the patient's stroke, if it is known.
    ALTER TABLE patients ADD COLUMN onset TEXT;
    -- `better` is higher, lower or ''. Where there is no `date`, `visit` says when the value was measured.
    CREATE TABLE measurements (number INTEGER PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        name TEXT NOT NULL, unit TEXT NOT NULL, better TEXT NOT NULL, top REAL,
        date TEXT NOT NULL, visit TEXT NOT NULL, value REAL NOT NULL, UNIQUE (patient, name, unit, date, visit, value));
    """
