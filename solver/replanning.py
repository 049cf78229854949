"""Calm re-planning: after a change, move only what is worth moving."""

from collections.abc import Callable
from dataclasses import replace

from solver.plan import Plan
from solver.problem import Problem
from solver.result import Result, slack
from solver.search import Budget, Search
from solver.solving import carry_out, explained, goal_of, load, with_attainable_minima

_LEAST_THRESHOLD = 1e-3
"""Even with no threshold, a tie is no reason to move a block."""


def replan(
    problem: Problem, previous: Plan, threshold: float, budget: Budget, report: Callable[[Result], None] | None = None
) -> Result:
    """The best plan when each block of `previous` that moves costs `threshold`. It carries no bound."""
    run = load("auto")
    problem, _ = with_attainable_minima(problem, budget)
    goal, _ = goal_of(problem, run, budget)
    calm = replace(goal, keep=frozenset(previous) - set(problem.finished), bonus=max(threshold, _LEAST_THRESHOLD))
    search = Search(problem, calm, budget, report and (lambda result: report(_unproven(result))))
    search.offer(previous)
    carry_out(search, run)
    return explained(problem, _unproven(search.result()), budget)


def _unproven(result: Result) -> Result:
    return replace(result, status="feasible", bound=None) if result.has_plan else result


def judged(calm: Result, free: Result) -> Result:
    """A calm plan, with what a free solve of the same problem proves about it."""
    if free.bound is None or calm.objective is None:
        return calm
    proven = free.bound <= calm.objective + slack(calm.objective)
    return replace(calm, status="optimal" if proven else "feasible", bound=max(free.bound, calm.objective))
