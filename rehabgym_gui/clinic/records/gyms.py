"""From the records to a self-contained gym, and back."""

import math
from collections.abc import Iterable
from sqlite3 import Connection
from typing import Literal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, PatientEntry, RobotEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.store import (
    clinic_robots,
    curves,
    patients,
    recorded_limits,
    skill_names,
    stored_goals,
)
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from solver.fitting import STEP_MINUTES

LIMITS = {limits.AVOID, *limits.FIELDS, *patients.PREFERENCES}
_Taken = Literal["nothing", "scores", "goals", "curves", "all"]
"""What a skill that is on record takes from a gym. Each includes those before it; "all" adds the doses."""


def robots(db: Connection) -> dict[str, RobotEntry]:
    """By id, which is also each one's `record`."""
    return clinic_robots.robots(db)


def patient_entry(db: Connection, patient: str, gym: Gym, known: curves.Curves | None = None) -> PatientEntry:
    """A patient as they stand today, for this gym's robots and step length."""
    entry, spelt = recorded_limits.bare_entry(db, patient), {skill.casefold(): skill for skill in gym.skills}
    stored = stored_goals.entries(db, patient, known or curves.Curves(db))
    entry = entry.changed(skills={spelt.get(skill.casefold(), skill): each for skill, each in stored.items()})
    here = recorded_limits.in_gym(recorded_limits.of(db, patient), ClinicRobots(db), gym, entry.skills)
    return setup_edits.rescaled(limits.applied(entry, here), gym.step_minutes / STEP_MINUTES)


def gym_of(db: Connection, like: Gym, who: Iterable[str], what: Iterable[str]) -> Gym:
    """A gym of these patients and robots, with the times and rules of `like`."""
    known, chosen, machines, in_use = curves.Curves(db), list(who), list(what), robots(db)
    if len(chosen) > MAX_PATIENTS or len(machines) > MAX_ROBOTS:
        raise InputError(f"A session has at most {MAX_PATIENTS} patients and {MAX_ROBOTS} robots.")
    gym = like.changed(
        robots=tuple(in_use[key].changed(id=f"r{n}") for n, key in enumerate(machines, 1)), scales=patients.scales(db)
    )
    entries = (patient_entry(db, key, gym, known).changed(id=f"p{n}") for n, key in enumerate(chosen, 1))
    return gym.changed(patients=tuple(entries), session=patients.new_id())


def with_recorded_scales(db: Connection, gym: Gym) -> Gym:
    """A skill that has no scores in the gym yet takes its scale from the records."""
    scored = {skill for patient in gym.patients for skill in patient.skills}
    scales = {skill: scale for skill, scale in patients.scales(db).items() if skill not in scored}
    return gym.changed(scales=gym.scales | scales)


def with_patients(db: Connection, gym: Gym, who: Iterable[str]) -> Gym:
    gym, known = with_recorded_scales(db, gym), curves.Curves(db)
    for patient in who:
        gym = setup_edits.append_patient(gym, patient_entry(db, patient, gym, known))
    return gym


def linked(gym: Gym, records: dict[str, str]) -> Gym:
    """The gym, once its patients have been stored under these records."""
    return gym.changed(patients=tuple(each.changed(record=records.get(each.id, each.record)) for each in gym.patients))


def store_robots(db: Connection, gym: Gym, *, replace: bool) -> dict[str, str]:
    """Add the gym's robots, and with `replace` update those on record. Returns their records by their ids."""
    before = ClinicRobots(db)
    records = recorded_limits.add_robots(db, gym.robots)
    if len(robots(db)) > MAX_ROBOTS:
        raise InputError(f"The records hold at most {MAX_ROBOTS} robots. Remove some on the Patients screen first.")
    for robot in gym.robots if replace else ():
        _update_robot(db, records[robot.id], robot, before)
    _store_scales(db, gym.scales, replace=replace)
    return records


def _update_robot(db: Connection, key: str, robot: RobotEntry, before: ClinicRobots) -> None:
    clinic_robots.put(db, key, robot)
    if key in before.in_use and before.in_use[key].trains != robot.trains:
        recorded_limits.avoid_like_its_twins(db, key, robot, before)


def _store_scales(db: Connection, scales: dict[str, Scale], *, replace: bool) -> None:
    on_record = patients.scales(db)
    for skill, scale in scales.items():
        if skill not in on_record or (replace and scale != on_record[skill]):
            stored_goals.carry_to_scale(db, skill, scale)
            query = "INSERT INTO scales VALUES (?, ?) ON CONFLICT (skill) DO UPDATE SET entry = excluded.entry"
            db.execute(query, (skill, scale.model_dump_json(exclude_defaults=True)))


def set_robots(db: Connection, gym: Gym) -> None:
    """The clinic's robots become exactly the gym's. A skill that has only been renamed keeps all that it has."""
    for old, new in _renamed_skills(robots(db), gym).items():
        if skill_names.can_rename(db, old, new):
            skill_names.rename(db, old, new)
    before = ClinicRobots(db)
    kept = {robot.record: robot for robot in gym.robots if robot.record in before.in_use}
    for key, robot in before.in_use.items():
        if key in kept:
            _update_robot(db, key, kept[key], before)
        else:
            clinic_robots.retire(db, robot)
    recorded_limits.add_robots(db, [robot for robot in gym.robots if robot.record not in kept])
    _store_scales(db, {skill: scale for skill, scale in gym.scales.items() if skill in gym.skills}, replace=False)


def _renamed_skills(in_use: dict[str, RobotEntry], gym: Gym) -> dict[str, str]:
    """The skills that no robot trains any longer, because all their robots now train one other."""
    successors: dict[str, set[str]] = {}
    for robot in gym.robots:
        if robot.record in in_use:
            successors.setdefault(in_use[robot.record].trains, set()).add(robot.trains)
    return {old: new.pop() for old, new in successors.items() if old not in gym.skills and len(new) == 1}


