"""The table that says who owns each field of a gym. `records.sync.refresh` brings a session up to date from it."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import Entry, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym


class Owner(Enum):
    RECORD = auto()
    """The patient's record, from the moment that it is typed. A session has no value of its own."""
    LIMITS = auto()
    """The patient's record. A session may be stricter, and never looser."""
    RECORD_OR_DAY = auto()
    """The records, unless it is set for one day."""
    ROBOTS = auto()
    """The clinic's robots, unless it is set for one day."""
    GROUP = auto()
    """The group, unless it is set for one day."""
    OTHER_SESSIONS = auto()
    """The plans of the other sessions on record."""
    SESSION = auto()
    """The session alone."""
    FINISHED = auto()
    """The finished session."""


class Topic(NamedTuple):
    """Fields that a therapist sees as one thing, and that therefore follow their owner together."""

    key: str
    owner: Owner
    words: str
    fields: tuple[str, ...]


def _topic(key: str, owner: Owner, words: str, fields: str = "") -> Topic:
    """Without `fields`, the key is the topic's only field."""
    return Topic(key, owner, words, tuple((fields or key).split()))


MEMBER = _topic("patients", Owner.GROUP, "place in the session")
ROBOT_USED = _topic("robots", Owner.GROUP, "place in the session")
SCALE = _topic("scales", Owner.RECORD_OR_DAY, "scale")
LISTS = (MEMBER, ROBOT_USED, SCALE)
"""These fields of a gym are followed entry by entry."""

TABLE: dict[type[Entry], tuple[Topic, ...]] = {
    Gym: (
        _topic("step_minutes", Owner.GROUP, "step"),
        _topic("start", Owner.GROUP, "start"),
        _topic("steps", Owner.GROUP, "length"),
        _topic("days", Owner.GROUP, "weekdays"),
        _topic("staff", Owner.GROUP, "staff", "staff staff_away"),
        _topic("everyone", Owner.GROUP, "minutes for everyone", "everyone_minutes everyone_is_half"),
        _topic("min_block_minutes", Owner.GROUP, "shortest block"),
        _topic("max_starts_at_once", Owner.GROUP, "patients started at once"),
        _topic("exit_inside", Owner.GROUP, "rule for the end"),
        _topic("appointments_every", Owner.GROUP, "time between appointments"),
        _topic("objective", Owner.GROUP, "aim"),
        _topic("calm", Owner.GROUP, "gain that a re-plan needs", "calm_threshold calm_percent"),
        _topic("switch_minutes", Owner.GROUP, "gain that a switch needs"),
        _topic("goal_hours", Owner.GROUP, "hours to a goal"),
        *LISTS,
        _topic("preferences", Owner.RECORD, "preferences"),
        _topic("bookings", Owner.OTHER_SESSIONS, "bookings"),
        _topic("which", Owner.SESSION, "date", "session date group note for_today"),
        _topic("plan", Owner.SESSION, "plan", "pins decisions removed choices by_hand progress plan"),
        _topic("done", Owner.FINISHED, "minutes"),
    ),
    RobotEntry: (
        _topic("name", Owner.ROBOTS, "name"),
        _topic("skills", Owner.ROBOTS, "skill", "skill skills"),
        _topic("enter_minutes", Owner.ROBOTS, "time to get in"),
        _topic("exit_minutes", Owner.ROBOTS, "time to get out"),
        _topic("helpers", Owner.ROBOTS, "people to get in and out"),
        _topic("attendants", Owner.ROBOTS, "people while training"),
        _topic("max_block_minutes", Owner.ROBOTS, "longest block"),
        _topic("break_minutes", Owner.ROBOTS, "break"),
        _topic("min_block_minutes", Owner.ROBOTS, "shortest block"),
        _topic("link", Owner.SESSION, "link", "id record tag tag_in_gym"),
        _topic("unavailable", Owner.SESSION, "time out of use"),
    ),
    PatientEntry: (
        _topic("who", Owner.RECORD, "name", "name tag identifier side onset"),
        _topic("prescription", Owner.RECORD, "skills", "skills other_skills"),
        _topic("first_time", Owner.RECORD, "robots never used"),
        _topic("robot_settings", Owner.RECORD, "robot settings"),
        _topic("cautions", Owner.LIMITS, "precautions", "avoid precautions"),
        _topic("most", Owner.LIMITS, "limits", "max_minutes max_blocks max_block_minutes break_minutes"),
        _topic("handling", Owner.LIMITS, "needs", "tires_after_minutes extra_minutes helpers"),
        _topic("priority", Owner.RECORD_OR_DAY, "priority"),
        _topic("min_minutes", Owner.RECORD_OR_DAY, "minimum"),
        _topic("misses", Owner.GROUP, "weekdays"),
        _topic("visit", Owner.GROUP, "appointment", "visit visit_minutes"),
        _topic("link", Owner.SESSION, "link", "id record tag_in_gym today_only liftings_seen"),
        _topic("day", Owner.SESSION, "absences", "unavailable week_parts"),
    ),
    SkillEntry: (
        _topic("curve", Owner.RECORD, "score and goal", "c1 c2 c3 c4 u pace goal_hours recovery measured expected"),
        _topic("trains_alone", Owner.RECORD, "training alone"),
        _topic("week_minutes", Owner.RECORD, "weekly dose"),
        _topic("skill_limits", Owner.LIMITS, "limits", "max_minutes attendants"),
        _topic("min_minutes", Owner.RECORD_OR_DAY, "minimum"),
    ),
}
"""A session follows these in order, so the step comes before what is counted in steps."""


_LIMIT_KINDS = {"precautions": limits.PRECAUTION, "break_minutes": limits.BREAK}


class Setting(NamedTuple):
    """One value that may be set for a day: a topic, with the record and the skill that it is about."""

    topic: str
    who: str = ""
    skill: str = ""


def topics(kind: type[Entry], *owners: Owner) -> Iterator[Topic]:
    return (topic for topic in TABLE[kind] if topic.owner in owners and topic not in LISTS)


def fields(kind: type[Entry], *owners: Owner) -> list[str]:
    return [field for topic in topics(kind, *owners) for field in topic.fields]


def values(entry: Entry, *owners: Owner) -> dict[str, object]:
    """The entry's fields that have one of these owners."""
    return {field: getattr(entry, field) for field in fields(type(entry), *owners)}


def is_for_today(gym: Gym, field: str, entry: RobotEntry | PatientEntry | None = None) -> bool:
    """Whether a field of the gym, or of one of its robots or patients, is marked as set for this session alone."""
    topic = next(each for each in TABLE[type(entry or gym)] if field in each.fields)
    if topic.owner is Owner.LIMITS and isinstance(entry, PatientEntry):
        kind = _LIMIT_KINDS.get(field, field)
        return entry.is_linked and any(key.kind == kind and key in entry.today_only for key in limits.of(entry))
    who = entry.record if entry else ""
    is_added = field == "name" and any((each.key, who, "") in gym.for_today for each in (MEMBER, ROBOT_USED))
    return is_added or (topic.key, who, "") in gym.for_today
