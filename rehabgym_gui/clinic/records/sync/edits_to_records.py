"""What an edit of a gym means for its patients' records. Undoing an edit is the same, with the gyms swapped."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.sync import gate

_PLACEHOLDER = re.compile(r"Patient \d+")


class LimitChange(NamedTuple):
    """In the gym's terms. None is no limit."""

    patient: PatientEntry
    key: Key
    value: float | None
    on_record: float | None
    twins: tuple[str, ...] = ()
    """The records of robots that are not in the gym, and are avoided along with this one."""


@dataclass
class Meaning:
    tightened: list[LimitChange] = field(default_factory=list)
    """These go to the records at once."""
    loosened: list[LimitChange] = field(default_factory=list)
    """These count only once the user has confirmed them."""
    described: list[PatientEntry] = field(default_factory=list)
    """Linked patients with another identifier or side."""
    renamed: list[PatientEntry] = field(default_factory=list)
    """Linked patients with another name, which may be a correction or another person."""
    named: list[PatientEntry] = field(default_factory=list)
    """Unlinked patients who now have a name that is on record."""
    renamed_skill: tuple[str, str] | None = None

    @property
    def writes(self) -> bool:
        return bool(self.tightened or self.described or self.renamed_skill)


def meaning(db: Connection, before: Gym, after: Gym) -> Meaning:
    found, known = Meaning(renamed_skill=_renamed_skill(db, before, after)), ClinicRobots(db)
    for new in after.patients:
        old = before.patient.get(new.id)
        if old == new:
            continue
        if not patients.is_on_record(db, new.record):
            if _has_new_name(old, new) and patients.namesakes(db, new.plain_name):
                found.named.append(new)
        elif old and old.record == new.record:
            if old.plain_name != new.plain_name:
                found.renamed.append(new)  # and any limit pasted with the name may be someone else's
                continue
            if (old.identifier, old.side) != (new.identifier, new.side):
                found.described.append(new)
            if not found.renamed_skill:
                _compare_limits(found, old, new, gate.on_record(db, new.record, known, after, new))
    found.tightened = [_with_twins(db, after, change) for change in found.tightened]
    return found


def _with_twins(db: Connection, gym: Gym, change: LimitChange) -> LimitChange:
    if change.key.kind != limits.AVOID:
        return change
    return change._replace(
        twins=recorded_limits.absent_twins(db, change.patient.record, gym, gym.robot[change.key.about])
    )


def _has_new_name(old: PatientEntry | None, new: PatientEntry) -> bool:
    """An edit that sets the link as well has already said who is meant."""
    return not new.record if old is None else old.plain_name != new.plain_name and new.record in ("", old.record)


def _compare_limits(found: Meaning, old: PatientEntry, new: PatientEntry, recorded: limits.Limits) -> None:
    for key, value in limits.beyond(limits.lasting(new), limits.lasting(old)).items():
        if limits.is_stricter(key, value, recorded.get(key)):
            found.tightened.append(LimitChange(new, key, value, recorded.get(key)))
    now = limits.of(new)
    for key in limits.beyond(limits.of(old), now):
        if limits.is_stricter(key, recorded.get(key), now.get(key)):
            found.loosened.append(LimitChange(new, key, now.get(key), recorded[key]))


def _renamed_skill(db: Connection, before: Gym, after: Gym) -> tuple[str, str] | None:
    """A robot's skill has another name, and a linked patient's scores have followed it."""
    for robot in after.robots:
        old, new = before.robot.get(robot.id, robot).trains, robot.trains
        if old == new or not skill_names.can_rename(db, old, new):
            continue
        for patient in after.patients:
            had = before.patient.get(patient.id, patient).skills
            followed = old in had and new not in had and new in patient.skills and old not in patient.skills
            if followed and patients.is_on_record(db, patient.record):
                return old, new
    return None


def write(db: Connection, gym: Gym, found: Meaning) -> None:
    """All that needs no question."""
    if found.renamed_skill:
        skill_names.rename(db, *found.renamed_skill)
    for patient in found.described:
        patients.describe(db, patient.record, patient.plain_name, patient.identifier, patient.side)
    set_limits(db, gym, found.tightened)


def set_limits(db: Connection, gym: Gym, changes: Iterable[LimitChange]) -> None:
    for change in changes:
        recorded_limits.set_from_gym(db, change.patient.record, gym, change.key, change.value)


def take_back(db: Connection, gym: Gym, tightened: Iterable[LimitChange]) -> None:
    """Put the records as they were before these changes, but for a limit that has been changed again since."""
    for change in tightened:
        recorded = gate.on_record(db, change.patient.record, ClinicRobots(db), gym, change.patient)
        if recorded.get(change.key) == change.value:
            recorded_limits.set_from_gym(db, change.patient.record, gym, change.key, change.on_record)
            recorded_limits.stop_avoiding(db, change.patient.record, change.twins)


def for_today_only(gym: Gym, changes: Iterable[LimitChange]) -> Gym:
    for change in changes:
        if (patient := gym.patient.get(change.patient.id)) and change.key in limits.lasting(patient):
            gym = setup_edits.change_patient(gym, patient.id, today_only=(*patient.today_only, change.key))
    return gym


def is_placeholder(patient: PatientEntry) -> bool:
    """Whether the row still has the name that it was added with."""
    return _PLACEHOLDER.fullmatch(patient.plain_name) is not None


def until_answered(db: Connection, before: Gym, gym: Gym, found: Meaning) -> Gym:
    """The edited gym, while the user has yet to say who is meant by a name. What was typed stays in this gym alone."""
    for patient in found.renamed:
        gym = setup_edits.replace_patient(gym, before.patient[patient.id])
    for patient in found.named:
        if is_placeholder(patient):
            entry = patient.changed(record=patients.someone_new())
        else:
            latest = patients.last_measured(db, patients.namesakes(db, patient.plain_name)[0])
            skills = {
                name: own.changed(measured=own.measured or latest.get(name)) for name, own in patient.skills.items()
            }
            entry = patient.changed(record="", tag="", skills=skills, today_only=tuple(limits.of(patient)))
        gym = setup_edits.replace_patient(gym, entry)
    return gym


def link(db: Connection, gym: Gym, typed: PatientEntry, record: str) -> Gym:
    """The gym's patient is the one on record. What was typed for them stays, and its limits go to the record."""
    recorded_limits.tighten_from_gym(db, record, gym, typed)
    gym = gyms.with_recorded_scales(db, gym)
    entry, skills = gyms.patient_entry(db, record, gym), dict(typed.skills)
    for name, fresh in entry.skills.items():
        skills.setdefault(name, fresh)
    latest = patients.last_measured(db, record)
    skills = {name: own.changed(measured=own.measured or latest.get(name)) for name, own in skills.items()}
    patients.describe(db, record, entry.name, entry.identifier or typed.identifier, entry.side or typed.side)
    unset = [key for key in patients.PREFERENCES if getattr(typed, key) == PatientEntry.model_fields[key].default]
    return setup_edits.replace_patient(
        gym, typed.changed(record=record, name=entry.name, skills=skills, **{key: getattr(entry, key) for key in unset})
    )
