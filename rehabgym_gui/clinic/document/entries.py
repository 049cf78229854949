"""The parts of a gym document: robots, patients, curves and scales. Their fields are the gym file's keys."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    model_validator,
)

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.paces import PaceName
from rehabgym_gui.clinic.document.validation_messages import reason
from solver.model.curve import Curve
from solver.model.problem import ObjectiveKind

MAX_PATIENTS = 40
MAX_ROBOTS = 30
MAX_STEPS = 480
MAX_WINDOWS = 240
MAX_LIFTINGS = 1000
_FIXED_PENALTY = 0.05
MIN_GOAL_HOURS = 0.1
NOBODY_YET = "new-"
"""Begins the `record` of a patient who is nobody on record, whatever their name. The id that they will get follows."""
NOT_FOUND = "unknown-"
"""Is put before a `record` that these records do not have: one that was deleted, or is on another computer."""
MANY = Field(max_length=2 * MAX_PATIENTS * MAX_ROBOTS, fail_fast=True)
"""For a list with an entry or two for each block."""
Day = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAYS: tuple[Day, ...] = get_args(Day)


def _tidy(number: float) -> float:
    return int(number) if number == int(number) and abs(number) < 1e15 else number


def _ordered(window: tuple[float, float]) -> tuple[float, float]:
    if window[0] > window[1]:
        raise ValueError("must end after it starts")
    return window


def _in_week_order(days: tuple[Day, ...]) -> tuple[Day, ...]:
    if days != tuple(day for day in DAYS if day in days):
        raise ValueError("must be in order from Mon to Sun, each at most once")
    return days


def _read_date(value: object) -> object:
    """Left to itself, pydantic would take a number for seconds since 1970."""
    if value is None or isinstance(value, datetime.date):
        return value
    try:
        return datetime.datetime.strptime(str(value), "%Y-%m-%d").date()
    except ValueError:
        raise ValueError("must be a date, such as 2026-03-31") from None


def _visible(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


Number = Annotated[float, PlainSerializer(_tidy, return_type=Any)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Length = Annotated[Number, Field(ge=0.001, le=1e9)]
Count = Annotated[int, Field(ge=0, le=10**9)]
GoalHours = Annotated[Number, Field(ge=MIN_GOAL_HOURS, le=1000)]
Text = Annotated[str, Field(max_length=200)]
LongText = Annotated[str, Field(max_length=4000)]
OptionalDate = Annotated[datetime.date | None, BeforeValidator(_read_date)]
Side = Literal["", "left", "right", "both"]
Name = Annotated[Text, AfterValidator(_visible)]
RobotSettings = Annotated[dict[Name, Text], Field(max_length=200, fail_fast=True)]
Window = Annotated[tuple[Amount, Amount], AfterValidator(_ordered)]
Days = Annotated[tuple[Day, ...], Field(max_length=7), AfterValidator(_in_week_order)]
Windows = Annotated[tuple[Window, ...], Field(max_length=MAX_WINDOWS, fail_fast=True)]


class Entry(BaseModel):
    """An immutable value that is always valid."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        """A new entry, or an `InputError` that says why not."""
        try:
            return cls(**fields)
        except ValidationError as error:
            text = reason(error.errors()[0])
            raise InputError(f"This {text}." if text.startswith("must") else f"{text.rstrip('.')}.") from None

    def changed(self, **changes: Any) -> Self:
        """A copy with some fields replaced."""
        return self.checked(**{**{name: getattr(self, name) for name in type(self).model_fields}, **changes})


class Scale(Entry):
    """A clinical scale. Curves hold percent of it, so that a long scale does not outweigh a short one."""

    name: Text = ""
    max: Annotated[Amount, Field(ge=0.001)] = 100
    clinical: bool = False
    """Marks a clinic's own scale as one that moves in weeks, unlike a robot's task score."""

    @property
    def label(self) -> str:
        return f"{self.name} 0–{self.max:g}".strip()

    def points(self, percent: float) -> float:
        return percent * self.max / 100

    def percent(self, points: float) -> float:
        return points * 100 / self.max


class Measured(Entry):
    """The last score that was measured in a skill, in the points of a scale that ends at `top`."""

    score: Amount
    top: Annotated[Amount, Field(ge=0.001)] = 100
    date: datetime.date | None = None
    typed: bool = False
    """Whether it was typed into this gym as the score now, and did not come from the records."""
    recorded: bool = False
    """Whether it came from records that remember removed scores. If other records lack it, it is new to them."""


class SkillEntry(Entry):
    """A patient's curve and dose for one skill."""

    c1: Number = 100
    c2: Number
    c3: Number
    c4: Number = 1
    u: Number = 1
    min_minutes: Amount = 0
    max_minutes: Amount | None = None
    week_minutes: Amount = 0
    attendants: Count = 0
    """The people who must be beside the patient while they train this skill."""
    trains_alone: bool = False
    """Whether the therapist has said that nobody need be beside them, in spite of a low score."""
    pace: PaceName | None = None
    """The preset that filled the curve in, for as long as nobody has typed a goal over it."""
    goal_hours: GoalHours | None = None
    """The training after which the curve reaches a goal that was typed."""
    recovery: Annotated[Number, Field(ge=0, le=100)] | None = None
    """The percent of the scale that time after a stroke is to add by the goal. The curve leaves it out."""
    measured: Measured | None = None
    expected: "SkillEntry | None" = None
    """The curve and goal as they were given, once measured scores have moved the curve away from them."""

    @model_validator(mode="after")
    def _valid_curve(self) -> Self:
        _ = self.curve
        return self

    @property
    def curve(self) -> Curve:
        return Curve(c1=self.c1, c2=self.c2, c3=self.c3, c4=self.c4, u=self.u)

    @classmethod
    def of(cls, curve: Curve, old: "SkillEntry | None" = None) -> "SkillEntry":
        """An entry with this curve, and all else from the old entry."""
        return old.changed(**vars(curve)) if old else cls.checked(**vars(curve))


