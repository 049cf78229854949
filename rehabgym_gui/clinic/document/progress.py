"""What a gym document holds about a running session."""

import datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from rehabgym_gui.clinic.document.clock import read_time, show_time
from rehabgym_gui.clinic.document.entries import MANY, Amount, Count, Entry, Name, Number
from rehabgym_gui.clinic.document.note import Note
from solver.model.plan import Block, Fact, SetUp

ClockTime = Annotated[str, AfterValidator(lambda text: show_time(read_time(text)))]


class Observation(Entry):
    """A score seen during the session, in its scale's points."""

    patient: Name
    skill: Name
    minutes: Amount
    """Trained in that skill today, by then."""
    score: Amount


class Trained(Entry):
    """The minutes that a patient trained one skill on one robot."""

    patient: Name
    robot: Name
    skill: Name
    minutes: Amount


class Done(Entry):
    """What was recorded at Finish. A file takes it along to other records."""

    date: datetime.date
    training: Annotated[tuple[Trained, ...], MANY] = ()


class Progress(Entry):
    """A running session."""

    now: Count = 0
    """The first step that is still open to planning."""
    facts: Annotated[tuple[Fact, ...], MANY] = ()
    set_ups: Annotated[tuple[SetUp, ...], MANY] = ()
    minutes: Annotated[Number, Field(ge=-1e6, le=1e6)] = 0
    """Into the session, when the clock was last started or stopped."""
    since: Annotated[Number, Field(ge=0, le=1e11)] | None = None
    """When it was started, in seconds since 1970; or None while it is paused."""
    began: Annotated[Number, Field(ge=-1e6, le=1e11)] | None = None
    """When the session's start was, in seconds since 1970. It tells on which side of a clock change that lies."""
    planned: Annotated[tuple[Block, ...], MANY] = ()
    """The plan that the session began with."""
    planned_start: ClockTime | None = None
    """Kept if the session began at another time."""
    staff_at_start: Count | None = None
    """Kept once a helper arrives or leaves."""
    scores: Annotated[tuple[Observation, ...], MANY] = ()
    notes: Annotated[dict[Name, Note], MANY] = Field(default_factory=dict)
    """By patient. Finishing moves them to the records."""
    recorded: bool = False
    """Whether it has been finished into the records."""
