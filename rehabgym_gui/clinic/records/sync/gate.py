"""The gate between a gym and the records: a patient's limits live in their record, and a gym only mirrors them.

`held` takes any gym to one that keeps its patients' records. It only ever reads. A limit of the gym's own stays,
however it came there, until the record shows that it was lifted. `edits_to_records` is the way back.
"""

from collections import Counter
from sqlite3 import Connection

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import NOT_FOUND, Measured, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import curves, patients, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from solver import check


def held(db: Connection, gym: Gym) -> Gym:
    """The gym with its patients linked, and with their names, limits and latest scores as on record."""
    candidates = {patient.id: patients.candidates(db, patient) for patient in gym.patients}
    if not any(candidates.values()) and not any(patient.is_linked for patient in gym.patients):
        return gym
    gym, known, fits = _with_present_skill_names(db, gym), ClinicRobots(db), curves.Curves(db)
    claims = Counter(record for records in candidates.values() for record in records)
    is_over = finished_sessions.finished_on(db, gym.session) is not None
    entries = []
    for patient in gym.patients:
        records = candidates[patient.id]
        entry = patient
        if records == [patient.record] or (len(records) == 1 and claims[records[0]] == 1):
            entry = _without_lifted(db, _linked(db, entry, records[0]), known, gym)
            entry = entry if is_over else _with_latest_scores(db, entry, gym, fits)
        elif patient.is_linked:
            entry = entry.changed(record=NOT_FOUND + patient.record[:100], tag="")
        for record in records:  # until it is said who is meant, the limits of all of that name hold
            entry = _tightened(entry, on_record(db, record, known, gym, entry))
        entries.append(entry)
    robots = tuple(_linked_robot(robot, known) for robot in gym.robots)
    if (tuple(entries), robots) == (gym.patients, gym.robots):
        return gym
    return _with_plan_if_sound(gym, gym.changed(patients=tuple(entries), robots=robots))


def on_record(db: Connection, record: str, known: ClinicRobots, gym: Gym, entry: PatientEntry) -> dict[Key, float]:
    """A record's limits, in the terms of a gym's patient."""
    return recorded_limits.in_gym(recorded_limits.of(db, record), known, gym, entry.skills)


def unrecorded(db: Connection, gym: Gym) -> dict[str, dict[Key, float]]:
    """By patient, the limits that their record lacks, though they are not for today only. An older file has such."""
    known = ClinicRobots(db)
    linked = (patient for patient in gym.patients if patient.is_linked)
    found = {
        each.id: limits.beyond(limits.lasting(each), on_record(db, each.record, known, gym, each)) for each in linked
    }
    return {patient: lacking for patient, lacking in found.items() if lacking}


def undecided(db: Connection, gym: Gym) -> list[PatientEntry]:
    """The patients who could be someone on record, where the name alone does not say who."""
    return [patient for patient in gym.patients if not patient.is_linked and patients.candidates(db, patient)]


def _with_present_skill_names(db: Connection, gym: Gym) -> Gym:
    for former, skill in skill_names.present(db).items():
        scored = {name for patient in gym.patients for name in patient.skills}
        if former in {*scored, *gym.skills} and skill not in scored:
            gym = verdicts.with_same_plan(gym, setup_edits.rename_skill(gym, former, skill), ())
    return gym


def _linked(db: Connection, entry: PatientEntry, record: str) -> PatientEntry:
    who = patients.details(db, record)
    assert who
    identifier, side = who.identifier or entry.identifier, who.side or entry.side
    return entry.changed(record=record, name=who.name, tag=who.tag, identifier=identifier, side=side)


def _linked_robot(robot: RobotEntry, known: ClinicRobots) -> RobotEntry:
    """So that it stays the same robot under another name."""
    record = None if robot.record in known.ever else known.record_of(robot)
    return robot.changed(record=record) if record else robot


def _without_lifted(db: Connection, entry: PatientEntry, known: ClinicRobots, gym: Gym) -> PatientEntry:
    lifted = recorded_limits.lifted_in_gym(db, entry.record, known, gym)
    own = limits.of(entry)
    still_set = limits.beyond(own, lifted)
    kept = {key: value for key, value in own.items() if key in still_set or key in entry.today_only}
    recorded = on_record(db, entry.record, known, gym, entry)
    in_place = {key: kept.get(key, recorded.get(key)) for key in own}  # so that a list keeps its order
    return limits.applied(entry, {key: value for key, value in in_place.items() if value is not None})


def _tightened(entry: PatientEntry, recorded: limits.Limits) -> PatientEntry:
    """A limit that is taken from the record is no longer one for today only."""
    own = limits.of(entry)
    if not (taken := limits.beyond(recorded, own)):
        return entry
    today_only = tuple(key for key in entry.today_only if key not in taken)
    return limits.applied(entry.changed(today_only=today_only), own | taken)


def _with_latest_scores(db: Connection, entry: PatientEntry, gym: Gym, fits: curves.Curves) -> PatientEntry:
    """A score that has come on record, or gone from it, moves the curve. The doses stay the gym's."""
    latest = patients.last_measured(db, entry.record)
    scored_today = {seen.skill for seen in gym.progress.scores if seen.patient == entry.id} if gym.progress else set()
    behind = [
        name for name, own in entry.skills.items() if name not in scored_today and _is_behind(own, latest.get(name))
    ]
    if not behind:
        return entry
    fresh = gyms.patient_entry(db, entry.record, gym, fits).skills
    moved = {name: _with_doses_of(entry.skills[name], fresh[name]) for name in behind if name in fresh}
    return entry.changed(skills=entry.skills | moved)


def _with_doses_of(own: SkillEntry, fresh: SkillEntry) -> SkillEntry:
    return fresh.changed(min_minutes=own.min_minutes, max_minutes=own.max_minutes, week_minutes=own.week_minutes)


def _is_behind(entry: SkillEntry, latest: Measured | None) -> bool:
    own = entry.measured
    if own is None or latest is None:
        return latest is not None or (own is not None and not own.typed)
    if own.typed:
        return latest.date is not None and own.date is not None and latest.date > own.date
    return (own.score, own.date) != (latest.score, latest.date)


def _with_plan_if_sound(old: Gym, new: Gym) -> Gym:
    """A plan that keeps the new limits stays in use, without its proof. Another curve or tiring outdates it."""
    plan = old.current_plan
    if plan is None or new.current_plan or _worth(old) != _worth(new):
        return new
    return new if check(new.problem, plan.blocks, share=plan.share) else new.with_plan(plan.blocks, share=plan.share)


def _worth(gym: Gym) -> list[object]:
    return [(each.tires_after_minutes, [skill.curve for skill in each.skills.values()]) for each in gym.patients]