class WeekPart(Entry):
    """One session's part of a weekly dose."""

    minutes: Amount = 0
    """What the week counts on from this session."""
    owed: Amount = 0
    """What the dose still lacks when the session begins."""
    behind: Amount = 0
    """What it would lack at the end of the week, without this session."""


class Named(Entry):
    """What robots and patients share."""

    id: Name
    name: Text = ""
    record: Text = ""
    """Which entry of the clinic's records this is, if it came from there."""
    unavailable: Windows = ()
    tag: Text = ""
    """What tells this one from others of the same name in the records."""
    tag_in_gym: Text = Field(default="", exclude=True)
    """The same among this gym's entries. The gym works it out, and never stores it."""

    @property
    def plain_name(self) -> str:
        return self.name or self.id

    @property
    def label(self) -> str:
        """What to show. No two patients of a gym have the same, nor two robots."""
        tag = self.tag_in_gym or self.tag
        return f"{self.plain_name} ({tag})" if tag else self.plain_name


def skill_fields(skills: Sequence[str]) -> dict[str, Any]:
    """The fields of a robot that trains these skills."""
    return {"skill": skills[0], "skills": ()} if len(skills) == 1 else {"skill": "", "skills": tuple(skills)}


class RobotEntry(Named):
    skill: Text = ""
    skills: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """In place of `skill`, for a robot that trains several."""
    enter_minutes: Amount = 0
    exit_minutes: Amount = 0
    helpers: Count = 1
    attendants: Count = 0
    max_block_minutes: Amount | None = None
    break_minutes: Length | None = None
    min_block_minutes: Amount = 0

    @model_validator(mode="after")
    def _skills_are_clear(self) -> Self:
        if self.skill and self.skills:
            raise ValueError("must have `skill` or `skills`, not both")
        if len(set(self.skills)) < len(self.skills):
            raise ValueError("must name each of its `skills` once")
        return self

    @property
    def trained_skills(self) -> tuple[str, ...]:
        return self.skills or (self.skill or self.id,)

    @property
    def skill_fields(self) -> dict[str, Any]:
        """`skill` and `skills` as the records hold them, which does not depend on the robot's id."""
        return skill_fields(self.trained_skills)

    def with_skill_renamed(self, old: str, new: str) -> Self:
        skills = dict.fromkeys(new if skill == old else skill for skill in self.trained_skills)
        return self.changed(**skill_fields(list(skills))) if old in self.trained_skills else self

    @property
    def trains(self) -> str:
        """The robot's only skill, or else its first."""
        return self.trained_skills[0]


