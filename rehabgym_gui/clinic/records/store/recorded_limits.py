"""The safety limits in a patient's record. Robots go by their ids in the records, except in `in_gym`.

Each loosening is noted as a lifting. A gym that still holds that very value may then let go of it.
"""

import json
from collections.abc import Iterable
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import MAX_LIFTINGS, PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import ABOUT_A_SKILL, AVOID, SKILL_ATTENDANTS, SKILL_MAX, Key, Limits
from rehabgym_gui.clinic.records.store import clinic_robots, patients, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots


def bare_entry(db: Connection, patient: str) -> PatientEntry:
    """The patient without skills."""
    who = patients.details(db, patient)
    if who is None:
        raise InputError("That patient is no longer in the records.")
    (stored,) = db.execute("SELECT limits FROM patients WHERE id = ?", (patient,)).fetchone()
    return PatientEntry(id=patient, record=patient, skills={}, **who._asdict(), **json.loads(stored))


def of(db: Connection, patient: str) -> dict[Key, float]:
    found = limits.of(bare_entry(db, patient))
    query = "SELECT skill, max_minutes, nullif(attendants, 0) FROM skills WHERE patient = ?"
    for skill, *values in db.execute(query, (patient,)):
        pairs = zip((SKILL_MAX, SKILL_ATTENDANTS), values, strict=True)
        found |= {Key(kind, skill): value for kind, value in pairs if value is not None}
    return found


def of_everyone(db: Connection) -> dict[str, dict[Key, float]]:
    return {patient: of(db, patient) for (patient,) in db.execute("SELECT id FROM patients").fetchall()}


class Lifting(NamedTuple):
    """A value of a limit that a user gave up."""

    id: str
    key: Key
    value: float


