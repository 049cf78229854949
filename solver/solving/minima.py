"""In a running session: the minimum doses that can still be met, and whether the staff still suffice."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ortools.sat.python import cp_model

from solver.methods import auto
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Budget, Search
from solver.model.objectives import Goal
from solver.model.plan import Plan
from solver.model.problem import Problem

_LOWERING_EFFORT = 0.05
"""In CP-SAT's deterministic seconds."""


def attainable(problem: Problem, budget: Budget) -> tuple[Problem, bool]:
    """The problem with firm minima, lowered by as few steps in all as can be found; and whether nothing gave way."""
    firm = replace(problem, soft_minima=False)
    without_minima = _lowered(firm, ())
    if (without_minima == firm and firm.staff is None) or _has_plan(firm, budget):
        return firm, True
    if firm.staff is not None and not _has_plan(without_minima, budget):
        firm, without_minima = replace(firm, stretched=True), replace(without_minima, stretched=True)
    return _lowered(firm, _nearest(firm, Search(without_minima, Goal.total(firm), budget))), False


def _has_plan(problem: Problem, budget: Budget) -> bool:
    search = Search(problem, Goal.total(problem), budget)
    auto.find_plan(search, quickly=True)
    return search.best is not None


def _minima(problem: Problem) -> Iterator[tuple[int, str | None, int]]:
    """Each minimum, as the patient's index, its skill or None for their total, and its steps."""
    for index, patient in enumerate(problem.patients):
        if patient.min_steps:
            yield index, None, patient.min_steps
        yield from ((index, name, skill.min_steps) for name, skill in patient.skills.items() if skill.min_steps)


def _nearest(problem: Problem, without_minima: Search) -> Plan:
    """A plan with the least total shortfall."""
    space, plans = without_minima.space, [problem.finished]
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    model, shortfalls = intervals.model, []
    for index, skill, least in _minima(problem):
        slots = [s for s in space.of_patient[index] if skill in (None, space.slots[s].skill)]
        own = (block for block in problem.finished if block.patient == problem.patients[index].id)
        done = sum(problem.trained_steps(block) for block in own if skill in (None, problem.skill_of(block)))
        shortfalls.append(model.new_int_var(0, problem.steps, ""))
        ahead = sum(intervals.choices[s].trained for s in slots)
        model.add(shortfalls[-1] + ahead >= min(least, problem.steps) - done)
    model.minimize(cp_model.LinearExpr.sum(shortfalls))
    intervals.solve(without_minima.budget, plans.append, max_deterministic_time=_LOWERING_EFFORT)
    return plans[-1]


def _lowered(problem: Problem, plan: Plan) -> Problem:
    """The problem with no minimum above what the plan gives."""
    got: Counter[tuple[str, str | None]] = Counter()
    for block in plan:
        got[block.patient, None] += problem.trained_steps(block)
        got[block.patient, problem.skill_of(block)] += problem.trained_steps(block)
    patients = (
        replace(
            p,
            min_steps=min(p.min_steps, got[p.id, None]),
            skills={name: replace(s, min_steps=min(s.min_steps, got[p.id, name])) for name, s in p.skills.items()},
        )
        for p in problem.patients
    )
    return replace(problem, patients=tuple(patients))
