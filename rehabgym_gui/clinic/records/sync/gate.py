"""Holds any gym to its patients' records: who they are, their limits, their scores and their prescriptions.

It changes the gym and never the records. `edits_to_records` is the way back.
"""

import math
from collections import Counter
from sqlite3 import Connection

from rehabgym_gui.clinic.document import limits, owners
from rehabgym_gui.clinic.document.entries import MAX_LIFTINGS, NOT_FOUND, Measured, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.document.owners import Owner
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import curves, gym_scores, patients, prescriptions, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots


def linked(db: Connection, gym: Gym) -> Gym:
    """The gym with its patients and robots linked where that is certain, and with the names that are on record."""
    gym, known = _with_present_skill_names(db, gym), ClinicRobots(db)
    found = {patient.id: patients.identify(db, patient).record for patient in gym.patients}
    claims = Counter(found.values())
    entries = []
    for patient in gym.patients:
        record = found[patient.id]
        if record and (claims[record] == 1 or patients.linked_record(db, patient.record)):
            entries.append(_as_on_record(db, gym, patient, record))
        elif patient.is_linked:
            entries.append(patient.changed(record=NOT_FOUND + patient.record[:100], tag=""))
        else:
            entries.append(patient)
    robots = tuple(_linked_robot(robot, known) for robot in gym.robots)
    return _with(gym, tuple(entries), robots)


def with_limits(db: Connection, gym: Gym) -> Gym:
    """Each limit is the stricter of the gym's and the record's, but for those that were lifted on record.

    Until the user has said who is meant, the limits of everyone who could be meant hold.
    """
    known, entries = ClinicRobots(db), []
    for patient in gym.patients:
        entry = _without_lifted(db, patient, known, gym) if patient.is_linked else patient
        for record in patients.identify(db, patient).candidates:
            entry = _tightened(entry, limits_on_record(db, record, known, gym, entry))
        entries.append(entry)
    return _with(gym, tuple(entries), gym.robots)


def with_skills(db: Connection, gym: Gym, *, follows: bool) -> Gym:
    """A gym that `follows` takes all of its curves, doses and prescriptions from the records.

    Any other, such as a file or a session under way, takes a curve only when there is a new score. It gains no skill,
    and loses one that is no longer prescribed. A finished session keeps its curves.
    """
    if gym.progress and gym.progress.recorded:
        return gym
    fits, is_finished = curves.Curves(db), finished_sessions.finished_on(db, gym.session) is not None
    entries = []
    for entry in gym.patients:
        if entry.is_linked:
            entry = setup_edits.with_onset(gym, entry, patients.onset_of(db, entry.record)) if follows else entry
            scored = entry if is_finished else _with_curves(db, gym, entry, fits, follows)
            entry = _with_prescription(db, scored, follows)
        entries.append(entry)
    return _with(gym, tuple(entries), gym.robots)


def limits_on_record(
    db: Connection, record: str, known: ClinicRobots, gym: Gym, entry: PatientEntry
) -> dict[Key, float]:
    """A record's limits, in the terms of a gym's patient."""
    return recorded_limits.in_gym(recorded_limits.of(db, record), known, gym, entry.all_skills)


def unrecorded(db: Connection, gym: Gym) -> dict[str, dict[Key, float]]:
    """By patient, the limits that their record lacks and that are not for today only. A file can have such."""
    known = ClinicRobots(db)
    found = {
        each.id: limits.beyond(limits.lasting(each), limits_on_record(db, each.record, known, gym, each))
        for each in gym.patients
        if each.is_linked
    }
    return {patient: lacking for patient, lacking in found.items() if lacking}


def undecided(db: Connection, gym: Gym) -> list[PatientEntry]:
    """The patients who could be someone on record, where the matcher is not certain."""
    return [each for each in gym.patients if not each.is_linked and patients.identify(db, each).candidates]


def _with(gym: Gym, entries: tuple[PatientEntry, ...], robots: tuple[RobotEntry, ...]) -> Gym:
    return gym if (entries, robots) == (gym.patients, gym.robots) else gym.changed(patients=entries, robots=robots)


def _with_present_skill_names(db: Connection, gym: Gym) -> Gym:
    """A gym of strangers keeps its own names for skills."""
    renames = skill_names.present(db)
    if not renames or not any(patients.identify(db, each).candidates for each in gym.patients):
        return gym
    for former, skill in renames.items():
        scored = {name for patient in gym.patients for name in patient.all_skills}
        if former in {*scored, *gym.skills} and skill not in scored:
            gym = verdicts.with_same_plan(gym, setup_edits.rename_skill(gym, former, skill), ())
    return gym


