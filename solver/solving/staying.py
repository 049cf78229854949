"""How long a patient can stay on a robot, when the therapist rejects their leaving it."""

from dataclasses import replace
from typing import NamedTuple

from solver.compiling.space import Space
from solver.methods import auto
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.switches import Decision
from solver.solving.soft_rules import with_hard_rules


class Stay(NamedTuple):
    decision: Decision
    plan: Plan
    """A valid plan that keeps it."""


def longest_stay(problem: Problem, stay: Decision, budget: Budget, known: Plan | None = None) -> Stay | None:
    """The `stay` with the latest `until` that keeps every rule, and lowers no minimum and nobody's share.

    None means that not one step more is possible, or that the time ran out before that was known.
    `known` may be a valid plan without the stay, and then saves some search.
    """
    others = tuple(decision for decision in problem.decisions if decision.switch != stay.switch)
    hard = with_hard_rules(replace(problem, decisions=others), budget.at_most(budget.left / 2), known).problem
    longest = None
    shortest, latest = max(stay.switch.leave, problem.now) + 1, _own_limit(hard, stay)
    until = latest  # most often the stay ends at the patient's own limit, or is impossible, so try both ends first
    while shortest <= latest and not budget.stop():
        longer = replace(stay, until=until)
        if (plan := _some_plan(replace(hard, decisions=(*others, longer)), budget)) is not None:
            longest, shortest = Stay(longer, plan), until + 1
        else:
            latest = until - 1
        until = (shortest + latest + 1) // 2 if longest else shortest
    return longest


def _own_limit(problem: Problem, stay: Decision) -> int:
    """The latest end that the block's own rules allow."""
    space = Space(replace(problem, decisions=(*problem.decisions, replace(stay, until=0))), Criterion.total(problem))
    pair = space.patient_index[stay.switch.patient], space.robot_index[stay.switch.source]
    return max((space.slots[s].last_end for s in space.of_pair.get(pair, ())), default=0)


def _some_plan(problem: Problem, budget: Budget) -> Plan | None:
    search = Search(problem, Criterion.total(problem), budget.at_most(budget.left / 2))
    auto.find_plan(search)
    return search.best
