"""From the records to a self-contained gym, and back."""

import json
import math
from collections.abc import Iterable
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import curves, patients, stored_goals
from solver.fitting import STEP_MINUTES

LIMITS = {
    "priority",
    "avoid",
    "min_minutes",
    "max_minutes",
    "max_blocks",
    "max_block_minutes",
    "tires_after_minutes",
    "extra_minutes",
    "helpers",
}


def robots(db: Connection) -> dict[str, RobotEntry]:
    """By id, which is also each one's `record`."""
    return {
        key: RobotEntry.model_validate_json(entry) for key, entry in db.execute("SELECT * FROM robots ORDER BY rowid")
    }


def _limits(db: Connection, patient: str) -> PatientEntry:
    row = db.execute("SELECT name, limits FROM patients WHERE id = ?", (patient,)).fetchone()
    if row is None:
        raise InputError("That patient is no longer in the records.")
    name, limits = row
    return PatientEntry(id=patient, record=patient, name=name, skills={}, **json.loads(limits))


def _set_limits(db: Connection, entry: PatientEntry) -> None:
    limits = entry.model_dump_json(include=LIMITS, exclude_defaults=True)
    values = entry.label, patients.folded(entry.label), limits, entry.record
    db.execute("UPDATE patients SET name = ?, folded = ?, limits = ? WHERE id = ?", values)


def patient_entry(db: Connection, patient: str, gym: Gym, known: curves.Curves | None = None) -> PatientEntry:
    """A patient as they stand today, for this gym's robots and step length."""
    entry = _limits(db, patient)
    avoided = tuple(robot.id for robot in gym.robots if _robot_record(db, robot) in entry.avoid)
    skills = stored_goals.entries(db, patient, known or curves.Curves(db))
    entry = entry.changed(skills=skills, avoid=avoided)
    return setup_edits.rescaled(entry, gym.step_minutes / STEP_MINUTES)


def gym_of(db: Connection, like: Gym, who: Iterable[str], what: Iterable[str]) -> Gym:
    """A gym of these patients and robots, with the times and rules of `like`."""
    known, chosen, machines, stock = curves.Curves(db), list(who), list(what), robots(db)
    if len(chosen) > MAX_PATIENTS or len(machines) > MAX_ROBOTS:
        raise InputError(f"A session has at most {MAX_PATIENTS} patients and {MAX_ROBOTS} robots.")
    gym = like.changed(
        robots=tuple(stock[key].changed(id=f"r{n}") for n, key in enumerate(machines, 1)), scales=patients.scales(db)
    )
    entries = (patient_entry(db, key, gym, known).changed(id=f"p{n}") for n, key in enumerate(chosen, 1))
    return gym.changed(patients=tuple(entries), session=patients.new_id())


def _robot_record(db: Connection, robot: RobotEntry) -> str | None:
    stock = robots(db)
    by_name = (key for key, each in stock.items() if each.label.casefold() == robot.label.casefold())
    return robot.record if robot.record in stock else next(by_name, None)


def store_robots(db: Connection, gym: Gym, *, replace: bool) -> dict[str, str]:
    """Add the gym's robots, and with `replace` update those on record. Returns their records by their ids."""
    found = {robot.id: _robot_record(db, robot) for robot in gym.robots}
    records = {robot: key or patients.new_id() for robot, key in found.items()}
    for robot in gym.robots:
        if replace or not found[robot.id]:
            key = records[robot.id]
            entry = robot.changed(id=key, record=key, name=robot.label, skill=robot.trains, unavailable=())
            query = "INSERT INTO robots VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET entry = excluded.entry"
            db.execute(query, (key, entry.model_dump_json(exclude_defaults=True)))
    on_record = patients.scales(db)
    for skill, scale in gym.scales.items():
        if skill not in on_record or (replace and scale != on_record[skill]):
            stored_goals.carry_to_scale(db, skill, scale)
            db.execute(
                "INSERT OR REPLACE INTO scales VALUES (?, ?)", (skill, scale.model_dump_json(exclude_defaults=True))
            )
    return records


def set_robots(db: Connection, gym: Gym) -> None:
    """The clinic's robots become exactly the gym's."""
    kept = set(store_robots(db, gym, replace=True).values())
    db.executemany("DELETE FROM robots WHERE id = ?", [(key,) for key in robots(db) if key not in kept])


