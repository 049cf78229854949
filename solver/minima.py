"""In a running session: the minimum doses that can still be met."""

from collections import Counter
from dataclasses import replace

from ortools.sat.python import cp_model

from solver.methods.auto.greedy import offer_greedy
from solver.methods.intervals import IntervalModel, find_any
from solver.objectives import Goal
from solver.plan import Plan
from solver.problem import Problem
from solver.search import Budget, Search


def attainable(problem: Problem, budget: Budget) -> tuple[Problem, bool]:
    """The problem with firm minima, lowered by as few steps in all as can be found; and whether none was lowered."""
    firm, goal = replace(problem, soft_minima=False), Goal((1.0,) * len(problem.patients))
    search = Search(firm, goal, budget)
    if not any(p.min_steps or any(skill.min_steps for skill in p.skills.values()) for p in problem.patients):
        return firm, True
    if not search.space.hopeless:
        offer_greedy(search)
        if search.best is None:
            find_any(search, max_deterministic_time=0.5)
    if search.best is not None:
        return firm, True
    return _lowered(firm, _nearest(Search(problem, goal, budget))), False


def _nearest(search: Search) -> Plan:
    """A plan with the least total shortfall."""
    space, problem, plans = search.space, search.problem, [search.problem.finished]
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    model, shortfalls = intervals.model, []
    for patient, own in zip(problem.patients, space.of_patient, strict=True):
        for skill, least in ((None, patient.min_steps), *((name, s.min_steps) for name, s in patient.skills.items())):
            if least:
                names = list(patient.skills) if skill is None else [skill]
                slots = [s for s in own if problem.robots[space.slots[s].robot].skill in names]
                done = sum(problem.trained(patient.id, name, problem.steps) for name in names)
                shortfalls.append(model.new_int_var(0, problem.steps, ""))
                model.add(
                    shortfalls[-1] + sum(intervals.choices[s].trained for s in slots)
                    >= min(least, problem.steps) - done
                )
    model.minimize(cp_model.LinearExpr.sum(shortfalls))
    intervals.solve(search.budget, plans.append, max_deterministic_time=0.05)
    return plans[-1]


def _lowered(problem: Problem, plan: Plan) -> Problem:
    got: Counter[tuple[str, str | None]] = Counter()
    for block in plan:
        got[block.patient, None] += block.steps
        got[block.patient, problem.robot[block.robot].skill] += block.steps
    patients = (
        replace(
            p,
            min_steps=min(p.min_steps, got[p.id, None]),
            skills={name: replace(s, min_steps=min(s.min_steps, got[p.id, name])) for name, s in p.skills.items()},
        )
        for p in problem.patients
    )
    return replace(problem, patients=tuple(patients))
