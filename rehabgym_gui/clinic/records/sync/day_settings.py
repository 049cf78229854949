"""The settings that may be made for one day: their values in a session and with their owners, and their marks."""

from collections.abc import Iterable
from sqlite3 import Connection
from typing import Any

from rehabgym_gui.clinic.document import owners
from rehabgym_gui.clinic.document.entries import Entry, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.owners import MEMBER, ROBOT_USED, SCALE, Owner, Setting
from rehabgym_gui.clinic.edits import start_time
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.store import patients, prescriptions, recorded_limits, skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots

Values = dict[Setting, Any]
"""A topic's value is a dict of its fields. A place in the session is True or False."""


def in_session(gym: Gym) -> Values:
    """A patient or robot that is not on record has no owner but the session."""
    found = _of_rules(gym) | {Setting(SCALE.key, skill=skill): scale for skill, scale in gym.scales.items()}
    for robot in (each for each in gym.robots if each.record):
        found |= {Setting(ROBOT_USED.key, robot.record): True} | _of_robot(robot)
    for patient in (each for each in gym.patients if each.is_linked):
        found |= {Setting(MEMBER.key, patient.record): True}
        found |= _of_entry(patient, patient.record, Owner.RECORD_OR_DAY, Owner.GROUP)
        for skill, entry in patient.all_skills.items():
            found |= _of_entry(entry, patient.record, Owner.RECORD_OR_DAY, skill=skill)
    return found


def with_owners(db: Connection, gym: Gym) -> Values:
    """What the session would hold if nothing were set for its day. A setting without an owner is left out."""
    group, known = groups.called(db, gym.group), ClinicRobots(db)
    found = _of_group(group, gym, known) if group else {}
    found |= {Setting(SCALE.key, skill=skill): scale for skill, scale in patients.scales(db).items()}
    for record in (each.record for each in gym.robots if each.record in known.ever):
        found |= _of_robot(known.in_use[record]) if record in known.in_use else {Setting(ROBOT_USED.key, record): False}
    for patient in (each for each in gym.patients if patients.is_on_record(db, each.record)):
        found |= _of_record(db, patient)
    return found


def differences(db: Connection, gym: Gym) -> Values:
    """The owners' values of the settings in which the session differs from them."""
    own = in_session(gym)
    return {setting: value for setting, value in with_owners(db, gym).items() if own.get(setting, False) != value}


def marked(db: Connection, before: Gym | None, after: Gym) -> Gym:
    """Mark what an edit has set apart from its owner, and unmark what it has set back. Without `before`, mark all."""
    old, new = in_session(before) if before else None, in_session(after)
    if old == new:
        return after
    apart = differences(db, after)
    edited = {each for each in {*(old or apart), *new} if old is None or old.get(each) != new.get(each)}
    return with_marks(after, (marks(after) - edited) | (edited & apart.keys()))


def tidied(db: Connection, gym: Gym) -> Gym:
    """Unmark the settings that their owners have since taken over."""
    return with_marks(gym, set_for_today(db, gym))


def marks(gym: Gym) -> set[Setting]:
    return {Setting(*mark) for mark in gym.for_today}


def with_marks(gym: Gym, settings: Iterable[Setting]) -> Gym:
    chosen = tuple(sorted(map(tuple, settings)))
    return gym if chosen == gym.for_today else gym.changed(for_today=chosen)


def set_for_today(db: Connection, gym: Gym) -> Values:
    """The marked settings that differ from their owners, with the owners' values."""
    chosen = marks(gym)
    return {setting: value for setting, value in differences(db, gym).items() if setting in chosen} if chosen else {}


def _of_entry(entry: Entry, who: str, *kinds: Owner, skill: str = "") -> Values:
    topics = owners.topics(type(entry), *kinds)
    return {Setting(each.key, who, skill): {name: getattr(entry, name) for name in each.fields} for each in topics}


def _of_rules(gym: Gym) -> Values:
    """The length is compared in minutes, and half the session is the same rule at any length."""
    found = _of_entry(gym, "", Owner.GROUP)
    found[Setting("start")] = {"start": gym.usual_start}
    found[Setting("staff")]["staff"] = gym.usual_staff
    found[Setting("steps")] = {"minutes": gym.minutes}
    if gym.everyone_is_half:
        found[Setting("everyone")] = {"everyone_is_half": True}
    return found


def _of_robot(robot: RobotEntry) -> Values:
    return _of_entry(robot.changed(name=robot.plain_name, **robot.skill_fields), robot.record, Owner.ROBOTS)


def _of_group(group: groups.Group, gym: Gym, known: ClinicRobots) -> Values:
    expected = group.expected_on(gym.date) if gym.date else list(group.patients)
    members = dict.fromkeys((*expected, *(each.record for each in gym.patients if each.is_linked)))
    robots = dict.fromkeys((*group.robots, *(each.record for each in gym.robots if each.record in known.in_use)))
    found = _of_rules(group.rules)
    found[Setting("staff")]["staff_away"] = start_time.staff_away_at(group.rules, gym.start)
    found |= {Setting(ROBOT_USED.key, record): record in group.robots for record in robots}
    found |= {Setting(MEMBER.key, record): record in expected for record in members}
    for patient in (each for each in gym.patients if each.record in group.patients):
        found |= _of_entry(group.as_member(patient, gym), patient.record, Owner.GROUP)
    return found


def _of_record(db: Connection, patient: PatientEntry) -> Values:
    record, minima = patient.record, prescriptions.minima(db, patient.record)
    found = _of_entry(recorded_limits.bare_entry(db, record), record, Owner.RECORD_OR_DAY)
    for skill, entry in patient.all_skills.items():
        if (name := skill_names.as_on_record(db, record, skill)) in minima:
            usual: SkillEntry = entry.model_copy(update={"min_minutes": minima[name]})
            found |= _of_entry(usual, record, Owner.RECORD_OR_DAY, skill=skill)
    if patients.is_discharged(db, record):
        found[Setting(MEMBER.key, record)] = False
    return found
