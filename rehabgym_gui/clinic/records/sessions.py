"""Finished sessions, and a patient's record as a table."""

import datetime
from collections.abc import Mapping
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import curves, gyms, patients
from rehabgym_gui.clinic.tables.assessments import Assessment
from rehabgym_gui.clinic.tables.spreadsheets import Rows

Minutes = Mapping[tuple[str, str], float]
"""By patient and skill."""


class Training(NamedTuple):
    """What one patient trained of one skill in one session."""

    session: str
    date: str
    skill: str
    minutes: float


def key_of(gym: Gym, date: datetime.date) -> str:
    """A gym that has no id of its own is the same session for as long as it is the same gym on the same day."""
    return gym.session or f"{date}-{gym.start}-{gym.question}"


def finished_on(db: Connection, key: str) -> str | None:
    return next((str(date) for (date,) in db.execute("SELECT date FROM sessions WHERE id = ?", (key,))), None)


def finish(db: Connection, gym: Gym, key: str, minutes: Minutes, date: datetime.date) -> dict[str, str]:
    """Record the minutes really trained, in place of any earlier record of this session.

    Returns the patients' records by their ids in the gym.
    """
    records = gyms.store(db, gym, replace=False)
    if finished_on(db, key) is None:
        gyms.store_typed_goals(db, gym, records)
    db.execute("INSERT OR IGNORE INTO sessions (id, date) VALUES (?, ?)", (key, str(date)))
    number = db.execute("SELECT number FROM sessions WHERE id = ?", (key,)).fetchone()[0]
    db.execute("DELETE FROM training WHERE session = ?", (number,))
    db.execute("DELETE FROM assessments WHERE session = ?", (number,))
    _record_scores(db, gym, records, number, minutes, date)
    rows = [(records[patient], skill, number, trained) for (patient, skill), trained in minutes.items() if trained > 0]
    db.executemany("INSERT INTO training VALUES (?, ?, ?, ?)", rows)
    return records


def _record_scores(
    db: Connection, gym: Gym, records: Mapping[str, str], session: int, minutes: Minutes, date: datetime.date
) -> None:
    """Keep the scores seen during the session, each at the minutes that the patient had trained by then."""
    seen_today = [seen for seen in (gym.progress.scores if gym.progress else ()) if seen.patient in records]
    known = curves.Curves(db)
    minutes_before = [known.minutes(records[seen.patient], seen.skill) for seen in seen_today]
    for seen, before in zip(seen_today, minutes_before, strict=True):
        top = gym.scale(seen.skill).max
        assessment = Assessment(records[seen.patient], seen.skill, before + seen.minutes, seen.score, top, date)
        trained_after = max(0, minutes.get((seen.patient, seen.skill), 0) - seen.minutes)
        patients.assess(db, assessment, session, trained_after)


def recorded_minutes(db: Connection, gym: Gym, key: str) -> Minutes:
    """What is on record for a session, by the gym's patients."""
    ids = {patients.record_of(db, patient): patient.id for patient in gym.patients}
    query = "SELECT patient, skill, minutes FROM training JOIN sessions ON number = session WHERE id = ?"
    return {(ids[record], skill): minutes for record, skill, minutes in db.execute(query, (key,)) if record in ids}


def scored_but_own(db: Connection, gym: Gym) -> list[tuple[str, str]]:
    """The records and skills that were scored in the session, but are still planned with a therapist's own curve."""
    seen = (each for each in (gym.progress.scores if gym.progress else ()) if each.patient in gym.patient)
    pairs = dict.fromkeys((patients.record_of(db, gym.patient[each.patient]) or "", each.skill) for each in seen)
    query = "SELECT 1 FROM skills WHERE patient = ? AND skill = ? AND curve IS NOT NULL"
    return [pair for pair in pairs if db.execute(query, pair).fetchone()]


def take_back(db: Connection, key: str) -> None:
    db.execute("DELETE FROM sessions WHERE id = ?", (key,))


def training(db: Connection, patient: str) -> list[Training]:
    """The latest first."""
    query = """SELECT id, date, skill, minutes FROM training JOIN sessions ON number = session
               WHERE patient = ? ORDER BY date DESC, number DESC"""
    return [Training(*row) for row in db.execute(query, (patient,))]


def export_rows(db: Connection, patient: str) -> Rows:
    """All that the records hold about a patient."""
    gym = gyms.gym_of(db, Gym.new(), [patient], gyms.robots(db))
    entry = gym.patients[0]
    rows: list[tuple[str | float, ...]] = [
        ("limit", "", "", "", "", "", f"avoid {gym.robot[r].label}") for r in entry.avoid
    ]
    for key, value in entry.model_dump(include=gyms.LIMITS - {"avoid"}, exclude_defaults=True).items():
        rows.append(("limit", "", "", "", "", "", f"{key} {value}"))
    for skill, each in entry.skills.items():
        values = each.model_dump(exclude_none=True).items()
        detail = ", ".join(f"{key} {value}" if key == "pace" else f"{key} {value:g}" for key, value in values)
        rows.append(("curve", skill, "", curves.Curves(db).minutes(patient, skill), "", "", detail))
    query = "SELECT 'assessment', skill, date, minutes, score, scale_max, '' FROM assessments WHERE patient = ?"
    rows += db.execute(query, (patient,))
    rows += [("training", each.skill, each.date, each.minutes, "", "", "") for each in training(db, patient)]
    name = patients.name_of(db, patient) or ""
    return [
        ("patient", "entry", "skill", "date", "minutes", "score", "scale max", "detail"),
        *((name, *row) for row in rows),
    ]


def last_group(db: Connection) -> set[str]:
    """The patients who trained in the latest session."""
    return {
        patient
        for (patient,) in db.execute("SELECT patient FROM training WHERE session = ?", (patients.last_session(db),))
    }
