"""Notices when a patient's times have changed since their slip was printed on this computer.

The settings hold only digests, since they are not encrypted.
"""

import hashlib

from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek, WeekDay
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.state.settings import settings


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _key(week: GroupWeek) -> str:
    return f"slips/{_digest(week.group.id, week.first_day)}"


def _line(week: GroupWeek, day: WeekDay, who: str) -> str:
    return _digest(who, day.date, week_sheet.stints(week, day, who), week_sheet.own_times(day, who))


def note_printed(week: GroupWeek) -> None:
    settings().setValue(_key(week), " ".join(_line(week, day, who) for day in week.days for who in week.labels))


def any_printed() -> bool:
    """Where none ever was, there is no need to read a week."""
    return "slips" in settings().childGroups()


def reminder(week: GroupWeek) -> str:
    """Name those who need a new slip, or return nothing. It waits until the days to come are planned."""
    printed = set(str(settings().value(_key(week), "")).split())
    days = [day for day in week.days if not day.is_over and (day.is_coming or day.session is None)]
    changed = [label for who, label in week.labels.items() if any(_line(week, d, who) not in printed for d in days)]
    if not printed or not changed or any(day.is_coming and not (day.table and day.table.current) for day in days):
        return ""
    whose = "everyone" if len(changed) == len(week.labels) > 1 else words.listing(changed)
    return f"Print new slips for {whose}: their times have changed."
