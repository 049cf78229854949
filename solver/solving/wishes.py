"""Wishes, such as one day's part of a week's doses: minima that give way to every rule, and to everyone's share."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.methods import auto
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Budget, Search
from solver.model.objectives import Goal
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.rules import check

Steps = Mapping[tuple[str, str], int]
"""By patient and skill."""
_EFFORT = 0.3
"""In CP-SAT's deterministic seconds."""


class Granted(NamedTuple):
    problem: Problem
    """With the wishes as ordinary minima, as far as `plan` meets them."""
    plan: Plan | None
    in_full: bool


def granted(problem: Problem, budget: Budget, known: Iterable[Plan]) -> Granted:
    """The problem's own rules must be firm. Any of the `known` plans may be a valid one."""
    valid = [plan for plan in known if not check(problem, plan)]
    whole = _with_minima(problem, problem.wishes)
    search = Search(whole, Goal.total(whole), budget.at_most(budget.left / 3))
    if not any(search.offer(plan) for plan in valid):
        auto.find_plan(search, quickly=True)
    if search.best is not None:
        return Granted(whole, search.best, in_full=True)
    plans = valid + _nearest(problem, budget)
    plan = max(plans, key=lambda each: sum(_given(problem, each).values()), default=None)
    given = _given(problem, plan) if plan else {}
    return Granted(_with_minima(problem, given), plan, in_full=given == problem.wishes)


def _given(problem: Problem, plan: Plan) -> Steps:
    trained: Counter[tuple[str, str]] = Counter()
    for block in plan:
        trained[block.patient, problem.skill_of(block)] += problem.trained_steps(block)
    return {key: min(steps, trained[key]) for key, steps in problem.wishes.items()}


def _with_minima(problem: Problem, least: Steps) -> Problem:
    patients = []
    for patient in problem.patients:
        skills = {
            name: replace(skill, min_steps=max(skill.min_steps, least.get((patient.id, name), 0)), wished_steps=0)
            for name, skill in patient.skills.items()
        }
        patients.append(replace(patient, skills=skills))
    return replace(problem, patients=tuple(patients))


def _nearest(problem: Problem, budget: Budget) -> list[Plan]:
    """Plans that miss ever fewer of the wished steps."""
    space = Search(problem, Goal.total(problem), budget).space
    plans: list[Plan] = []
    if space.hopeless:
        return plans
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    ahead: dict[tuple[str, str], list[cp_model.LinearExprT]] = {key: [] for key in problem.wishes}
    for patient, slots in zip(problem.patients, space.of_patient, strict=True):
        for s in slots:
            if (key := (patient.id, space.slots[s].skill)) in ahead:
                ahead[key].append(intervals.choices[s].trained)
    missed = []
    for (who, skill), steps in problem.wishes.items():
        missed.append(intervals.model.new_int_var(0, problem.steps, ""))
        left = min(steps, problem.steps) - problem.trained(who, skill, problem.steps)
        intervals.model.add(missed[-1] + cp_model.LinearExpr.sum(ahead[who, skill]) >= left)
    intervals.model.minimize(cp_model.LinearExpr.sum(missed))
    intervals.solve(budget, plans.append, max_deterministic_time=_EFFORT)
    return plans
