"""Calm re-planning: after a change, move only what is worth moving."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from solver.methods import auto
from solver.methods.search import Budget, Search
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result, slack
from solver.model.yardstick import typical_gain
from solver.solving.session import explained, goal_of, load, run_method
from solver.solving.soft_rules import with_hard_rules

_LEAST_THRESHOLD = 1e-4
"""Of the gym's typical gain. Even with no threshold, a tie is no reason to move a block."""


def replan(
    problem: Problem,
    previous: Plan,
    threshold: float,
    budget: Budget,
    report: Callable[[Result], None] | None = None,
    known: Plan | None = None,
) -> Result:
    """The best plan when each block of `previous` that moves costs `threshold`. It carries no bound.

    Someone is waiting, so the search may end within about one such cost of the best.
    `known` may be a valid plan, and then saves some search.
    """
    load("auto")
    hard = with_hard_rules(problem, budget, previous if known is None else known)
    goal, _ = goal_of(problem, budget)
    problem = hard.problem

    def unproven(result: Result) -> Result:
        return replace(result, status="feasible", bound=None, share=hard.share) if result.has_plan else result

    bonus = max(threshold, _LEAST_THRESHOLD * typical_gain(problem))
    calm = replace(goal, keep=frozenset(previous) - set(problem.finished), bonus=bonus)
    search = Search(problem, calm, budget, report and (lambda result: report(unproven(result))))
    search.offer(previous)
    if hard.plan is not None:
        search.offer(hard.plan)
    run_method(search, partial(auto.run, tolerance=bonus))
    return explained(problem, unproven(search.result()), budget)


def judged(calm: Result, free: Result) -> Result:
    """A calm plan, with what a free solve of the same problem proves about it."""
    if free.bound is None or calm.objective is None or free.share != calm.share:
        return calm
    share_proven = free.status == "optimal" or not free.share
    proven = share_proven and free.bound <= calm.objective + slack(calm.objective)
    return replace(calm, status="optimal" if proven else "feasible", bound=max(free.bound, calm.objective))
