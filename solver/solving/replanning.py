"""Calm re-planning: after a change, move only what is worth moving."""

from collections.abc import Callable
from dataclasses import replace

from solver.methods.search import Budget, Search
from solver.model.plan import Block, Plan
from solver.model.problem import Problem
from solver.model.result import Result, slack
from solver.model.rules import check
from solver.model.yardstick import typical_gain
from solver.solving.firming import firmed
from solver.solving.session import carry_out, explained, goal_of, load

_NEIGHBOURS = 7
_LEAST_THRESHOLD = 1e-4
"""Of the gym's typical gain. Even with no threshold, a tie is no reason to move a block."""


def replan(
    problem: Problem, previous: Plan, threshold: float, budget: Budget, report: Callable[[Result], None] | None = None
) -> Result:
    """The best plan when each block of `previous` that moves costs `threshold`. It carries no bound."""
    run = load("auto")
    firm = firmed(problem, budget, previous)
    problem = firm.problem
    goal, _ = goal_of(firm.without_floors, run, budget)

    def unproven(result: Result) -> Result:
        return replace(result, status="feasible", bound=None, share=firm.share) if result.has_plan else result

    bonus = max(threshold, _LEAST_THRESHOLD * typical_gain(problem))
    calm = replace(goal, keep=frozenset(previous) - set(problem.finished), bonus=bonus)
    search = Search(problem, calm, budget, report and (lambda result: report(unproven(result))))
    search.offer(previous)
    if search.best is None and len(problem.patients) > _NEIGHBOURS:
        # On a large gym the annealer would start afresh, so first mend the plan exactly, close to the change.
        nearby = Search(_frozen_far_away(problem, previous), calm, budget.at_most(budget.left / 2))
        carry_out(nearby, run)
        if nearby.best is not None:
            search.offer(nearby.best)
    if firm.plan is not None:
        search.offer(firm.plan)
    carry_out(search, run)
    return explained(problem, unproven(search.result()), budget)


def _frozen_far_away(problem: Problem, previous: Plan) -> Problem:
    """The problem with all pinned but the blocks of the patients that the change hits, and their nearest neighbours."""
    known = [block for block in previous if block.patient in problem.patient and block.robot in problem.robot]
    wanted = dict.fromkeys((*known, *problem.pins))
    hit = {
        name for broken in check(problem, wanted) for name in (broken.rule.patient, *(b.patient for b in broken.blocks))
    }
    theirs = [block for block in wanted if block.patient in hit]

    def distance(block: Block) -> int:
        gaps = (max(block.start - other.end, other.start - block.end) for other in theirs if other.robot == block.robot)
        return min(gaps, default=problem.steps)

    free = list(dict.fromkeys([*hit, *(block.patient for block in sorted(known, key=distance))]))[
        : max(len(hit), _NEIGHBOURS)
    ]
    return replace(problem, pins=(*problem.pins, *(block for block in known if block.patient not in free)))


def judged(calm: Result, free: Result) -> Result:
    """A calm plan, with what a free solve of the same problem proves about it."""
    if free.bound is None or calm.objective is None or free.share != calm.share:
        return calm
    share_proven = free.status == "optimal" or not free.share
    proven = share_proven and free.bound <= calm.objective + slack(calm.objective)
    return replace(calm, status="optimal" if proven else "feasible", bound=max(free.bound, calm.objective))