def liftings(db: Connection, patient: str) -> list[Lifting]:
    """The latest first. Half of what a gym can remember is left for a colleague's records."""
    query = "SELECT id, kind, about, value FROM liftings WHERE patient = ? ORDER BY rowid DESC LIMIT ?"
    rows = db.execute(query, (patient, MAX_LIFTINGS // 2))
    return [Lifting(key, Key(kind, about), value) for key, kind, about, value in rows]


def note_lifted(db: Connection, patient: str, given_up: Limits) -> None:
    rows = [(patients.new_id()[:12], patient, *key, value) for key, value in given_up.items()]
    db.executemany("INSERT INTO liftings (id, patient, kind, about, value) VALUES (?, ?, ?, ?, ?)", rows)


def tighten(db: Connection, patient: str, more: Limits) -> None:
    _replace(db, patient, limits.strictest(of(db, patient), more))


def _replace(db: Connection, patient: str, new: Limits) -> None:
    """The only writer of limits."""
    old = of(db, patient)
    if new == old:
        return
    note_lifted(db, patient, limits.beyond(old, new))
    entry = limits.applied(bare_entry(db, patient), new)
    stored = entry.model_dump_json(include={AVOID, *limits.FIELDS, *patients.PREFERENCES}, exclude_defaults=True)
    db.execute("UPDATE patients SET limits = ?, precautions = ? WHERE id = ?", (stored, entry.precautions, patient))
    query = """INSERT INTO skills (patient, skill, max_minutes, attendants) VALUES (?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET max_minutes = excluded.max_minutes, attendants = excluded.attendants"""
    for skill in {key.about for key in {*old, *new} if key.kind in ABOUT_A_SKILL and old.get(key) != new.get(key)}:
        db.execute(query, (patient, skill, new.get(Key(SKILL_MAX, skill)), new.get(Key(SKILL_ATTENDANTS, skill), 0)))


def in_gym(stored: Limits, known: ClinicRobots, gym: Gym, skills: Iterable[str]) -> dict[Key, float]:
    """A record's limits for this gym's robots, and for the skills that the patient has in it.

    Where the records cannot tell whether a robot is one to avoid, it is avoided.
    """
    trained = list(skills)
    avoided = {key.about for key in stored if key.kind == AVOID}
    unaccounted = avoided - {known.record_of(robot) for robot in gym.robots}
    found = {key: value for key, value in stored.items() if key.kind not in (AVOID, *ABOUT_A_SKILL)}
    for robot in gym.robots if avoided else ():
        could_stand_in = (
            bool(unaccounted) and not set(robot.trained_skills).isdisjoint(trained) and known.is_stranger(robot)
        )
        if could_stand_in or known.may_be_one_of(robot, avoided):
            found[Key(AVOID, robot.id)] = 1
    for key, value in stored.items():
        if key.kind in ABOUT_A_SKILL:
            same = (skill for skill in trained if known.skill_key(skill) == known.skill_key(key.about))
            found = limits.strictest(found, {Key(key.kind, skill): value for skill in same})
    return found


def keys_in_gym(key: Key, known: ClinicRobots, gym: Gym, skills: Iterable[str]) -> list[Key]:
    """The gym's keys for a key on record. Unlike `in_gym`, it never guesses at a robot."""
    if key.kind == AVOID:
        return [Key(AVOID, robot.id) for robot in gym.robots if known.record_of(robot) == key.about]
    if key.kind in ABOUT_A_SKILL:
        return [Key(key.kind, skill) for skill in skills if known.skill_key(skill) == known.skill_key(key.about)]
    return [key]


def set_from_gym(db: Connection, patient: str, gym: Gym, key: Key, value: float | None) -> None:
    """Set one limit that is in a gym's terms, or with None lift it."""
    keys = [key]
    if key.kind == AVOID:
        robot = gym.robot[key.about]
        twins = [each for each in gym.robots if set(each.trained_skills) & set(robot.trained_skills)]
        keys = [Key(AVOID, add_robots(db, twins)[robot.id])]
        if value is None:
            keys.append(Key(AVOID, robot.record))
            note_lifted(db, patient, {keys[0]: 1})
        else:
            keys += [Key(AVOID, twin) for twin in absent_twins(db, patient, gym, robot)]
    elif key.kind in ABOUT_A_SKILL:
        keys = [Key(key.kind, skill_names.as_on_record(db, patient, key.about))]
    new = of(db, patient)
    for each in keys:
        new = limits.with_value(new, each, value)
    _replace(db, patient, new)


def absent_twins(db: Connection, patient: str, gym: Gym, robot: RobotEntry) -> tuple[str, ...]:
    """Like robots on record that the therapist could not tick, since the gym lacks them. They are avoided too."""
    known, stored = ClinicRobots(db), of(db, patient)
    present = {known.record_of(each) for each in gym.robots}
    alike = (key for key, each in known.in_use.items() if known.are_alike(each, robot))
    return tuple(key for key in alike if key not in present and Key(AVOID, key) not in stored)


def removed_to_avoid(db: Connection, patient: str) -> dict[str, str]:
    """The names of the robots that the patient must avoid, and that the clinic no longer has."""
    known = ClinicRobots(db)
    avoided = (key.about for key in of(db, patient) if key.kind == AVOID)
    return {record: known.names.get(record, "a robot") for record in avoided if record not in known.in_use}


def stop_avoiding(db: Connection, patient: str, robots: Iterable[str]) -> None:
    gone = {Key(AVOID, robot) for robot in robots}
    _replace(db, patient, {key: value for key, value in of(db, patient).items() if key not in gone})


def tighten_from_gym(db: Connection, patient: str, gym: Gym, entry: PatientEntry) -> None:
    """The record takes each of the entry's limits that is stricter, and not for today only."""
    on_record = in_gym(of(db, patient), ClinicRobots(db), gym, entry.all_skills)
    for key, value in limits.beyond(limits.lasting(entry), on_record).items():
        set_from_gym(db, patient, gym, key, value)


def add_robots(db: Connection, robots: Iterable[RobotEntry]) -> dict[str, str]:
    """Put on record those that are not. Returns the records of all, by their ids in the gym."""
    known, records = ClinicRobots(db), {}
    for robot in robots:
        records[robot.id] = known.record_of(robot) or patients.new_id()
        if records[robot.id] not in known.in_use:
            clinic_robots.put(db, records[robot.id], robot)
            avoid_like_its_twins(db, records[robot.id], robot, known)
    return records


def avoid_like_its_twins(db: Connection, record: str, robot: RobotEntry, before: ClinicRobots) -> None:
    """Whoever avoids a robot of the same name or skill avoids this one too, until the therapist says otherwise."""
    twins = {key for key, each in before.ever.items() if before.are_alike(each, robot) or key == robot.record}
    query = "SELECT id FROM patients WHERE instr(limits, ?)"
    for patient in {patient for twin in twins - {record} for (patient,) in db.execute(query, (twin,))}:
        tighten(db, patient, {Key(AVOID, record): 1})
