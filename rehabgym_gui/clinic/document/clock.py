"""Clock times, minutes and steps."""

import math
import re
from fractions import Fraction
from functools import lru_cache

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.basics.numbers import plain

DAY = 24 * 60
_TIME = re.compile(
    r"(?P<hours>\d{1,2})(?:(?:[:.]| ?h ?| )?(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?)?"
    r" ?(?:(?P<half>[ap])(?:\.? ?m)?\.?|h|hrs|o['’]clock)?",
    re.IGNORECASE | re.ASCII,
)
_NAMED_TIMES = {"noon": DAY // 2, "midday": DAY // 2, "midnight": 0, "24:00": 0}


def readings(text: str) -> tuple[float, ...]:
    """The minutes since midnight that a clock time may mean, with the 24-hour clock's reading first.

    `09:30`, `14.15` and `2 pm` have one reading. `930` and `2:15` have two, twelve hours apart.
    """
    written = plain(text).lower()
    if written in _NAMED_TIMES:
        return (_NAMED_TIMES[written],)
    match = _TIME.fullmatch(written)
    if not match or (hours := int(match["hours"])) >= 24 or (hours > 12 and match["half"] == "a"):
        raise InputError(f"{quoted(text.strip())} is not a clock time, such as 09:30")
    past_the_hour = int(match["minutes"] or 0) + int(match["seconds"] or 0) / 60
    if match["half"] and 1 <= hours <= 12:
        return (60 * (hours % 12 + (12 if match["half"] == "p" else 0)) + past_the_hour,)
    time = 60 * hours + past_the_hour
    return (time,) if hours > 12 or written.startswith("0") else (time, (time + DAY / 2) % DAY)


def read_time(text: str) -> float:
    """Minutes since midnight, by the 24-hour clock unless the text says am or pm."""
    return readings(text)[0]


def show_time(minutes: float) -> str:
    """Minutes since midnight as `09:30`, with seconds only if there are any."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60 % 24:02}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


@lru_cache(maxsize=1024)
def _in_steps(minutes: float, step_minutes: float) -> Fraction:
    # As decimals, or 0.3 minutes would be 2.999… steps of 0.1.
    return Fraction(str(round(minutes, 9))) / Fraction(str(step_minutes))


def steps_up(minutes: float, step_minutes: float) -> int:
    """For exits, minima and the ends of windows."""
    return math.ceil(_in_steps(minutes, step_minutes)) if minutes else 0


def steps_down(minutes: float, step_minutes: float) -> int:
    """For maxima and the starts of windows."""
    return math.floor(_in_steps(minutes, step_minutes))
