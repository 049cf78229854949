"""Values as people type them into a field or paste them from a spreadsheet."""

import math
import re

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.clock import DAY, read_time
from rehabgym_gui.clinic.document.gym import Gym

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GOAL_WITH_HOURS = re.compile(r"(\S+)\s+(?:in|after)\s+([\d.,]+)\s*(?:h|hours?)?", re.IGNORECASE)


def number(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    plain = text.strip().replace("−", "-")
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain.replace(",", "."))):
        return value
    raise InputError(f"{quoted(text.strip())} is not a number." if plain else "A number is needed here.")


def optional(text: str) -> float | None:
    return number(text) if text.strip() else None


def goal(text: str) -> tuple[float, float | None]:
    """A score, and its hours if it is typed as `30 in 10 h`."""
    if match := _GOAL_WITH_HOURS.fullmatch(text.strip()):
        return number(match[1]), number(match[2])
    return number(text), None


def shown(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def name(text: str) -> str:
    if not text.strip():
        raise InputError("A name is needed here.")
    return " ".join(text.split())


def minutes_into(gym: Gym, text: str) -> float:
    """A clock time as minutes from the session's start. A time shortly before the start is negative."""
    minutes = (read_time(text) - read_time(gym.start)) % DAY
    return round(minutes - DAY if minutes > (gym.minutes + DAY) / 2 else minutes, 6)


def windows(gym: Gym, text: str) -> tuple[tuple[float, float], ...]:
    """Clock ranges such as `09:00-09:10, 09:40-10:00`, as minutes from the start."""
    found = []
    for part in filter(str.strip, re.split("[,;]", text)):
        ends = re.split(r"[-–—]|\bto\b", part)
        if len(ends) != 2:
            raise InputError(f"{quoted(part.strip())} is not a time range, such as {gym.span(0, min(2, gym.steps))}.")
        start, end = (minutes_into(gym, each) for each in ends)
        if end <= max(start, 0):
            raise InputError(f"{quoted(part.strip())} must end after it starts, and after {gym.start}.")
        found.append((max(start, 0), end))
    return tuple(found)
