"""The robots and patients that other sessions hold, which a gym plans around."""

from collections.abc import Sequence
from dataclasses import replace

from rehabgym_gui.clinic.document.clock import steps_down, steps_up
from rehabgym_gui.clinic.document.entries import Entry, Text, Window
from solver import Problem


class Booking(Entry):
    """A time in which another session holds one of this gym's robots, or else one of its patients."""

    robot: Text = ""
    patient: Text = ""
    times: Window
    by: Text = ""
    """What the other session is called."""

    def steps(self, step_minutes: float) -> tuple[int, int]:
        return steps_down(self.times[0], step_minutes), steps_up(self.times[1], step_minutes)


def as_absences(problem: Problem, bookings: Sequence[Booking], step_minutes: float) -> Problem:
    """To the solver, whatever is booked elsewhere is unavailable."""

    def taken(*, robot: str = "", patient: str = "") -> list[tuple[int, int]]:
        return [each.steps(step_minutes) for each in bookings if (each.robot, each.patient) == (robot, patient)]

    if not bookings:
        return problem
    robots = (replace(each, unavailable=(*each.unavailable, *taken(robot=each.id))) for each in problem.robots)
    patients = (replace(each, unavailable=(*each.unavailable, *taken(patient=each.id))) for each in problem.patients)
    return replace(problem, robots=tuple(robots), patients=tuple(patients))
