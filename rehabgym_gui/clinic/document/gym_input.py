"""All that a gym holds but its plan: the times, rules, robots, patients and decisions."""

import datetime
from functools import cached_property
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from rehabgym_gui.clinic.document import namesakes, summer_time
from rehabgym_gui.clinic.document.bookings import Booking
from rehabgym_gui.clinic.document.clock import DAY, read_time, show_time
from rehabgym_gui.clinic.document.entries import (
    MANY,
    MAX_PATIENTS,
    MAX_ROBOTS,
    MAX_STEPS,
    Amount,
    Count,
    Days,
    Entry,
    GoalHours,
    Length,
    Name,
    Number,
    ObjectiveEntry,
    OptionalDate,
    PatientEntry,
    RobotEntry,
    Scale,
    Text,
    Windows,
)
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.document.progress import ClockTime, Done, Progress
from solver import Block
from solver.model.switches import Decision
from solver.preferences.choices import Choice
from solver.preferences.preference import MOST_MINUTES, Preference

_TOLD_APART = AfterValidator(namesakes.told_apart)
CALM_PERCENT = 2
SWITCH_MINUTES = 1
"""What a new gym asks of a switch."""
FIXED_CALM = 0.25
"""The threshold of a gym that gives neither `calm_threshold` nor `calm_percent`."""


