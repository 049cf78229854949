"""Finished sessions, and a patient's record as a table."""

import datetime
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import curves, patients
from rehabgym_gui.clinic.tables.files.spreadsheets import Rows
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from solver import Block

Minutes = Mapping[tuple[str, str], float]
"""By the gym's ids of patient and robot."""
UNKNOWN_ROBOT = "Robot not recorded"

_TRAINING = """SELECT s.id, s.date, t.skill, t.minutes, t.patient, t.robot,
                   coalesce((SELECT json_extract(entry, '$.name') FROM robots WHERE id = t.robot), t.robot_name)
               FROM training t JOIN sessions s ON s.number = t.session"""


class Training(NamedTuple):
    """What one patient trained on one robot in one session."""

    session: str
    date: str
    skill: str
    minutes: float
    patient: str
    robot: str
    """Its id in the records. Empty for training from before robots were recorded."""
    robot_name: str

    @property
    def robot_label(self) -> str:
        return self.robot_name or UNKNOWN_ROBOT


def minutes_of(gym: Gym, blocks: Iterable[Block]) -> Minutes:
    """Leaves out blocks whose patient or robot the gym no longer has."""
    found: dict[tuple[str, str], float] = defaultdict(float)
    for block in blocks:
        if block.patient in gym.patient and block.robot in gym.robot:
            found[block.patient, block.robot] += block.steps * gym.step_minutes
    return dict(found)


def key_of(gym: Gym, date: datetime.date) -> str:
    """A gym that has no id of its own is the same session for as long as it is the same gym on the same day.

    A run is known by its start and its first plan, so that a file saved during it is not recorded twice.
    """
    if not gym.session and gym.progress and gym.progress.began and gym.progress.planned:
        planned_for = {block.patient for block in gym.progress.planned}
        names = sorted(each.plain_name for each in gym.patients if each.id in planned_for)
        digest = hashlib.sha256(repr((names, gym.progress.planned)).encode()).hexdigest()
        return f"{gym.progress.began:.0f}-{digest[:16]}"
    return gym.session or f"{date}-{gym.start}-{gym.question}"


def finished_on(db: Connection, key: str) -> str | None:
    return next((str(date) for (date,) in db.execute("SELECT date FROM sessions WHERE id = ?", (key,))), None)


def finish(db: Connection, gym: Gym, key: str, minutes: Minutes, date: datetime.date) -> dict[str, str]:
    """Record the minutes really trained, in place of any earlier record of this session.

    Its scores on record stay, since the gym may be a file that was saved before they were taken.
    Returns the patients' records by their ids in the gym.
    """
    records = gyms.store_session(db, gym, first_time=finished_on(db, key) is None)
    db.execute("INSERT OR IGNORE INTO sessions (id, date) VALUES (?, ?)", (key, str(date)))
    db.execute("UPDATE sessions SET date = ? WHERE id = ?", (str(date), key))
    number, before = _number(db, key), _totals(done_in(db, key))
    db.execute("DELETE FROM training WHERE session = ?", (number,))
    db.execute("UPDATE OR IGNORE assessments SET date = ? WHERE session = ?", (str(date), number))
    scores = list(_new_scores(db, gym, records, number, minutes, date))
    robots = gyms.store_robots(db, gym, replace=False)
    for (patient, robot), trained in minutes.items():
        entry = gym.robot[robot]
        _add(db, number, Training(key, str(date), entry.trains, trained, records[patient], robots[robot], entry.label))
    _move_own_scores(db, key, before)
    if before:
        _move_later_scores(db, key, before)
    for assessment, rest in scores:
        patients.assess(db, assessment, number, rest)
    return records


def correct(db: Connection, key: str, patient: str, rows: Iterable[Training]) -> None:
    """Replace what one patient did in a finished session. Nobody else's record changes."""
    number, before = _number(db, key), _totals(done_in(db, key))
    db.execute("DELETE FROM training WHERE session = ? AND patient = ?", (number, patient))
    for row in rows:
        _add(db, number, row._replace(patient=patient))
    _move_own_scores(db, key, before)
    _move_later_scores(db, key, before)


def _number(db: Connection, key: str) -> int:
    row = db.execute("SELECT number FROM sessions WHERE id = ?", (key,)).fetchone()
    if row is None:
        raise InputError("That session is no longer on record.")
    return int(row[0])


def _add(db: Connection, number: int, row: Training) -> None:
    query = """INSERT INTO training (patient, skill, session, minutes, robot, robot_name) VALUES (?, ?, ?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET minutes = minutes + excluded.minutes"""
    if row.minutes > 0:
        db.execute(query, (row.patient, row.skill, number, row.minutes, row.robot, row.robot_name))


def _totals(rows: Iterable[Training]) -> dict[tuple[str, str], float]:
    """By record and skill."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for row in rows:
        totals[row.patient, row.skill] += row.minutes
    return dict(totals)


def _changes(db: Connection, key: str, before: Mapping[tuple[str, str], float]) -> dict[tuple[str, str], float]:
    after = _totals(done_in(db, key))
    return {pair: change for pair in {*before, *after} if (change := after.get(pair, 0) - before.get(pair, 0))}


def _move_own_scores(db: Connection, key: str, before: Mapping[tuple[str, str], float]) -> None:
    """A correction changes how much was trained after each of the session's scores."""
    query = "UPDATE assessments SET rest = max(0, rest + ?) WHERE session = ? AND patient = ? AND skill = ?"
    number = _number(db, key)
    db.executemany(query, [(change, number, *pair) for pair, change in _changes(db, key, before).items()])


