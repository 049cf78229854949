"""Rule 13: when a patient is in the gym, and the appointments among which a plan may choose."""

import math
from collections.abc import Iterable

from solver.model.plan import Block, Window, by_patient
from solver.model.problem import Problem

Appointment = tuple[float, float]
"""When a patient comes and leaves, in steps that need not be whole."""
_ROUNDING = 1e-9


def whole_steps(problem: Problem, times: Appointment) -> Window:
    """The session's steps that lie wholly between two times."""
    begin = min(math.ceil(times[0] - _ROUNDING), problem.steps)
    return begin, max(begin, min(math.floor(times[1] + _ROUNDING), problem.steps))


def visit_of(problem: Problem, patient: str) -> Window:
    return whole_steps(problem, problem.patient[patient].visit or (0, problem.steps))


def appointments_open(problem: Problem, patient: str) -> list[Appointment]:
    """The appointments that a patient with `visit_steps` can have, earliest first. Each holds what they have begun."""
    who, every = problem.patient[patient], problem.appointments_every
    assert who.visit_steps is not None
    comes, leaves = who.visit or (0, problem.steps)
    latest = leaves - who.visit_steps
    starts = (every * math.floor(min(step, latest) / every + _ROUNDING) for step in range(problem.steps))
    times = ((_tidy(at), _tidy(at + who.visit_steps)) for at in dict.fromkeys(starts) if at >= comes - _ROUNDING)
    so_far = _held_so_far(problem, patient)
    return [each for each in times if _covers(whole_steps(problem, each), so_far)]


def visit_options(problem: Problem, patient: str) -> list[Window]:
    """The windows of which one must hold all that the patient has ahead. None lies inside another."""
    if problem.patient[patient].visit_steps is None:
        return [visit_of(problem, patient)]
    windows = (whole_steps(problem, each) for each in appointments_open(problem, patient))
    widest: list[Window] = []
    for window in sorted(windows, key=lambda each: (each[0], -each[1])):
        if not widest or window[1] > widest[-1][1]:
            widest.append(window)
    return widest or [(0, 0)]


def fits_in(problem: Problem, window: Window, blocks: Iterable[Block]) -> bool:
    """Whether a window has all the session's steps that the blocks hold from `now` on."""
    held = (problem.held(block) for block in blocks if block.end > problem.now)
    return _covers(window, ((max(begin, problem.now), min(end, problem.steps)) for begin, end in held))


def appointments_of(problem: Problem, plan: Iterable[Block]) -> dict[str, Appointment]:
    """A plan's appointment for each patient with `visit_steps` who can have one.

    Of those that hold the patient's blocks, it is one that ends within the session, with the least wait on arrival.
    """
    choosing = [patient.id for patient in problem.patients if patient.visit_steps is not None]
    blocks_of, chosen = by_patient(plan) if choosing else {}, {}
    for patient in choosing:
        blocks, times = blocks_of.get(patient, ()), appointments_open(problem, patient)
        if fitting := [each for each in times if fits_in(problem, whole_steps(problem, each), blocks)]:
            inside = [each for each in fitting if each[1] <= problem.steps]
            chosen[patient] = inside[-1] if inside and blocks else fitting[0]
    return chosen


def _held_so_far(problem: Problem, patient: str) -> list[Window]:
    held = [problem.held(fact.block) for fact in problem.facts if fact.block.patient == patient]
    held += [(problem.now - 1, problem.now) for set_up in problem.set_ups if set_up.patient == patient]
    return [(max(begin, 0), min(end, problem.now)) for begin, end in held]


def _covers(window: Window, others: Iterable[Window]) -> bool:
    return all(window[0] <= begin and end <= window[1] for begin, end in others if begin < end)


def _tidy(steps: float) -> float:
    return round(steps) if abs(steps - round(steps)) < _ROUNDING else steps
