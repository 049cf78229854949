"""Settles the rules that give way, so that a method is handed firm rules only."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from solver.methods.search import Budget
from solver.model.plan import Block, Plan, Share
from solver.model.problem import Problem
from solver.model.result import Result
from solver.solving.minima import attainable
from solver.solving.sharing import Shared, find_share, with_floors
from solver.solving.wishes import granted

_UNPROVEN_SHARE = "There was no time to prove that everyone’s share cannot be larger."


@dataclass(frozen=True)
class Firm:
    """A problem in which minima are attainable, and everyone's share is among them."""

    problem: Problem
    share: Share | None = None
    plan: Plan | None = None
    """A valid plan, if one was found on the way."""
    minima_met: bool = True
    share_proven: bool = True

    def honest(self, result: Result) -> Result:
        """A result for the firm problem, as one for the problem that was asked."""
        if not result.has_plan:
            return result
        result = replace(result, share=self.share)
        if not self.minima_met:
            return replace(result, status="feasible", bound=None)
        if not self.share_proven:  # a larger share would only lower the bound
            return replace(result, status="feasible", message=result.message or _UNPROVEN_SHARE)
        return result


def firmed(
    problem: Problem,
    budget: Budget,
    known: Iterable[Block] | None = None,
    meanwhile: Callable[[Firm], object] | None = None,
) -> Firm:
    """Minima come before the share, and that before wishes. `known` may be a valid plan, and then saves some search.

    Before a long search for a larger share, `meanwhile` is given the best so far.
    """
    if not problem.wishes:
        return _with_share(problem, budget, known, meanwhile)
    start = None if known is None else tuple(known)
    firm = _with_share(problem, budget.at_most(budget.left / 2), start, None)
    plans = [plan for plan in (start, firm.plan) if plan is not None]
    wished = granted(firm.problem, budget.at_most(budget.left / 2), plans)
    return replace(firm, problem=wished.problem, plan=wished.plan, minima_met=firm.minima_met and wished.in_full)


def _with_share(
    problem: Problem, budget: Budget, known: Iterable[Block] | None, meanwhile: Callable[[Firm], object] | None
) -> Firm:
    minima_met = True
    if problem.soft_minima:
        problem, minima_met = attainable(problem, budget.at_most(budget.left / 2))
    if not problem.everyone_steps:
        return Firm(problem, minima_met=minima_met)

    def firm(shared: Shared) -> Firm:
        return Firm(with_floors(problem, shared.share), shared.share, shared.plan, minima_met, shared.proven)

    return firm(find_share(problem, budget, known, lambda shared: meanwhile and meanwhile(firm(shared))))
