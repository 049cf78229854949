"""What a printout says about its session and its own age."""

import datetime

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports.timetable import Timetable


def heading(gym: Gym, now: datetime.datetime) -> str:
    """A gym without a date may be for any day, so the day of printing is named as such."""
    group, times = gym.group or "Session plan", gym.span(0, gym.steps)
    return f"{group}, {_day(gym.date)}, {times}" if gym.date else f"{group}, {times}, printed {_day(now)}"


def draft_mark(table: Timetable) -> str:
    """In two lines, which leaves the heading room for one."""
    return table.draft_mark().replace(" not reviewed", "\nnot reviewed")


def printed_at(now: datetime.datetime) -> str:
    """Tells two printouts of one session apart."""
    return f"Printed {_day(now)} at {now:%H:%M}."


def _day(date: datetime.date) -> str:
    return f"{date:%a} {date.day} {date:%b %Y}"