def _move_later_scores(db: Connection, key: str, before: Mapping[tuple[str, str], float]) -> None:
    """A score stands at the minutes trained by then, so a correction moves those that were measured afterwards."""
    query = """UPDATE OR IGNORE assessments SET minutes = max(0, minutes + :change)
               WHERE patient = :patient AND skill = :skill AND session IS NOT :number
               AND since >= :number AND date >= :date"""
    session = {"number": _number(db, key), "date": finished_on(db, key)}
    for (patient, skill), change in _changes(db, key, before).items():
        db.execute(query, session | {"patient": patient, "skill": skill, "change": change})


def _new_scores(
    db: Connection, gym: Gym, records: Mapping[str, str], session: int, minutes: Minutes, date: datetime.date
) -> Iterator[tuple[Assessment, float]]:
    """The session's scores that are not on record yet, at the minutes trained by then, and with those trained after."""
    kept = set(db.execute("SELECT patient, skill, score FROM assessments WHERE session = ?", (session,)))
    seen_today = [seen for seen in (gym.progress.scores if gym.progress else ()) if seen.patient in records]
    known = curves.Curves(db)
    for seen in seen_today:
        if (records[seen.patient], seen.skill, seen.score) in kept:
            continue
        before, top = known.minutes(records[seen.patient], seen.skill), gym.scale(seen.skill).max
        assessment = Assessment(records[seen.patient], seen.skill, before + seen.minutes, seen.score, top, date)
        robots = (robot.id for robot in gym.robots if robot.trains == seen.skill)
        trained = sum(minutes.get((seen.patient, robot), 0) for robot in robots)
        yield assessment, max(0, trained - seen.minutes)


def recorded_minutes(db: Connection, gym: Gym, key: str) -> Minutes:
    """What is on record for a session, by the gym's patients and robots.

    Minutes on a robot that the gym lacks, or that is not known, go to its first robot for that skill.
    """
    ids = {patients.record_of(db, patient): patient.id for patient in gym.patients}
    found: dict[tuple[str, str], float] = defaultdict(float)
    for row in done_in(db, key):
        able = [robot for robot in gym.robots if robot.trains == row.skill]
        same = [robot for robot in gym.robots if row.robot and robot.record == row.robot]
        named = [robot for robot in able if robot.label == row.robot_name]
        if row.patient in ids and (robots := same or named or able):
            found[ids[row.patient], robots[0].id] += row.minutes
    return dict(found)


def take_back(db: Connection, key: str) -> None:
    db.execute("DELETE FROM sessions WHERE id = ?", (key,))


def training(db: Connection, patient: str) -> list[Training]:
    """The latest first."""
    query = f"{_TRAINING} WHERE t.patient = ? ORDER BY s.date DESC, s.number DESC, t.rowid"
    return [Training(*row) for row in db.execute(query, (patient,))]


def done_in(db: Connection, key: str) -> list[Training]:
    return [Training(*row) for row in db.execute(f"{_TRAINING} WHERE s.id = ? ORDER BY t.rowid", (key,))]


def minutes_between(db: Connection, first: datetime.date, last: datetime.date) -> dict[tuple[str, str], float]:
    """The minutes trained by record and skill, in whichever group. Both days count."""
    rows = db.execute(f"{_TRAINING} WHERE s.date BETWEEN ? AND ?", (str(first), str(last)))
    return _totals(Training(*row) for row in rows)


def export_rows(db: Connection, patient: str) -> Rows:
    """All that the records hold about a patient."""
    gym = gyms.gym_of(db, Gym.new(), [patient], gyms.robots(db))
    entry = gym.patients[0]
    rows: list[tuple[str | float, ...]] = [
        ("limit", "", "", "", "", "", f"avoid {gym.robot[r].label}") for r in entry.avoid
    ]
    for key, value in entry.model_dump(include={"identifier", "side", "precautions"}, exclude_defaults=True).items():
        rows.append((key, "", "", "", "", "", value))
    for key, value in entry.model_dump(include=gyms.LIMITS - {"avoid"}, exclude_defaults=True).items():
        rows.append(("limit", "", "", "", "", "", f"{key} {value}"))
    for skill, each in entry.skills.items():
        values = each.model_dump(exclude={"measured", "expected"}, exclude_none=True).items()
        detail = ", ".join(f"{key} {value}" if key == "pace" else f"{key} {value:g}" for key, value in values)
        rows.append(("curve", skill, "", curves.Curves(db).minutes(patient, skill), "", "", detail))
    query = "SELECT 'assessment', skill, date, minutes, score, scale_max, '' FROM assessments WHERE patient = ?"
    rows += db.execute(query, (patient,))
    rows += [
        ("training", each.skill, each.date, each.minutes, "", "", each.robot_name) for each in training(db, patient)
    ]
    name = entry.label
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