def store(db: Connection, gym: Gym, *, replace: bool, limits: bool = True) -> dict[str, str]:
    """Add what the records lack. Only with `replace` does a curve or limit on record give way to the gym's.

    Returns the patients' records by their ids in the gym.
    """
    machines, known = store_robots(db, gym, replace=replace and limits), curves.Curves(db)
    if len(robots(db)) > MAX_ROBOTS:
        raise InputError(f"The records hold at most {MAX_ROBOTS} robots. Remove some on the Patients screen first.")
    records: dict[str, str] = {}
    found = {entry.id: patients.record_of(db, entry) for entry in gym.patients}
    for entry in gym.patients:
        if found[entry.id] in records.values():
            raise InputError(f"Two patients in this gym would share the record of {entry.label}. Rename one first.")
        records[entry.id] = key = found[entry.id] or patients.add(db, entry.label)
        if (replace and limits) or not found[entry.id]:
            elsewhere = [robot for robot in _limits(db, key).avoid if robot not in machines.values()]
            _set_limits(db, entry.changed(record=key, avoid=(*elsewhere, *(machines[robot] for robot in entry.avoid))))
        before = stored_goals.entries(db, key, known)
        for skill, new in setup_edits.rescaled(entry, STEP_MINUTES / gym.step_minutes).skills.items():
            old = before.get(skill)
            if not old or (replace and not _same_curve(old, new)):
                stored_goals.keep(db, key, skill, new)
            if not old or (replace and limits):
                query = """UPDATE skills SET min_minutes = ?, max_minutes = ?, week_minutes = ?
                           WHERE patient = ? AND skill = ?"""
                db.execute(query, (new.min_minutes, new.max_minutes, new.week_minutes, key, skill))
    return records


def _same_curve(old: SkillEntry, new: SkillEntry) -> bool:
    same_shape = all(math.isclose(old.curve.level(steps), new.curve.level(steps)) for steps in (0, 6, 12))
    return same_shape and (old.pace, old.goal_hours) == (new.pace, new.goal_hours)


def store_typed_goals(db: Connection, gym: Gym, records: dict[str, str]) -> None:
    """A goal typed for this session holds in later ones.

    A gym that was not made from the records may be an old file, so its goals replace only filled-in ones.
    """
    known = curves.Curves(db)
    for patient in gym.patients:
        typed = setup_edits.rescaled(patient, STEP_MINUTES / gym.step_minutes).skills
        for skill, old in stored_goals.entries(db, records[patient.id], known).items():
            new = typed.get(skill)
            if new and new.goal_hours and (old.pace or gym.session) and not _same_goal(old, new):
                stored_goals.keep(db, records[patient.id], skill, new)


def _same_goal(old: SkillEntry, new: SkillEntry) -> bool:
    if old.goal_hours is None or new.goal_hours is None:
        return False
    old_goal = old.curve.level(old.goal_hours * 60 / STEP_MINUTES)
    return math.isclose(old_goal, new.curve.level(new.goal_hours * 60 / STEP_MINUTES), rel_tol=1e-6)


def drop_skills(db: Connection, patient: str, skills: Iterable[str]) -> None:
    """The patient no longer trains these. Their scores and training stay on record."""
    db.executemany("DELETE FROM skills WHERE patient = ? AND skill = ?", [(patient, skill) for skill in skills])


def remember_avoid(db: Connection, gym: Gym, patient: str, robot: str) -> None:
    """From now on the patient avoids this robot."""
    only = setup_edits.remove(gym, patients=set(gym.patient) - {patient})
    entry = _limits(db, store(db, only, replace=False)[patient])
    _set_limits(db, entry.changed(avoid=tuple({*entry.avoid, _robot_record(db, gym.robot[robot])})))


def import_curves(db: Connection, gym: Gym) -> None:
    """A table's curves replace those on record. Its robots are stand-ins, needed only for skills that none trains."""
    trained = {robot.trains for robot in robots(db).values()}
    store(
        db,
        setup_edits.remove(gym, robots=[r.id for r in gym.robots if r.trains in trained]),
        replace=True,
        limits=False,
    )