def _as_on_record(db: Connection, gym: Gym, entry: PatientEntry, record: str) -> PatientEntry:
    """A gym that was never linked cannot hold a limit that came from the record, so no lifting applies to it."""
    who = patients.details(db, record)
    assert who
    identifier, side = who.identifier or entry.identifier, who.side or entry.side
    entry = setup_edits.with_onset(gym, entry, who.onset or entry.onset)
    if not patients.linked_record(db, entry.record):
        entry = _having_seen(entry, recorded_limits.liftings(db, record))
    return entry.changed(record=record, name=who.name, tag=who.tag, identifier=identifier, side=side)


def _having_seen(entry: PatientEntry, liftings: list[recorded_limits.Lifting]) -> PatientEntry:
    seen = dict.fromkeys((*(each.id for each in liftings), *entry.liftings_seen))
    return entry.changed(liftings_seen=tuple(seen)[:MAX_LIFTINGS])


def _linked_robot(robot: RobotEntry, known: ClinicRobots) -> RobotEntry:
    """The link keeps it the same robot under another name."""
    record = None if robot.record in known.ever else known.record_of(robot)
    return robot.changed(record=record) if record else robot


def _without_lifted(db: Connection, entry: PatientEntry, known: ClinicRobots, gym: Gym) -> PatientEntry:
    """Only the very value that was lifted goes, and only in a gym that has not seen that lifting before."""
    unseen = [each for each in recorded_limits.liftings(db, entry.record) if each.id not in entry.liftings_seen]
    if not unseen:
        return entry
    own = limits.of(entry)
    gone = {
        key
        for lifting in unseen
        for key in recorded_limits.keys_in_gym(lifting.key, known, gym, entry.all_skills)
        if own.get(key) == lifting.value and key not in entry.today_only
    }
    recorded = limits_on_record(db, entry.record, known, gym, entry)
    in_order = {key: recorded.get(key) if key in gone else value for key, value in own.items()}
    kept = {key: value for key, value in in_order.items() if value is not None}
    return _having_seen(limits.applied(entry, kept), unseen)


def _tightened(entry: PatientEntry, recorded: limits.Limits) -> PatientEntry:
    """A limit that is taken from the record is no longer one for today only."""
    own = limits.of(entry)
    if not (taken := limits.beyond(recorded, own)):
        return entry
    today_only = tuple(key for key in entry.today_only if key not in taken)
    return limits.applied(entry.changed(today_only=today_only), own | taken)


def _with_curves(db: Connection, gym: Gym, entry: PatientEntry, fits: curves.Curves, follows: bool) -> PatientEntry:
    record, latest = entry.record, patients.last_measured(db, entry.record)
    scored_in_run = {score.skill for score in gym_scores.from_run(gym, entry)}
    behind = {
        name
        for name, own in entry.all_skills.items()
        if name not in scored_in_run
        and not _awaits_recording(db, record, name, own)
        and (follows or _is_behind(own.measured, latest.get(skill_names.as_on_record(db, record, name))))
    }
    if not behind and not follows:
        return entry
    recorded = gyms.patient_entry(db, record, gym, fits).all_skills
    spelt = {name.casefold(): name for name in entry.all_skills}
    moved = {
        own: _following(entry.all_skills[own], fresh, with_dose=follows)
        for name, fresh in recorded.items()
        if (own := spelt.get(name.casefold())) in behind and own
    }
    added = {name: fresh for name, fresh in recorded.items() if follows and name.casefold() not in spelt}
    entry = entry.with_entries(moved)
    return entry.changed(other_skills=entry.other_skills | added) if added else entry


def _with_prescription(db: Connection, entry: PatientEntry, follows: bool) -> PatientEntry:
    """A skill that nobody has ticked or unticked on record stays as the gym has it."""
    trained = {
        name
        for name in (entry.all_skills if follows else entry.skills)
        if prescriptions.allows(db, entry.record, name, by_default=name in entry.skills)
    }
    return entry if trained == entry.skills.keys() else entry.with_prescription(trained)


def _awaits_recording(db: Connection, record: str, skill: str, entry: SkillEntry) -> bool:
    """A typed score is on record at once, unless the records could not be written. It is never dropped meanwhile."""
    typed = entry.measured if entry.measured and entry.measured.typed else None
    return typed is not None and not gym_scores.is_known(db, record, gym_scores.Score.of(skill, typed))


def _is_behind(own: Measured | None, latest: Measured | None) -> bool:
    return (own and (own.score, own.date)) != (latest and (latest.score, latest.date))


def _following(own: SkillEntry, fresh: SkillEntry, *, with_dose: bool) -> SkillEntry:
    """The record's curve. One that differs only by rounding stays, so that a plan is not outdated for nothing."""
    taken = owners.values(fresh, Owner.RECORD)
    if not with_dose:
        del taken["week_minutes"]
    if all(math.isclose(own.curve.level(steps), fresh.curve.level(steps)) for steps in (0, 6, 12)):
        taken |= vars(own.curve)
    return own.changed(**taken)