class GymInput(Entry):
    """The fields that a plan is made from. `Gym` adds the plan, and checks that the fields agree."""

    start: ClockTime = "09:00"
    step_minutes: Annotated[Number, Field(ge=0.01, le=1440)]
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)]
    note: Annotated[str, Field(max_length=2000)] = ""
    session: Text = ""
    """Tells this session from others in the records."""
    date: OptionalDate = None
    """The day that the session is for. A gym without one can be used on any day."""
    group: Text = ""
    """The name of the group that meets."""
    min_block_minutes: Amount = 0
    max_starts_at_once: Count | None = None
    everyone_minutes: Amount = 0
    everyone_is_half: bool | None = None
    """Whether `everyone_minutes` follows the session's length, or was typed. None where it was never asked for."""
    staff: Count | None = None
    staff_away: Windows = ()
    """Each window takes one of the staff away."""
    appointments_every: Length = 15
    """Suggested appointments begin at multiples of these minutes from the start."""
    exit_inside: bool = False
    days: Days = ()
    objective: ObjectiveEntry = Field(default_factory=ObjectiveEntry)
    calm_threshold: Amount = FIXED_CALM
    """The predicted gain that moving another patient's block must bring, in a re-plan."""
    calm_percent: Amount | None = None
    """In place of `calm_threshold`: the same, in percent of the gym's typical gain."""
    switch_minutes: Annotated[Number, Field(ge=0, le=MOST_MINUTES)] = 0
    """A switch must gain as much as these minutes of training."""
    goal_hours: GoalHours = 20
    """The training after which a goal is asked for."""
    scales: Annotated[dict[Name, Scale], Field(max_length=200, fail_fast=True)] = Field(default_factory=dict)
    robots: Annotated[tuple[RobotEntry, ...], Field(max_length=MAX_ROBOTS, fail_fast=True), _TOLD_APART]
    patients: Annotated[tuple[PatientEntry, ...], Field(max_length=MAX_PATIENTS, fail_fast=True), _TOLD_APART]
    pins: Annotated[tuple[Block, ...], MANY] = ()
    decisions: Annotated[tuple[Decision, ...], MANY] = ()
    removed: Annotated[tuple[tuple[Name, Name], ...], MANY] = ()
    choices: Annotated[tuple[Choice, ...], MANY] = ()
    """What the therapist chose while she reviewed the plan. Preferences are learnt from it once the session is over."""
    preferences: Annotated[tuple[Preference, ...], MANY] = ()
    by_hand: bool = False
    """Whether the plan is being built by hand, so that it is the pins and nothing more."""
    progress: Progress | None = None
    done: Done | None = None
    bookings: Annotated[tuple[Booking, ...], MANY] = ()
    for_today: Annotated[tuple[tuple[Name, Text, Text], ...], MANY] = ()
    """The settings that were made for this session alone, and do not follow their owner. See `owners.Setting`."""

    @model_validator(mode="after")
    def _one_measure_of_calm(self) -> Self:
        if self.calm_percent is not None and self.calm_threshold != FIXED_CALM:
            raise ValueError("calm_percent: a gym has this or `calm_threshold`, not both")
        return self

    @model_validator(mode="after")
    def _staff_are_counted(self) -> Self:
        if self.staff_away and self.staff is None:
            raise ValueError("staff_away: needs `staff`, the number of people when nobody is away")
        return self

    @cached_property
    def patient(self) -> dict[str, PatientEntry]:
        return {patient.id: patient for patient in self.patients}

    @cached_property
    def robot(self) -> dict[str, RobotEntry]:
        return {robot.id: robot for robot in self.robots}

    @cached_property
    def skills(self) -> list[str]:
        """The skills that today's robots train."""
        return list(dict.fromkeys(skill for robot in self.robots for skill in robot.trained_skills))

    @property
    def has_preferences(self) -> bool:
        """The small cost that a new gym asks of a switch does not count as one."""
        return bool(self.preferences) or self.switch_minutes > SWITCH_MINUTES

    @property
    def missing(self) -> str:
        """What has to be entered before there is anything to plan, or nothing."""
        if not self.robots or not self.patients:
            return f"Add {'patients' if self.robots else 'robots'} in Setup first."
        return (
            "" if any(patient.all_skills for patient in self.patients) else "Enter the patients’ scores in Setup first."
        )

    @property
    def usual_staff(self) -> int | None:
        """Before any helper arrived or left, which says nothing about the next session."""
        at_start = self.progress.staff_at_start if self.progress else None
        return self.staff if at_start is None else at_start

    @property
    def usual_start(self) -> str:
        """As planned: a late start says nothing about the next session either."""
        return (self.progress and self.progress.planned_start) or self.start

    @property
    def day_of_run(self) -> datetime.date:
        """The day on which the session began, which is the date of the scores that were taken in it."""
        began = self.progress.began if self.progress else None
        return datetime.date.fromtimestamp(began) if began and began > 0 else self.date or datetime.date.today()

    def skill_of(self, block: Block) -> str:
        return block.skill or self.robot[block.robot].trains

    def bookings_of(self, entry: RobotEntry | PatientEntry) -> list[Booking]:
        is_robot = isinstance(entry, RobotEntry)
        return [each for each in self.bookings if entry.id == (each.robot if is_robot else each.patient)]

    def place_of(self, robot: str, skill: str = "") -> str:
        """A robot's name, with the skill if that is named. It is for a robot that trains several."""
        return f"{self.robot[robot].label} ({skill})" if skill else self.robot[robot].label

    def note_on(self, patient: str) -> Note:
        return (self.progress.notes.get(patient) if self.progress else None) or Note()

    def settings_of(self, patient: str, robot: str) -> str:
        """How the robot is set for the patient: as changed in this run, or else as it was last."""
        return (self.patient[patient].robot_settings | self.note_on(patient).settings).get(robot, "")

    def scale(self, skill: str) -> Scale:
        return self.scales.get(skill) or Scale()

    @property
    def minutes(self) -> float:
        return round(self.steps * self.step_minutes, 9)

    def clock(self, step: float) -> str:
        """The clock time at which a step begins."""
        minutes = step * self.step_minutes
        return show_time(read_time(self.start) + minutes + self.clock_gains(minutes))

    def clock_gains(self, minutes: float) -> float:
        """What a change to or from summer time during the session adds to the clock, so many minutes into it."""
        if self._began is None or not 0 < minutes < (self.minutes + DAY) / 2:  # later times stand for earlier ones
            return 0
        return summer_time.clock_gains(self._began, min(minutes, self.minutes))

    @cached_property
    def _began(self) -> float | None:
        if self.progress and self.progress.began is not None:
            return self.progress.began
        return summer_time.moment_of(self.date, read_time(self.start)) if self.date else None

    def span(self, start: float, end: float) -> str:
        return f"{self.clock(start)}–{self.clock(end)}"
