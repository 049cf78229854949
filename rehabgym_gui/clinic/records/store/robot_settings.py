"""How each robot is set for a patient, such as the harness size and the weight support."""

import datetime
from collections.abc import Mapping
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots


def of(db: Connection, patient: str) -> dict[str, str]:
    """By the robot's id in the records."""
    return dict(db.execute("SELECT robot, text FROM robot_settings WHERE patient = ? AND text != ''", (patient,)))


def for_entry(db: Connection, entry: PatientEntry, gym: Gym) -> dict[str, str]:
    """By the robot's id in the gym. A patient who is not on record keeps those that a colleague's file has brought."""
    if not entry.is_linked:
        return entry.robot_settings
    if not (own := of(db, entry.record)):
        return {}
    known = ClinicRobots(db)
    return {robot.id: text for robot in gym.robots if (text := own.get(known.record_of(robot) or ""))}


def put(db: Connection, patient: str, settings: Mapping[str, str], date: datetime.date) -> None:
    """Settings from a later day stay. A setting that is cleared is kept empty, so that it has a date too."""
    query = """INSERT INTO robot_settings VALUES (?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET text = excluded.text, date = excluded.date WHERE excluded.date >= date"""
    db.executemany(query, [(patient, robot, text, str(date)) for robot, text in settings.items()])


def replace(db: Connection, patient: str, settings: Mapping[str, str], today: datetime.date) -> None:
    """What is typed on the record holds, even if a wrong clock has dated the old settings ahead."""
    rows = [(patient, robot, text, str(today)) for robot, text in settings.items()]
    db.executemany("INSERT OR REPLACE INTO robot_settings VALUES (?, ?, ?, ?)", rows)


def correct(db: Connection, patient: str, settings: Mapping[str, str], date: datetime.date) -> None:
    """The therapist has seen the present settings, so these replace them even if those are from a later day."""
    query = """INSERT INTO robot_settings VALUES (?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET text = excluded.text, date = max(date, excluded.date)"""
    db.executemany(query, [(patient, robot, text, str(date)) for robot, text in settings.items()])


def merge(db: Connection, kept: str, other: str) -> None:
    """Of two records' settings for a robot, the later stays."""
    query = "SELECT robot, text, date FROM robot_settings WHERE patient = ?"
    for robot, text, date in db.execute(query, (other,)).fetchall():
        put(db, kept, {robot: text}, datetime.date.fromisoformat(date))


def in_words(db: Connection, settings: Mapping[str, str]) -> list[str]:
    robots = ClinicRobots(db).ever if settings else {}
    return [f"{robots[key].label}: {text}" for key, text in settings.items() if text and key in robots]
