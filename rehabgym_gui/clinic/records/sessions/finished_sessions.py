"""Finished sessions, and the minutes that were trained in them."""

import datetime
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Done, Trained
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients, preferences, skill_names
from solver import Block

Place = tuple[str, ...]
"""The gym's ids of a patient and a robot. If the robot trains several skills, the skill follows."""
Minutes = Mapping[Place, float]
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


def place_of(gym: Gym, patient: str, robot: str, skill: str) -> Place:
    return (patient, robot, skill) if len(gym.robot[robot].trained_skills) > 1 and skill else (patient, robot)


def skill_at(gym: Gym, place: Place) -> str:
    return place[2] if place[2:] else gym.robot[place[1]].trains


def minutes_of(gym: Gym, blocks: Iterable[Block]) -> Minutes:
    """The minutes trained, without breaks. Leaves out blocks whose patient or robot the gym no longer has."""
    found: dict[Place, float] = defaultdict(float)
    for block in blocks:
        if block.patient in gym.patient and block.robot in gym.robot:
            place = place_of(gym, block.patient, block.robot, block.skill)
            found[place] += gym.problem.trained_steps(block) * gym.step_minutes
    return dict(found)


def as_done(gym: Gym, minutes: Minutes, date: datetime.date) -> Done:
    """The minutes in the form that a gym file holds them."""
    rows = (
        Trained(patient=place[0], robot=place[1], skill=skill_at(gym, place), minutes=trained)
        for place, trained in minutes.items()
        if trained
    )
    return Done(date=date, training=tuple(rows))


def minutes_in_file(gym: Gym) -> Minutes:
    """The minutes that were recorded when this gym was finished, here or on another computer."""
    rows = gym.done.training if gym.done else ()
    known = (row for row in rows if row.patient in gym.patient and row.robot in gym.robot)
    return {place_of(gym, row.patient, row.robot, row.skill): row.minutes for row in known}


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
    """Record the minutes really trained, in place of any earlier ones. Returns the records by the gym's ids.

    Patients and scores that the records lack are added. No score on record is touched.
    """
    records, robots = gyms.store(db, gym), gyms.store_robots(db, gym, replace=False)
    db.execute("INSERT OR IGNORE INTO sessions (id, date) VALUES (?, ?)", (key, str(date)))
    db.execute("UPDATE sessions SET date = ? WHERE id = ?", (str(date), key))
    number, before = _number(db, key), _totals(done_in(db, key))
    db.execute("DELETE FROM training WHERE session = ?", (number,))
    for place, trained in minutes.items():
        record, robot = records[place[0]], gym.robot[place[1]]
        skill = skill_names.as_on_record(db, record, skill_at(gym, place))
        _add(db, number, Training(key, str(date), skill, trained, record, robots[robot.id], robot.label))
    on_record = (
        replace(each, patient=records[each.patient], robot=robots[each.robot], source=robots.get(each.source, ""))
        for each in gym.choices
    )
    preferences.put_choices(db, number, on_record)
    if before:
        _move_later_scores(db, key, before)
    return records


def correct(db: Connection, key: str, patient: str, rows: Iterable[Training]) -> None:
    """Replace what one patient did in a finished session. Nobody else's record changes."""
    number, before = _number(db, key), _totals(done_in(db, key))
    db.execute("DELETE FROM training WHERE session = ? AND patient = ?", (number, patient))
    for row in rows:
        _add(db, number, row._replace(patient=patient))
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


def _move_later_scores(db: Connection, key: str, before: Mapping[tuple[str, str], float]) -> None:
    """A score stands at the minutes trained by then, so a correction moves those that were measured afterwards."""
    query = """UPDATE OR IGNORE assessments SET minutes = max(0, minutes + :change)
               WHERE patient = :patient AND skill = :skill
               AND since >= :number AND date >= :date"""
    session = {"number": _number(db, key), "date": finished_on(db, key)}
    for (patient, skill), change in _changes(db, key, before).items():
        db.execute(query, session | {"patient": patient, "skill": skill, "change": change})


def recorded_minutes(db: Connection, gym: Gym, key: str) -> Minutes:
    """What is on record for a session, by the gym's patients and robots.

    Minutes on a robot that the gym lacks, or that is not known, go to its first robot for that skill.
    """
    ids = {patients.identify(db, patient).record: patient.id for patient in gym.patients}
    found: dict[Place, float] = defaultdict(float)
    for row in done_in(db, key):
        able = [robot for robot in gym.robots if row.skill in robot.trained_skills]
        same = [robot for robot in gym.robots if row.robot and robot.record == row.robot]
        named = [robot for robot in able if robot.label == row.robot_name]
        if row.patient in ids and (robots := same or named or able):
            found[place_of(gym, ids[row.patient], robots[0].id, row.skill)] += row.minutes
    return dict(found)


def take_back(db: Connection, key: str) -> None:
    """The minutes go, and the scores that were measured afterwards move back by as much."""
    if finished_on(db, key):
        before = _totals(done_in(db, key))
        db.execute("DELETE FROM training WHERE session = ?", (_number(db, key),))
        _move_later_scores(db, key, before)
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


def last_group(db: Connection) -> set[str]:
    """The patients who trained in the latest session."""
    return {
        patient
        for (patient,) in db.execute("SELECT patient FROM training WHERE session = ?", (patients.last_session(db),))
    }
