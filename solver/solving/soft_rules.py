"""Turns the soft rules into hard ones, so that a method has to know only hard rules."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from solver.methods.search import Budget
from solver.model.plan import Block, Plan, Share
from solver.model.problem import Problem
from solver.model.result import Result
from solver.solving.sharing import ShareFound, find_share, with_floors
from solver.solving.soft_minima import with_attainable_minima, with_wished_steps

_UNPROVEN_SHARE = "There was no time to prove that everyone’s share cannot be larger."


@dataclass(frozen=True)
class HardProblem:
    """A problem in which minima are attainable, and everyone's share is among them."""

    problem: Problem
    share: Share | None = None
    plan: Plan | None = None
    """A valid plan, if one was found on the way."""
    minima_met: bool = True
    share_proven: bool = True

    def qualified(self, result: Result) -> Result:
        """Turn a result for the hard problem into one for the problem that was asked, with no more than it proves."""
        if not result.has_plan:
            return result
        result = replace(result, share=self.share)
        if not self.minima_met:
            return replace(result, status="feasible", bound=None)
        if not self.share_proven:  # a larger share would only lower the bound
            return replace(result, status="feasible", message=result.message or _UNPROVEN_SHARE)
        return result


def with_hard_rules(
    problem: Problem,
    budget: Budget,
    known: Iterable[Block] | None = None,
    meanwhile: Callable[[HardProblem], object] | None = None,
) -> HardProblem:
    """Minima come before the share, and the share before wished steps. A valid plan in `known` saves some search.

    Before a long search for a larger share, `meanwhile` is given the best so far.
    """
    if not problem.wished_minima:
        return _with_share(problem, budget, known, meanwhile)
    start = None if known is None else tuple(known)
    hard = _with_share(problem, budget.at_most(budget.left / 2), start, None)
    plans = [plan for plan in (start, hard.plan) if plan is not None]
    wished = with_wished_steps(hard.problem, budget.at_most(budget.left / 2), plans)
    return replace(hard, problem=wished.problem, plan=wished.plan, minima_met=hard.minima_met and wished.in_full)


def _with_share(
    problem: Problem, budget: Budget, known: Iterable[Block] | None, meanwhile: Callable[[HardProblem], object] | None
) -> HardProblem:
    minima_met = True
    if problem.soft_minima:
        problem, _, minima_met = with_attainable_minima(problem, budget.at_most(budget.left / 2))
    if not problem.everyone_steps:
        return HardProblem(problem, minima_met=minima_met)

    def hard(shared: ShareFound) -> HardProblem:
        return HardProblem(with_floors(problem, shared.share), shared.share, shared.plan, minima_met, shared.proven)

    return hard(find_share(problem, budget, known, lambda shared: meanwhile and meanwhile(hard(shared))))
