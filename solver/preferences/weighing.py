"""Turns preferences into costs. Their unit is a minute of training, so they weigh the same at any pace and step."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from solver.model.breaks import training_cap
from solver.model.participants import Costs, Patient
from solver.model.problem import Problem
from solver.preferences.preference import Preference

_REFERENCE_MINUTES = 30
"""A minute of training is measured over a block of this length, which tiring leaves as it is."""
_KEPT_OFF_MINUTES = 60
"""For each block on the robot: more than a usual block gains."""
_PUT_ON_MINUTES = 30
"""For going without the robot: enough to make room for a block on it."""
_LENGTH_MINUTES = 2
"""For each minute too many or too few: more than that minute gains."""
_ROUNDING = 1e-9


def gain_of_a_minute(problem: Problem, step_minutes: float) -> float:
    """What the average patient gains in a minute of their best skill."""
    gains = [gain for patient in problem.patients if (gain := _own_gain(problem, patient, step_minutes))]
    return fmean(gains) if gains else 0.0


def worth_in_minutes(problem: Problem, gain: float, step_minutes: float) -> float:
    """A gain as minutes of training. A loss counts as none."""
    minute = gain_of_a_minute(problem, step_minutes)
    return round(max(0.0, gain) / minute, 2) if minute else 0.0


def weighed(
    problem: Problem, preferences: Sequence[Preference], step_minutes: float, switch_minutes: float = 0
) -> Problem:
    """The problem with the costs of these preferences. A switch costs at least `switch_minutes`."""
    if not preferences and not switch_minutes:
        return problem
    minute = gain_of_a_minute(problem, step_minutes)
    learnt = (each.minutes * each.strength for each in preferences if each.kind == "switch")

    def with_costs(patient: Patient) -> Patient:
        own = [each for each in preferences if each.patient == patient.id]
        unit = max(minute, _own_gain(problem, patient, step_minutes)) if own else 0
        return replace(patient, costs=_costs(patient, own, unit, step_minutes)) if own else patient

    patients = tuple(map(with_costs, problem.patients))
    return replace(problem, patients=patients, switch_cost=minute * max([switch_minutes, *learnt]))


def _own_gain(problem: Problem, patient: Patient, step_minutes: float) -> float:
    trained = {skill for robot in problem.robots for skill in robot.trains}
    curves = (skill.curve for name, skill in patient.skills.items() if name in trained)
    return max((curve.gain(_REFERENCE_MINUTES / step_minutes) for curve in curves), default=0.0) / _REFERENCE_MINUTES


def _costs(patient: Patient, preferences: Sequence[Preference], minute: float, step_minutes: float) -> Costs:
    """A limit comes first: a robot to avoid is not missed, and no block is wished longer than it may be."""
    costs = Costs()
    for each in preferences:
        unit, steps = minute * each.strength, each.minutes / step_minutes
        for_a_step = _LENGTH_MINUTES * unit * step_minutes
        if each.kind == "keep_off":
            costs = replace(costs, on_robot={**costs.on_robot, each.robot: _KEPT_OFF_MINUTES * unit})
        elif each.kind == "put_on" and each.robot not in patient.avoid:
            costs = replace(costs, without_robot={**costs.without_robot, each.robot: _PUT_ON_MINUTES * unit})
        elif each.kind == "at_most":
            costs = replace(costs, most_steps=math.ceil(steps - _ROUNDING), step_over=for_a_step)
        elif each.kind == "at_least":
            limits = (limit for limit in (training_cap(patient), patient.max_steps) if limit is not None)
            costs = replace(costs, least_steps=min([math.floor(steps + _ROUNDING), *limits]), step_under=for_a_step)
    return costs
