"""Works out what an edit of a gym means for its patients' records, and writes that."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry, Scale
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients, recorded_limits, skill_names, skill_writes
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
class EditEffects:
    """What one edit asks of the records."""

    tightened: list[LimitChange] = field(default_factory=list)
    """These go to the records at once."""
    loosened: list[LimitChange] = field(default_factory=list)
    """These count only once the user has confirmed them."""
    described: list[PatientEntry] = field(default_factory=list)
    """Linked patients with another identifier, side or date of their stroke."""
    renamed: list[PatientEntry] = field(default_factory=list)
    """Linked patients with another name, which may be a correction or another person."""
    named: list[PatientEntry] = field(default_factory=list)
    """Unlinked patients who now have a name that is on record."""
    rescored: list[PatientEntry] = field(default_factory=list)
    """Linked patients with another score, goal, weekly dose or prescription."""
    renamed_skill: tuple[str, str] | None = None
    new_scales: dict[str, Scale] = field(default_factory=dict)
    """Scales that were chosen for skills that have none on record."""

    @property
    def writes(self) -> bool:
        return bool(self.tightened or self.described or self.renamed_skill or self.rescored or self.new_scales)


def effects(db: Connection, before: Gym, after: Gym) -> EditEffects:
    found, known = EditEffects(renamed_skill=_renamed_skill(db, before, after)), ClinicRobots(db)
    for new in after.patients:
        old = before.patient.get(new.id)
        if old == new:
            continue
        if not patients.is_on_record(db, new.record):
            if _has_new_name(old, new) and patients.namesakes(db, new.plain_name, new.identifier):
                found.named.append(new)
        elif old and old.record == new.record:
            if old.plain_name != new.plain_name:
                found.renamed.append(new)  # and any limit pasted with the name may be someone else's
                continue
            if (old.identifier, old.side, old.onset) != (new.identifier, new.side, new.onset):
                found.described.append(new)
            if not found.renamed_skill:
                _compare_limits(found, old, new, gate.limits_on_record(db, new.record, known, after, new))
                if (old.skills, old.other_skills) != (new.skills, new.other_skills):
                    found.rescored.append(new)
    if any(patient.is_linked for patient in after.patients) and not found.renamed_skill:
        chosen = after.scales.keys() - before.scales.keys() - patients.scales(db).keys()
        found.new_scales = {skill: after.scales[skill] for skill in chosen if skill_names.has_history(db, skill)}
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
    if old is None:
        return not new.record
    return (old.plain_name, old.identifier) != (new.plain_name, new.identifier) and new.record in ("", old.record)


def _compare_limits(found: EditEffects, old: PatientEntry, new: PatientEntry, recorded: limits.Limits) -> None:
    for key, value in limits.beyond(limits.lasting(new), limits.lasting(old)).items():
        if limits.is_stricter(key, value, recorded.get(key)):
            found.tightened.append(LimitChange(new, key, value, recorded.get(key)))
    now = limits.of(new)
    for key in limits.beyond(limits.of(old), now):
        if limits.is_stricter(key, recorded.get(key), now.get(key)):
            found.loosened.append(LimitChange(new, key, now.get(key), recorded[key]))


def _renamed_skill(db: Connection, before: Gym, after: Gym) -> tuple[str, str] | None:
    return next((names for names in _followed_skills(db, before, after) if skill_names.can_rename(db, *names)), None)


def with_skills_kept_apart(db: Connection, before: Gym, after: Gym) -> Gym:
    """A robot that changes to another skill on record takes no scores along, though the gym lacked that skill."""
    for names in _followed_skills(db, before, after):
        if all(skill_names.has_history(db, skill) for skill in names):
            return gyms.with_recorded_scales(db, before.changed(robots=after.robots))
    return after


def _followed_skills(db: Connection, before: Gym, after: Gym) -> Iterator[tuple[str, str]]:
    """The old and new name of each robot's skill that a linked patient's scores have followed."""
    for robot in after.robots:
        old, new = before.robot.get(robot.id, robot).trains, robot.trains
        if old == new:
            continue
        for patient in after.patients:
            had, has = before.patient.get(patient.id, patient).all_skills, patient.all_skills
            followed = old in had and new not in had and new in has and old not in has
            if followed and patients.is_on_record(db, patient.record):
                yield old, new


def write(db: Connection, gym: Gym, found: EditEffects) -> None:
    """Write the names and limits that need no question. Undoing the edit writes them again, with the gyms swapped."""
    if found.renamed_skill:
        skill_names.rename(db, *found.renamed_skill)
    for patient in found.described:
        patients.describe(db, patient.record, patient.plain_name, patient.identifier, patient.side)
        patients.set_onset(db, patient.record, patient.onset)
    set_limits(db, gym, found.tightened)


def write_skills(db: Connection, before: Gym, after: Gym, found: EditEffects) -> None:
    """Write the scores, goals, doses and prescriptions. Undoing the edit puts their rows back."""
    gyms.store_scales(db, found.new_scales, replace=False)
    for patient in found.rescored:
        skill_writes.store_edit(db, before, after, patient)


def with_joiners_as_on_record(db: Connection, before: Gym, after: Gym) -> Gym:
    """`before`, as if those who join from the records had been in it. What was typed for them is then an edit."""
    joiners = [
        each for each in after.patients if each.id not in before.patient and patients.is_on_record(db, each.record)
    ]
    if not joiners:
        return before
    entries = (gyms.patient_entry(db, each.record, after).changed(id=each.id) for each in joiners)
    robots = (*before.robots, *(robot for robot in after.robots if robot.id not in before.robot))
    return before.changed(patients=(*before.patients, *entries), robots=robots, scales=after.scales, plan=None)


def set_limits(db: Connection, gym: Gym, changes: Iterable[LimitChange]) -> None:
    for change in changes:
        recorded_limits.set_from_gym(db, change.patient.record, gym, change.key, change.value)


def take_back(db: Connection, gym: Gym, tightened: Iterable[LimitChange]) -> None:
    """Put the records as they were before these changes, but for a limit that has been changed again since."""
    for change in tightened:
        recorded = gate.limits_on_record(db, change.patient.record, ClinicRobots(db), gym, change.patient)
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


def until_answered(db: Connection, before: Gym, gym: Gym, found: EditEffects) -> Gym:
    """The edited gym, while the user has yet to say who is meant by a name. What was typed stays in this gym alone."""
    for patient in found.renamed:
        gym = setup_edits.replace_patient(gym, before.patient[patient.id])
    for patient in found.named:
        if is_placeholder(patient):
            entry = patient.changed(record=patients.someone_new())
        else:
            latest = patients.last_measured(db, patients.namesakes(db, patient.plain_name, patient.identifier)[0])
            skills = {
                name: own.changed(measured=own.measured or latest.get(name)) for name, own in patient.skills.items()
            }
            entry = patient.changed(record="", tag="", skills=skills, today_only=tuple(limits.of(patient)))
        gym = setup_edits.replace_patient(gym, entry)
    return gym


def link(db: Connection, gym: Gym, typed: PatientEntry, record: str) -> Gym:
    """The gym's patient is the one on record. The limits and scores that were typed for them go to the record."""
    gyms.store_scales(
        db, {skill: gym.scales[skill] for skill in typed.all_skills if skill in gym.scales}, replace=False
    )
    skill_writes.store(db, record, gym, typed)
    recorded_limits.tighten_from_gym(db, record, gym, typed)
    gym = gyms.with_recorded_scales(db, gym)
    entry, latest = gyms.patient_entry(db, record, gym), patients.last_measured(db, record)
    skills = entry.all_skills | typed.all_skills
    skills = {name: own.changed(measured=own.measured or latest.get(name)) for name, own in skills.items()}
    patients.describe(db, record, entry.name, entry.identifier or typed.identifier, entry.side or typed.side)
    patients.set_onset(db, record, entry.onset or typed.onset)
    unset = [key for key in patients.PREFERENCES if getattr(typed, key) == PatientEntry.model_fields[key].default]
    taken = {key: getattr(entry, key) for key in ("record", "name", "liftings_seen", *unset)}
    linked = typed.changed(skills=skills, other_skills={}, **taken).with_prescription(entry.skills)
    return setup_edits.replace_patient(gym, linked)
