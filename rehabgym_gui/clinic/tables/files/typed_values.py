"""Parses what is typed into fields and grids, and formats the values that they show."""

import datetime
import re

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.basics.numbers import hours, minutes, number
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.tables.files import dates

__all__ = ["goal", "hours", "minutes", "name", "number", "onset", "optional", "optional_minutes", "score", "shown"]

GOAL_WITH_HOURS = re.compile(r"(.+?) (?:in|after) (.+)", re.IGNORECASE)


def optional(text: str) -> float | None:
    return number(text) if text.strip() else None


def optional_minutes(text: str) -> float | None:
    return minutes(text) if text.strip() else None


def score(text: str, scale: Scale) -> float:
    """Parse a score in the scale's points. A score written out of another top score is refused, not converted."""
    written = numbers.score(text)
    if written.top is not None and written.top != scale.max:
        raise InputError(
            f"{quoted(text.strip())} is out of {written.top:g}, but the scale here is {scale.label}."
            " Type the score on that scale, or change the scale."
        )
    return written.value


def goal(text: str, scale: Scale) -> tuple[float, float | None]:
    """Parse a goal. Return its score, and its hours if it is typed as `30 in 10 h`."""
    if match := GOAL_WITH_HOURS.fullmatch(numbers.plain(text)):
        return score(match[1], scale), hours(match[2])
    return score(text, scale), None


def past_date(text: str) -> datetime.date:
    if (day := dates.read(text)) > datetime.date.today():
        raise InputError(f"The date {day} has not come yet.")
    return day


def onset(text: str) -> datetime.date | None:
    return past_date(text) if text.strip() else None


def shown(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def name(text: str) -> str:
    if not text.strip():
        raise InputError("A name is needed here.")
    return " ".join(text.split())