class PatientEntry(Named):
    priority: Amount = 1
    avoid: Annotated[tuple[Name, ...], Field(max_length=200, fail_fast=True)] = ()
    min_minutes: Amount = 0
    max_minutes: Amount | None = None
    max_blocks: Count | None = None
    max_block_minutes: Amount | None = None
    break_minutes: Length | None = None
    visit: Window | None = None
    """When the patient comes and leaves, in minutes from the start. None is the whole session."""
    visit_minutes: Length | None = None
    """The length of an appointment that has yet to be chosen inside `visit`."""
    tires_after_minutes: Length | None = None
    extra_minutes: Amount = 0
    helpers: Count = 0
    misses: Annotated[tuple[Day, ...], Field(max_length=7)] = ()
    week_parts: Annotated[dict[Name, WeekPart], Field(max_length=200, fail_fast=True)] | None = None
    """By skill, in a session that was planned with its week."""
    identifier: Text = ""
    """The clinic's own, such as a chart number."""
    side: Side = ""
    onset: OptionalDate = None
    """The date of their stroke."""
    precautions: LongText = ""
    today_only: Annotated[tuple[tuple[Name, LongText], ...], Field(max_length=500, fail_fast=True)] = ()
    """The limits that are stricter than the record's, and are not to go there. See `limits.Key`."""
    first_time: Annotated[tuple[Name, ...], Field(max_length=200, fail_fast=True)] = ()
    """The robots that a patient on record has never used."""
    robot_settings: RobotSettings = Field(default_factory=dict)
    """How each robot was last set for the patient, in the therapist's words, by its id."""
    liftings_seen: Annotated[tuple[Name, ...], Field(max_length=MAX_LIFTINGS, fail_fast=True)] = ()
    """The ids of the liftings on record that this gym has followed, so that none removes a limit set after it."""
    skills: Annotated[dict[Name, SkillEntry], Field(max_length=200, fail_fast=True)]
    """The skills that are prescribed."""
    other_skills: Annotated[dict[Name, SkillEntry], Field(max_length=200, fail_fast=True)] = Field(default_factory=dict)
    """The skills that have a score, and are not prescribed."""

    @model_validator(mode="after")
    def _each_skill_once(self) -> Self:
        if both := self.skills.keys() & self.other_skills.keys():
            raise ValueError(f"must not have {quoted(min(both))} under both `skills` and `other_skills`")
        return self

    @property
    def all_skills(self) -> dict[str, SkillEntry]:
        return self.skills | self.other_skills

    def with_entries(self, entries: Mapping[str, SkillEntry]) -> Self:
        """The patient with some of their skills' entries replaced. What is prescribed stays the same."""
        return self.changed(
            skills={name: entries.get(name, entry) for name, entry in self.skills.items()},
            other_skills={name: entries.get(name, entry) for name, entry in self.other_skills.items()},
        )

    def with_prescription(self, prescribed: Collection[str]) -> Self:
        """The patient with these of their skills prescribed, and no others."""
        return self.changed(
            skills={name: entry for name, entry in self.all_skills.items() if name in prescribed},
            other_skills={name: entry for name, entry in self.all_skills.items() if name not in prescribed},
        )

    @property
    def is_linked(self) -> bool:
        return bool(self.record) and not self.record.startswith((NOBODY_YET, NOT_FOUND))

    def week_part(self, skill: str) -> WeekPart:
        return (self.week_parts or {}).get(skill) or WeekPart()

    @property
    def cautions(self) -> str:
        """What whoever handles the patient should know, or nothing."""
        side = "Both sides affected" if self.side == "both" else f"{self.side.title()} side affected"
        return "; ".join(filter(None, [side if self.side else "", self.precautions]))


class ObjectiveEntry(Entry):
    kind: ObjectiveKind = "total"
    penalty: Amount = _FIXED_PENALTY
    strength: Amount | None = None
    """In place of `penalty`: the same, but relative to the gym's own gains."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if self.strength is not None and self.penalty != _FIXED_PENALTY:
            raise ValueError("must have `penalty` or `strength`, not both")
        return self

    def with_kind(self, kind: ObjectiveKind) -> Self:
        """Even gains, newly chosen, get a strength that suits any pace, unless the gym already has a figure."""
        unset = self.strength is None and self.penalty == _FIXED_PENALTY and self.kind != "even"
        return self.changed(kind=kind, strength=1 if unset and kind == "even" else self.strength)
