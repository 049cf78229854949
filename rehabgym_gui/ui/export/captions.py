"""The captions of a printout, which name its session and the time when it was printed."""

import datetime

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports.timetable import Timetable


def heading(gym: Gym, now: datetime.datetime) -> str:
    """Return the heading.

    A gym without a date may be for any day, so the date shown is labelled as that of printing.
    """
    group, times = gym.group or "Session plan", gym.span(0, gym.steps)
    return f"{group}, {_day(gym.date)}, {times}" if gym.date else f"{group}, {times}, printed {_day(now)}"


def draft_mark(table: Timetable) -> str:
    """Return the draft mark in two lines, so that the heading beside it fits on one."""
    return table.draft_mark(separator="\n")


def printed_at(now: datetime.datetime) -> str:
    """Return the time of printing, which tells two printouts of one session apart."""
    return f"Printed {_day(now)} at {now:%H:%M}."


def _day(date: datetime.date) -> str:
    return f"{date:%a} {date.day} {date:%b %Y}"
