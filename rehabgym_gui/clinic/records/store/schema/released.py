"""The scripts of the versions that have been released. They never change."""

VERSION_1 = """
    CREATE TABLE robots (id TEXT PRIMARY KEY, entry TEXT NOT NULL);
    CREATE TABLE scales (skill TEXT PRIMARY KEY, entry TEXT NOT NULL);
    CREATE TABLE patients (id TEXT PRIMARY KEY, name TEXT NOT NULL, folded TEXT NOT NULL,
        archived INTEGER NOT NULL DEFAULT 0, limits TEXT NOT NULL DEFAULT '{}');
    CREATE INDEX patients_by_name ON patients (folded);
    CREATE TABLE sessions (number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, date TEXT NOT NULL);
    -- `curve` is the therapist's own, for 5-minute steps, as it stood after session number `since`.
    -- Without one, the curve is fitted to the assessments.
    CREATE TABLE skills (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        curve TEXT, since INTEGER NOT NULL DEFAULT 0, min_minutes REAL NOT NULL DEFAULT 0, max_minutes REAL,
        PRIMARY KEY (patient, skill));
    -- A score seen during a `session` goes when that is taken back. `rest` is the minutes trained after it that day.
    CREATE TABLE assessments (number INTEGER PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        skill TEXT NOT NULL, date TEXT NOT NULL, minutes REAL NOT NULL, score REAL NOT NULL, scale_max REAL NOT NULL,
        since INTEGER NOT NULL, session INTEGER REFERENCES sessions ON DELETE CASCADE, rest REAL NOT NULL,
        UNIQUE (patient, skill, date, minutes, score));
    CREATE INDEX assessments_by_session ON assessments (session);
    CREATE INDEX assessments_by_skill ON assessments (skill);
    CREATE TABLE training (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, minutes REAL NOT NULL,
        PRIMARY KEY (patient, skill, session));
    CREATE INDEX training_by_session ON training (session);
    """

VERSION_2 = """
    -- With a `pace`, `curve` was filled in from that preset, and is not the therapist's judgement.
    -- With `goal_hours`, it reaches a typed goal after that much training from session number `since` on.
    ALTER TABLE skills ADD COLUMN pace TEXT;
    ALTER TABLE skills ADD COLUMN goal_hours REAL;
    ALTER TABLE skills ADD COLUMN week_minutes REAL NOT NULL DEFAULT 0;
    -- Plans use a skill's `curve` while all its scores came before it. A later score hands over to the fit.
    ALTER TABLE assessments ADD COLUMN before_curve INTEGER NOT NULL DEFAULT 0;
    UPDATE assessments SET before_curve = 1 WHERE since < (SELECT s.since FROM skills s
        WHERE s.patient = assessments.patient AND s.skill = assessments.skill AND s.curve IS NOT NULL);
    -- The strictest value of each limit that a user has loosened. Gyms that still hold it may let go of it.
    CREATE TABLE lifted_limits (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, kind TEXT NOT NULL,
        about TEXT NOT NULL, value REAL NOT NULL, PRIMARY KEY (patient, kind, about));
    -- Robots that were removed. A patient who had to avoid one also avoids its like.
    CREATE TABLE retired_robots (id TEXT PRIMARY KEY, entry TEXT NOT NULL);
    -- Gym files that were saved before a renaming still use the former name.
    CREATE TABLE former_names (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, name TEXT NOT NULL,
        PRIMARY KEY (name, patient));
    CREATE TABLE former_skill_names (former TEXT PRIMARY KEY, skill TEXT NOT NULL);
    -- `identifier` is the clinic's own, such as a chart number. `side` is the affected one: left, right or both.
    ALTER TABLE patients ADD COLUMN identifier TEXT NOT NULL DEFAULT '';
    ALTER TABLE patients ADD COLUMN side TEXT NOT NULL DEFAULT '';
    ALTER TABLE patients ADD COLUMN precautions TEXT NOT NULL DEFAULT '';
    -- The day of discharge. It is unknown for patients who were archived under schema 1.
    ALTER TABLE patients ADD COLUMN discharged TEXT;
    -- `robot` is a robot's id, and `robot_name` stands in once it is removed. Schema 1 did not record either.
    ALTER TABLE training RENAME TO training_by_skill;
    CREATE TABLE training (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, minutes REAL NOT NULL,
        robot TEXT NOT NULL DEFAULT '', robot_name TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (patient, skill, session, robot));
    INSERT INTO training (patient, skill, session, minutes)
        SELECT patient, skill, session, minutes FROM training_by_skill ORDER BY rowid;
    DROP TABLE training_by_skill;
    CREATE INDEX training_by_session ON training (session);
    -- `rules` is a gym without patients or robots: the group's time, days and rules. `misses` is a list of weekdays.
    CREATE TABLE groups (id TEXT PRIMARY KEY, name TEXT NOT NULL, rules TEXT NOT NULL);
    CREATE TABLE group_patients (group_id TEXT NOT NULL REFERENCES groups ON DELETE CASCADE,
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, misses TEXT NOT NULL,
        PRIMARY KEY (group_id, patient));
    CREATE TABLE group_robots (group_id TEXT NOT NULL REFERENCES groups ON DELETE CASCADE,
        robot TEXT NOT NULL REFERENCES robots ON DELETE CASCADE, PRIMARY KEY (group_id, robot));
    -- Sessions with their plans. One is finished once `sessions` has its id. `gym` is a gym file under zlib, and
    -- `basis` another, of what the records said when the session last took its curves from them.
    CREATE TABLE agenda (id TEXT PRIMARY KEY, date TEXT NOT NULL, start TEXT NOT NULL, minutes REAL NOT NULL,
        group_id TEXT REFERENCES groups ON DELETE SET NULL, group_name TEXT NOT NULL, started INTEGER NOT NULL,
        revision TEXT NOT NULL, gym BLOB NOT NULL, basis BLOB);
    CREATE TABLE agenda_patients (agenda TEXT NOT NULL REFERENCES agenda ON DELETE CASCADE,
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, PRIMARY KEY (agenda, patient));
    CREATE INDEX agenda_by_patient ON agenda_patients (patient);
    """
