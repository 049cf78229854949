"""Clock times, minutes and steps."""

import math
import re
from fractions import Fraction

from rehabgym_gui.clinic.basics.input_error import InputError, quoted

DAY = 24 * 60
_TIME = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE | re.ASCII)


def read_time(text: str) -> float:
    """Minutes since midnight, from such as `09:30`, `9.30` or `2 pm`."""
    if match := _TIME.fullmatch(text.strip()):
        hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
        if match[4] and 1 <= hours <= 12:
            hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
        if hours < 24 and minutes < 60 and seconds < 60:
            return hours * 60 + minutes + seconds / 60
    raise InputError(f"{quoted(text)} is not a clock time, such as 09:30")


def show_time(minutes: float) -> str:
    """Minutes since midnight as `09:30`, with seconds only if there are any."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60 % 24:02}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def _in_steps(minutes: float, step_minutes: float) -> Fraction:
    # As decimals, or 0.3 minutes would be 2.999… steps of 0.1.
    return Fraction(str(round(minutes, 9))) / Fraction(str(step_minutes))


def steps_up(minutes: float, step_minutes: float) -> int:
    """For exits, minima and the ends of windows."""
    return math.ceil(_in_steps(minutes, step_minutes)) if minutes else 0


def steps_down(minutes: float, step_minutes: float) -> int:
    """For maxima and the starts of windows."""
    return math.floor(_in_steps(minutes, step_minutes))
