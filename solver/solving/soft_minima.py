"""Soft minima: doses that are met as far as the other rules allow, and that never rule a plan out.

In a running session every minimum is soft. So is a skill's `wished_steps`, which also gives way to everyone's share.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.compiling.space import Space
from solver.methods import auto
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.rules import check

Minima = Mapping[tuple[str, str | None], int]
"""Steps, by patient and skill. A skill of None stands for the patient's total."""
_EFFORT_IN_A_RUN, _EFFORT_FOR_WISHED_STEPS = 0.05, 0.3
"""In CP-SAT's deterministic seconds."""


class Hardened(NamedTuple):
    """A problem whose soft minima have become ordinary ones, each lowered to what can be reached."""

    problem: Problem
    plan: Plan | None
    """A valid plan, if one was found on the way."""
    in_full: bool
    """Whether nothing had to give way."""


def with_attainable_minima(problem: Problem, budget: Budget) -> Hardened:
    """For a running session. The staff are stretched if there is no plan otherwise."""
    hard, minima = replace(problem, soft_minima=False), _minima_of(problem)
    if not minima and hard.staff is None:
        return Hardened(hard, None, in_full=True)
    if (plan := _quick_plan(hard, budget)) is not None:
        return Hardened(hard, plan, in_full=True)
    free = _least_stretched(_with_minima(hard, {}), budget)
    plans = [problem.finished, *_plans_nearest_to(minima, free, budget, _EFFORT_IN_A_RUN)]
    return Hardened(_with_minima(free, _reached(problem, minima, plans[-1])), None, in_full=False)


def _least_stretched(problem: Problem, budget: Budget) -> Problem:
    """A plan uses all the hands that it is allowed, so it is allowed no more than it needs."""
    if problem.staff is None:
        return problem
    milder = (problem, replace(problem, set_ups_go_on=True)) if problem.set_ups else (problem,)
    return next((each for each in milder if _quick_plan(each, budget) is not None), replace(problem, stretched=True))


def with_wished_steps(problem: Problem, budget: Budget, known: Iterable[Plan]) -> Hardened:
    """The problem's other rules must be hard. Any of the `known` plans may be a valid one."""
    wished: Minima = {(patient, skill): steps for (patient, skill), steps in problem.wished_minima.items()}
    plans = [plan for plan in known if not check(problem, plan)]
    whole = _raised_to(problem, wished)
    if (plan := _quick_plan(whole, budget.at_most(budget.left / 3), plans)) is not None:
        return Hardened(whole, plan, in_full=True)
    plans += _plans_nearest_to(wished, problem, budget, _EFFORT_FOR_WISHED_STEPS)
    plan = max(plans, key=lambda each: sum(_reached(problem, wished, each).values()), default=None)
    reached = _reached(problem, wished, plan) if plan else {}
    return Hardened(_raised_to(problem, reached), plan, in_full=reached == wished)


def _quick_plan(problem: Problem, budget: Budget, known: Iterable[Plan] = ()) -> Plan | None:
    search = Search(problem, Criterion.total(problem), budget)
    if not any(search.offer(plan) for plan in known):
        auto.find_plan(search, quickly=True)
    return search.best


def _plans_nearest_to(minima: Minima, problem: Problem, budget: Budget, effort: float) -> list[Plan]:
    """Valid plans of the problem, each of which misses fewer steps of the minima than the one before."""
    space = Space(problem, Criterion.total(problem))
    if space.hopeless:
        return []
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    done, shortfalls = _reached(problem, minima, problem.finished), []
    for (patient, skill), steps in minima.items():
        slots = (s for s in space.of_patient[space.patient_index[patient]] if skill in (None, space.slots[s].skill))
        ahead = cp_model.LinearExpr.sum([intervals.choices[s].trained for s in slots])
        shortfalls.append(intervals.model.new_int_var(0, problem.steps, ""))
        intervals.model.add(shortfalls[-1] + ahead >= min(steps, problem.steps) - done[patient, skill])
    intervals.model.minimize(cp_model.LinearExpr.sum(shortfalls))
    plans: list[Plan] = []
    intervals.solve(budget, plans.append, max_deterministic_time=effort)
    return plans


def _reached(problem: Problem, minima: Minima, plan: Plan) -> Minima:
    """Each minimum, or what the plan gives if that is less."""

    def trained(patient: str, skill: str | None) -> int:
        own = (block for block in plan if block.patient == patient and skill in (None, problem.skill_of(block)))
        return sum(map(problem.trained_steps, own))

    return {key: min(steps, trained(*key)) for key, steps in minima.items()}


def _minima_of(problem: Problem) -> Minima:
    minima: dict[tuple[str, str | None], int] = {}
    for patient in problem.patients:
        minima[patient.id, None] = patient.min_steps
        minima |= {(patient.id, name): skill.min_steps for name, skill in patient.skills.items()}
    return {key: steps for key, steps in minima.items() if steps}


def _with_minima(problem: Problem, minima: Minima) -> Problem:
    """The problem with these minima in place of its own."""
    patients = (
        replace(
            patient,
            min_steps=minima.get((patient.id, None), 0),
            skills={
                name: replace(s, min_steps=minima.get((patient.id, name), 0)) for name, s in patient.skills.items()
            },
        )
        for patient in problem.patients
    )
    return replace(problem, patients=tuple(patients))


def _raised_to(problem: Problem, minima: Minima) -> Problem:
    """The problem with these minima beside its own, and without wished steps."""
    own = _minima_of(problem)
    both = {key: max(own.get(key, 0), minima.get(key, 0)) for key in (*own, *minima)}
    return _with_minima(problem.without_wished_minima(), both)
