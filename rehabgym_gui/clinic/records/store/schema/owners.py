"""Version 3: prescriptions, liftings, merged records, and what groups and sessions keep of their patients' times."""

SCRIPT = """
    -- A score or a curve prescribes nothing: `prescribed` is null until someone ticks or unticks the skill.
    -- `attendants` are the people who must be beside the patient.
    ALTER TABLE skills ADD COLUMN prescribed INTEGER;
    ALTER TABLE skills ADD COLUMN attendants INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE skills ADD COLUMN trains_alone INTEGER NOT NULL DEFAULT 0;
    UPDATE skills SET prescribed = 1;
    -- What holds for the whole clinic, as JSON.
    CREATE TABLE clinic_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    INSERT INTO clinic_settings SELECT 'review_prescriptions', 'true' WHERE EXISTS (SELECT 1 FROM skills);
    -- Each value that a user has loosened. A gym that holds that very value lets go of it, once.
    CREATE TABLE liftings (id TEXT PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        kind TEXT NOT NULL, about TEXT NOT NULL, value REAL NOT NULL);
    CREATE INDEX liftings_by_patient ON liftings (patient);
    INSERT INTO liftings SELECT lower(hex(randomblob(6))), patient, kind, about, value FROM lifted_limits;
    DROP TABLE lifted_limits;
    -- A score no longer belongs to a session. Its `minutes` plus its `rest` are the minutes after session `since`.
    UPDATE assessments SET since = min(since, session - 1), session = NULL, rest = rest - (SELECT total(t.minutes)
        FROM training t WHERE (t.patient, t.skill, t.session) = (assessments.patient, assessments.skill,
        assessments.session)) WHERE session IS NOT NULL;
    -- Scores that were removed, corrected or undone, so that an older file does not bring them back.
    CREATE TABLE removed_scores (patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, skill TEXT NOT NULL,
        date TEXT NOT NULL, score REAL NOT NULL, PRIMARY KEY (patient, skill, date, score));
    CREATE TRIGGER note_removed_score AFTER DELETE ON assessments BEGIN
        INSERT OR IGNORE INTO removed_scores SELECT id, old.skill, old.date, old.score FROM patients
        WHERE id = old.patient; END;
    -- Gym files still link to a record that has been merged into another.
    CREATE TABLE former_ids (former TEXT PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE);
    -- These sessions do not yet mark what was set for their day. Their `basis` tells, and is not used otherwise.
    CREATE TABLE sessions_to_upgrade (agenda TEXT PRIMARY KEY REFERENCES agenda ON DELETE CASCADE);
    INSERT INTO sessions_to_upgrade SELECT id FROM agenda WHERE id NOT IN (SELECT id FROM sessions);
    -- `visits` has a member's times in minutes from the group's start, by weekday, and under '' for all other days.
    ALTER TABLE group_patients ADD COLUMN visits TEXT NOT NULL DEFAULT '{}';
    -- A patient's own clock times in a session, or '' for all of it. It is null in sessions stored before.
    ALTER TABLE agenda_patients ADD COLUMN times TEXT;
    """
