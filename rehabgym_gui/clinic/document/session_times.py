"""Clock times and ranges of them, read in the light of the session: in an afternoon, `2:15` is 14:15."""

import re

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.clock import DAY, read_time, readings, show_time
from rehabgym_gui.clinic.document.gym import Gym

Window = tuple[float, float]
"""In minutes from the session's start."""

_EARLIEST_START = 7 * 60
_BETWEEN_WINDOWS = re.compile(r"[,;&+]|\band\b")
_UNTIL = r"(?:[-\u2010-\u2015]+|\b(?:to|until|till|til|before)(?![a-z]))"
_RANGE = re.compile(rf"(?:(?:from|after) ?)?(.*?) ?(?:(?:up )?{_UNTIL}|(?<=[\dm])to(?=\d)) ?(.*)")
_FROM = re.compile(r"(?:from|after|leaves(?: at)?) ?(.+?)(?: on| onwards?)?")
_FOR = re.compile(r"(?:(?:from|at) )?(.+) for (.+)")
_FIRST_OR_LAST = re.compile(r"(?:the )?(first|last) (.+)")
_THROUGHOUT = ("all day", "all session", "today")


def start_time(text: str) -> str:
    """A session's start, in a clinic's day: `2:15` is 14:15, and `930` is 09:30."""
    daytime = [time for time in readings(text) if time >= _EARLIEST_START]
    return show_time(daytime[0] if daytime else read_time(text))


def minutes_into(gym: Gym, text: str) -> float:
    """A clock time as minutes from the session's start. A time shortly before the start is negative."""
    return min(_candidates(gym, text), key=lambda minutes: _distance(gym, (minutes, minutes)))


def windows(gym: Gym, text: str) -> tuple[Window, ...]:
    """Such as `09:00-09:10, 2:45-3:00 pm`, `until 9:45`, `from 9:30` or `9:30 for 15 min`.

    What lies before the start goes round the clock, where it binds nothing and keeps its clock times.
    """
    parts = filter(None, map(str.strip, _BETWEEN_WINDOWS.split(numbers.plain(text).lower())))
    return tuple(window for part in parts for window in _round_the_clock(_window(gym, part)))


def visit(gym: Gym, text: str) -> Window | None:
    """One range, or None for no text. One that the session's start would cut is refused."""
    if len(_BETWEEN_WINDOWS.split(text.strip(" ,;").lower())) > 1:
        raise InputError("A patient has one visit in a session. Enter a gap in it under Away.")
    found = windows(gym, text)
    if found[1:]:
        raise InputError(f"This begins before the session, which starts at {gym.start}. Make that earlier first.")
    if found and found[-1][1] - found[-1][0] >= DAY:
        return found[-1][0], max(gym.minutes, found[-1][0] + 1)
    return found[-1] if found else None


def _candidates(gym: Gym, text: str) -> list[float]:
    ahead = (_real_minutes(gym, (time - read_time(gym.start)) % DAY) for time in readings(text))
    return [round(minutes - DAY if minutes > (gym.minutes + DAY) / 2 else minutes, 6) for minutes in ahead]


def _real_minutes(gym: Gym, by_the_clock: float) -> float:
    """They differ after a change to or from summer time. Of a time that comes twice, the first is meant."""
    if not gym.clock_gains(by_the_clock):
        return by_the_clock
    real = by_the_clock - gym.clock_gains(by_the_clock)
    return real if gym.clock_gains(real) else by_the_clock


def _distance(gym: Gym, window: Window) -> float:
    return max(0, window[0] - gym.minutes, -window[1])


def _window(gym: Gym, text: str) -> Window:
    if text in _THROUGHOUT:
        return 0, DAY
    if match := _FIRST_OR_LAST.fullmatch(text):
        length = _length(match[2])
        return (0, length) if match[1] == "first" else (max(0, gym.minutes - length), gym.minutes)
    if match := _FOR.fullmatch(text):
        start = minutes_into(gym, match[1])
        return start, start + _length(match[2])
    if (match := _RANGE.fullmatch(text)) and any(match.groups()):
        return _range(gym, text, match[1], match[2])
    if match := _FROM.fullmatch(text):
        return _range(gym, text, match[1], "")
    raise InputError(f"{quoted(text)} is not a time range, such as {gym.span(0, min(2, gym.steps))}.")


def _length(text: str) -> float:
    if not 0 < (minutes := numbers.minutes(text)) < DAY:
        raise InputError(f"{quoted(text)} must be more than nothing, and less than a day.")
    return minutes


def _range(gym: Gym, text: str, first: str, last: str) -> Window:
    if last in ("", "end", "the end"):
        start = max(0, minutes_into(gym, first))
        return start, start + DAY  # for good, even if the session is made longer
    if first in ("", "start", "the start"):
        if (end := minutes_into(gym, last)) <= 0:
            raise InputError(f"{quoted(text)} is over before the session starts, at {gym.start}.")
        return 0, end
    # Neither end's half of the day is guessed so that 9:45-9:30 becomes nearly twelve hours.
    is_certain = len(readings(first)) == len(readings(last)) == 1
    longest = DAY * 3 / 4 if is_certain else DAY * 5 / 12
    lengths = ((start, (end - start) % DAY) for start in _candidates(gym, first) for end in _candidates(gym, last))
    possible = [(start, round(start + length, 6)) for start, length in lengths if 0 < length <= longest]
    if not possible:
        raise InputError(f"{quoted(text)} must end after it starts.")
    return min(possible, key=lambda window: _distance(gym, window))


def _round_the_clock(window: Window) -> tuple[Window, ...]:
    start, end = window
    if start >= 0:
        return (window,)
    return ((start + DAY, end + DAY),) if end <= 0 else ((start + DAY, DAY), (0, end))