def store(db: Connection, gym: Gym, *, replace: bool) -> dict[str, str]:
    """Add what the records lack. Only with `replace` does a curve on record give way to the gym's.

    A limit on record never gives way to a looser one. Returns the patients' records by their ids in the gym.
    """
    return _store(db, gym, "all" if replace else "nothing")


def store_with_scores(db: Connection, gym: Gym) -> dict[str, str]:
    """Add what the records lack, and the scores that were typed."""
    return _store(db, gym, "scores")


def store_session(db: Connection, gym: Gym, *, first_time: bool) -> dict[str, str]:
    """What finishing a session keeps, besides its minutes. Goals that are typed for it hold in later ones."""
    return _store(db, gym, "goals" if first_time else "scores")


def _store(db: Connection, gym: Gym, taken: _Taken) -> dict[str, str]:
    store_robots(db, gym, replace=taken == "all")
    found = {entry.id: patients.record_of(db, entry) for entry in gym.patients}
    records: dict[str, str] = {}
    known = curves.Curves(db)
    for entry in gym.patients:
        if found[entry.id] in records.values():
            raise InputError(
                f"Two patients in this gym would share the record of {entry.plain_name}."
                " Say who is who in Setup, in the Record column."
            )
        records[entry.id] = key = found[entry.id] or patients.add(db, entry.plain_name, entry.record)
        if taken == "all" or not found[entry.id]:
            patients.describe(db, key, entry.plain_name, entry.identifier, entry.side)
            patients.set_preferences(db, key, entry)
        _store_skills(db, key, gym, entry, taken, known)
        recorded_limits.tighten_from_gym(db, key, gym, entry)
    return records


def _store_skills(
    db: Connection, patient: str, gym: Gym, entry: PatientEntry, taken: _Taken, known: curves.Curves
) -> None:
    before = stored_goals.entries(db, patient, known)
    scored = {seen.skill for seen in gym.progress.scores if seen.patient == entry.id} if gym.progress else set()
    for skill, new in setup_edits.rescaled(entry, STEP_MINUTES / gym.step_minutes).skills.items():
        old = before.get(skill)
        if old and taken == "nothing":
            continue
        is_new_score = stored_goals.keep_typed_score(db, patient, skill, new)
        given = new.expected if new.expected and skill in scored else new  # a session's scores are stored as such
        if old is None or _gives_way(old, given, taken, is_new_score=is_new_score, from_records=bool(gym.session)):
            stored_goals.keep(db, patient, skill, given)
        if old is None or taken == "all":
            query = "UPDATE skills SET min_minutes = ?, week_minutes = ? WHERE patient = ? AND skill = ?"
            db.execute(query, (new.min_minutes, new.week_minutes, patient, skill))


def _gives_way(old: SkillEntry, new: SkillEntry, taken: _Taken, *, is_new_score: bool, from_records: bool) -> bool:
    """Whether the curve on record is replaced. A new score alone moves it through the fit instead."""
    is_new_goal = new.goal_hours is not None and not _same_goal(old.expected or old, new)
    if taken == "goals":  # a gym that was not made from the records may be an old file
        return is_new_goal and (from_records or bool(old.pace))
    if taken in ("curves", "all"):
        return (is_new_goal or new.pace != old.pace) if is_new_score else not _same_curve(old, new)
    return False


def _same_curve(old: SkillEntry, new: SkillEntry) -> bool:
    same_shape = all(math.isclose(old.curve.level(steps), new.curve.level(steps)) for steps in (0, 6, 12))
    return same_shape and (old.pace, old.goal_hours) == (new.pace, new.goal_hours)


def _same_goal(old: SkillEntry, new: SkillEntry) -> bool:
    if old.goal_hours is None or new.goal_hours is None:
        return False
    old_goal = old.curve.level(old.goal_hours * 60 / STEP_MINUTES)
    return math.isclose(old_goal, new.curve.level(new.goal_hours * 60 / STEP_MINUTES), rel_tol=1e-6)


def store_edited(db: Connection, before: Gym, after: Gym) -> None:
    """Save a record that was edited as a gym of one patient.

    Only what was edited is written, so that a limit which another window has set meanwhile stays.
    """
    old, new = before.patients[0], after.patients[0]
    recorded_limits.bare_entry(db, old.record)  # refuses a patient who has been deleted meanwhile
    _store_scales(
        db, {skill: scale for skill, scale in after.scales.items() if scale != before.scales.get(skill)}, replace=True
    )
    patients.describe(db, old.record, new.plain_name, new.identifier, new.side)
    patients.set_preferences(db, old.record, new)
    edited = {skill: entry for skill, entry in new.skills.items() if entry != old.skills.get(skill)}
    _store_skills(db, old.record, after, new.changed(skills=edited), "all", curves.Curves(db))
    old_limits, new_limits = limits.of(old), limits.of(new)
    for key in old_limits | new_limits:
        if old_limits.get(key) != new_limits.get(key):
            recorded_limits.set_from_gym(db, old.record, after, key, new_limits.get(key))
    dropped = [(old.record, skill) for skill in old.skills.keys() - new.skills.keys()]
    db.executemany("DELETE FROM skills WHERE patient = ? AND skill = ?", dropped)  # scores and training stay


def remember_avoid(db: Connection, gym: Gym, patient: str, robot: str) -> None:
    """From now on the patient avoids this robot."""
    only = setup_edits.remove(gym, patients=set(gym.patient) - {patient})
    record = store(db, only, replace=False)[patient]
    recorded_limits.set_from_gym(db, record, gym, limits.Key(limits.AVOID, robot), 1)
