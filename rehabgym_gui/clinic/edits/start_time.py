"""Moving a session's start, while absences and robots' times out of use keep their clock times."""

from collections.abc import Iterator
from typing import TypeVar

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import DAY, read_time
from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym

_Window = tuple[float, float]
_Named = TypeVar("_Named", bound=Named)


def moved(gym: Gym, start: str) -> Gym:
    if gym.progress:
        raise InputError("The start cannot change while the session runs.")
    later_by = (read_time(start) - read_time(gym.start) + DAY / 2) % DAY - DAY / 2
    if not later_by:
        return gym
    return gym.changed(
        start=start,
        robots=tuple(_with_same_clock_times(robot, later_by) for robot in gym.robots),
        patients=tuple(_with_same_clock_times(patient, later_by) for patient in gym.patients),
    )


def _with_same_clock_times(entry: _Named, later_by: float) -> _Named:
    windows: list[_Window] = []
    for start, end in (part for window in entry.unavailable for part in _shifted(window, later_by)):
        if windows and windows[-1][1] == start:
            start = windows.pop()[0]
        windows.append((start, end))
    return entry.changed(unavailable=tuple(windows))


def _shifted(window: _Window, later_by: float) -> Iterator[_Window]:
    """What now lies before the start goes round the clock to the next day.

    There it binds nothing and reads the same, and it comes back if the start is moved again.
    """
    start, length = window[0] - later_by, window[1] - window[0]
    if length >= DAY:  # for good
        start = max(0, round(start, 6)) if window[0] else 0
        yield start, start + length
        return
    start = round(start % DAY, 6)
    end = round(start + length, 6)
    yield start, min(end, DAY)
    if end > DAY:
        yield 0, round(end - DAY, 6)
