"""Moving a session's start, while appointments, absences and times out of use keep their clock times."""

from collections.abc import Iterator

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import DAY, read_time
from rehabgym_gui.clinic.document.gym import Gym

_Window = tuple[float, float]


def moved(gym: Gym, start: str) -> Gym:
    if gym.progress:
        raise InputError("The start cannot change while the session runs.")
    later_by = minutes_between(gym.start, start)
    if not later_by:
        return gym
    patients = (each.changed(visit=visit_at(gym, start, each.visit)) for each in gym.patients)
    return gym.changed(
        start=start,
        staff_away=staff_away_at(gym, start),
        robots=tuple(robot.changed(unavailable=_all_shifted(robot.unavailable, later_by)) for robot in gym.robots),
        patients=tuple(each.changed(unavailable=_all_shifted(each.unavailable, later_by)) for each in patients),
    )


def minutes_between(earlier: str, later: str) -> float:
    return (read_time(later) - read_time(earlier) + DAY / 2) % DAY - DAY / 2


def visit_at(gym: Gym, start: str, visit: _Window | None) -> _Window | None:
    """One of the gym's visits, counted from another start."""
    later_by = _shift_of_the_routine(gym, start)
    if visit is None or not later_by:
        return visit
    comes = (visit[0] - later_by) % DAY
    leaves = comes + visit[1] - visit[0]
    is_cut_by_the_start = comes < DAY < leaves and visit[1] - visit[0] < DAY
    return (0, round(leaves - DAY, 6)) if is_cut_by_the_start else (round(comes, 6), round(leaves, 6))


def staff_away_at(gym: Gym, start: str) -> tuple[_Window, ...]:
    """The staff's absences, counted from another start."""
    later_by = _shift_of_the_routine(gym, start)
    return _all_shifted(gym.staff_away, later_by) if later_by else gym.staff_away


def _shift_of_the_routine(gym: Gym, start: str) -> float:
    """A session that moves clear of its old hours takes its appointments and the staff's breaks along."""
    later_by = minutes_between(gym.start, start)
    return later_by if abs(later_by) < gym.minutes or gym.progress else 0


def _all_shifted(old: tuple[_Window, ...], later_by: float) -> tuple[_Window, ...]:
    windows: list[_Window] = []
    for start, end in (part for window in old for part in _shifted(window, later_by)):
        if windows and windows[-1][1] == start:
            start = windows.pop()[0]
        windows.append((start, end))
    return tuple(windows)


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
