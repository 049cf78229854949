"""What was set for one day: saying it in words, putting it back, and keeping a robot's for good."""

from sqlite3 import Connection
from typing import Any, NamedTuple

from rehabgym_gui.clinic.document import limits, owners
from rehabgym_gui.clinic.document.entries import Named, PatientEntry, RobotEntry, Scale
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.owners import MEMBER, ROBOT_USED, Setting
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.store import clinic_robots, patients
from rehabgym_gui.clinic.records.sync import day_settings, gate
from rehabgym_gui.clinic.reports import limit_words, words


class Change(NamedTuple):
    """One thing that holds for this session only."""

    words: str
    setting: Setting | None = None
    patient: str = ""
    limit: limits.Key | None = None


def changes(db: Connection, gym: Gym) -> list[Change]:
    found = [
        Change(_in_words(db, gym, setting, usual), setting)
        for setting, usual in day_settings.set_for_today(db, gym).items()
    ]
    for patient in (each for each in gym.patients if each.is_linked):
        own = {key: value for key, value in limits.of(patient).items() if key in patient.today_only}
        if limits.Key("max_block_minutes") in own:
            own.pop(limits.Key(limits.BREAK), None)
        found += [
            Change(f"{patient.label}: {limit_words.in_gym(gym, {key: value})}", patient=patient.id, limit=key)
            for key, value in own.items()
        ]
    return found


def put_back(db: Connection, gym: Gym, change: Change) -> Gym:
    """A setting only loses its mark here. It follows its owner when the gym is next brought up to date."""
    if change.limit is None:
        return day_settings.with_marks(gym, day_settings.marks(gym) - {change.setting})
    patient = gym.patient[change.patient]
    recorded = gate.limits_on_record(db, patient.record, clinic_robots.ClinicRobots(db), gym, patient)
    keys = {change.limit, *([limits.Key(limits.BREAK)] if change.limit.kind == "max_block_minutes" else [])}
    own = limits.of(patient)
    for key in keys:
        own = limits.with_value(own, key, recorded.get(key))
    patient = patient.changed(today_only=tuple(key for key in patient.today_only if key not in keys))
    return setup_edits.replace_patient(gym, limits.applied(patient, own))


def changed_robots(db: Connection, gym: Gym, *, is_stored: bool) -> list[RobotEntry]:
    """The clinic's robots as they would be with this gym's changes. A file has no marks, so all of its count.

    A skill that a robot has lost is not kept, since that would change who must avoid it.
    """
    known, marks = clinic_robots.ClinicRobots(db), day_settings.marks(gym)
    names = {robot.label.casefold() for robot in known.in_use.values()}
    found = []
    for robot in gym.robots:
        if record := known.record_of(robot):
            topics = owners.topics(RobotEntry, owners.Owner.ROBOTS)
            edited = (each for each in topics if not is_stored or Setting(each.key, record) in marks)
            edits = {key: getattr(robot, key) for each in edited for key in each.fields}
            if not set(robot.trained_skills) > set(known.in_use[record].trained_skills):
                edits = {key: value for key, value in edits.items() if key not in robot.skill_fields}
            if not robot.name or robot.name.casefold() in names:
                edits.pop("name", None)
            if (new := known.in_use[record].changed(**edits)) != known.in_use[record]:
                found.append(new)
    return found


def keep_robots(db: Connection, gym: Gym, *, is_stored: bool) -> None:
    for robot in changed_robots(db, gym, is_stored=is_stored):
        clinic_robots.put(db, robot.id, robot)


def _in_words(db: Connection, gym: Gym, setting: Setting, usual: Any) -> str:
    """Such as `Start 14:00, usually 09:00`."""
    entries: tuple[Named, ...] = (*gym.patients, *gym.robots)
    entry = next((each for each in entries if setting.who and each.record == setting.who), None)
    if setting.topic in (MEMBER.key, ROBOT_USED.key):
        return f"{entry.label} is added" if entry else f"{_name_on_record(db, setting.who)} is left out"
    kind = Gym if entry is None else type(entry)
    topic = next(
        each for each in owners.TABLE[PatientEntry if setting.skill and entry else kind] if each.key == setting.topic
    )
    what = f"{topic.words} of {setting.skill}" if setting.skill else topic.words
    what = f"{entry.label}’s {what}" if entry else what.capitalize()
    now, usually = _shown(gym, day_settings.in_session(gym).get(setting)), _shown(gym, usual)
    return f"{what} {now}, usually {usually}" if now and usually and now != usually else what


def _name_on_record(db: Connection, record: str) -> str:
    who = patients.details(db, record)
    return who.label if who else clinic_robots.ClinicRobots(db).names.get(record, "Someone")


def _shown(gym: Gym, value: Any) -> str:
    """The first field of a setting, where that is a plain value."""
    if isinstance(value, Scale):
        return value.label
    name, first = next(iter(value.items())) if isinstance(value, dict) else ("", ())
    if name == "visit":
        return words.spans(gym, [first or (0, gym.minutes)])
    if first is None:
        return "none"
    if isinstance(first, bool) or not isinstance(first, str | int | float) or name == "calm_threshold":
        return ""
    return first if isinstance(first, str) else f"{first:g}{' min' * name.endswith('minutes')}"
