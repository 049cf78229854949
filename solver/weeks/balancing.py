"""Looks for the best week: first for one that meets the doses, or misses them evenly, and then for more gain."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.methods import auto
from solver.methods.auto.kernels.arrays import Flags
from solver.methods.backends.highs import Floats
from solver.methods.search import Budget
from solver.model.result import slack
from solver.model.rules import check
from solver.weeks.accounts import Accounts, StepCounts, Worth
from solver.weeks.days import Day, WeekDraft
from solver.weeks.negotiating import WeekNegotiation
from solver.weeks.plan_pool import PlanPool

_PATIENCE_FOR_DOSES, _PATIENCE_FOR_GAIN = 4, 60
"""Negotiated weeks without a better one, after which each stage ends."""
_TIE = 1e-3
_SHORTFALL_WEIGHT = 1000
"""In typical steps of gain: the cost of the largest missing share."""
_STEEPNESS = 6
"""A missing share counts to this power while shortfalls are evened out, so the largest counts most by far."""
_LAST_STEEPNESS = 48
"""A step of a very large dose is a small share of it, and needs this to outweigh a step of a small dose."""
_HIGHEST_COST = 64
"""Of a missing share, where the largest costs 1."""


class Balancing:
    """Keeps the best week met: that with the most even shortfall, and of those the one with the most gain."""

    def __init__(self, accounts: Accounts, first: WeekDraft, improved: Callable[[WeekDraft], object]) -> None:
        self._accounts, self._improved = accounts, improved
        self.best, self._negotiation = first, WeekNegotiation(accounts, first)
        self.improvements = self._idle_weeks = 0
        self.pool = PlanPool(accounts, list(first.plans))

    @property
    def meets_doses(self) -> bool:
        return bool((self.best.total.steps >= self._accounts.needed).all())

    def meet_doses(self, budget: Budget) -> None:
        """Or, where that cannot be done, spread the shortfall evenly."""
        while not self.meets_doses and self._idle_weeks < _PATIENCE_FOR_DOSES and not budget.spent():
            draft = self._negotiate(self._accounts.needed, budget)
            if not self.meets_doses:
                self._even_out(draft or self.best, budget)
        self._lower_shortfalls_in_turn(budget)

    def raise_gain(self, budget: Budget) -> None:
        """Without giving less of any dose than the best week does."""
        self._idle_weeks = 0
        while self._idle_weeks < _PATIENCE_FOR_GAIN and not budget.spent():
            self._negotiate(np.minimum(self._accounts.needed, self.best.total.steps), budget)

    def finish(self, budget: Budget) -> None:
        """Put together the best of the day plans met, and make each day the best that it can be beside the others."""
        if not budget.spent():
            self._keep_if_best(self.pool.recombined(self.best, budget.at_most(budget.left / 2)))
        self._polish(self.best.copy(), budget)

    def _negotiate(self, targets: Floats, budget: Budget) -> WeekDraft | None:
        self._idle_weeks += 1
        if draft := self._negotiation.next_week(targets, budget):
            for day, plan in draft.plans.items():
                self.pool.add(day, plan)
            self._keep_if_best(draft)
        return draft

    def _gain(self, others: StepCounts) -> Worth:
        return lambda index, _, counted: self._accounts.curves[index].gain(others.counted[index] + counted)

    def _even_out(self, negotiated: WeekDraft, budget: Budget) -> None:
        for draft in (negotiated.copy(), self.best.copy()):
            for day in draft.plans:
                largest = max(self._accounts.unevenness(draft.total), default=0) or 1.0
                worth = partial(self._steep_worth, draft.others(day), largest, _STEEPNESS)
                draft.replan(day, day.search(self._accounts, worth, budget), auto.run_briefly)
                self._keep_if_best(draft)

    def _lower_shortfalls_in_turn(self, budget: Budget) -> None:
        """The largest missing share is lowered as far as it goes, and is then frozen while the next is."""
        frozen = np.zeros(len(self._accounts.curves), dtype=bool)
        while not budget.spent():
            shares = np.where(frozen, 0, self._accounts.missing_share(self.best.total.steps))
            if not shares.any():
                return
            worst = int(shares.argmax())
            frozen[worst] = not any(self._lower_shortfall(worst, day, frozen, budget) for day in self.best.plans)

    def _lower_shortfall(self, account: int, day: Day, frozen: Flags, budget: Budget) -> bool:
        """Give an account more on one day. Others may give way, if they stay better off. Gives whether that worked."""
        draft, accounts = self.best.copy(), self._accounts
        steps, others = draft.total.steps, draft.others(day)
        largest = float(accounts.missing_share(steps)[account])
        least = np.where(frozen, steps, np.minimum(steps, accounts.steps_to_miss_less_than(largest)))
        least[account] = steps[account] + 1
        worth = partial(self._steep_worth, others, largest, _LAST_STEEPNESS)
        search = day.search(accounts, worth, budget, least - others.steps)
        auto.find_plan(search, quickly=True)
        if search.best is not None:
            draft.replan(day, search, auto.run_briefly)
            self._keep_if_best(draft)
        return bool(self.best.total.steps[account] > steps[account])

    def _steep_worth(
        self, others: StepCounts, largest: float, steepness: int, index: int, steps: Floats, _: Floats
    ) -> Floats:
        share = self._accounts.missing_share(others.steps[index] + steps, index) / largest
        share = np.minimum(share, _HIGHEST_COST ** (1 / steepness))
        worth: Floats = -_SHORTFALL_WEIGHT * self._accounts.typical_gain * (share**steepness + share / 100)
        return worth

    def _polish(self, draft: WeekDraft, budget: Budget) -> None:
        """Give each day the most gain that keeps the doses."""
        for day in draft.plans:
            others = draft.others(day)
            least = np.minimum(self._accounts.needed, draft.total.steps) - others.steps
            draft.replan(day, day.search(self._accounts, self._gain(others), budget, least), auto.run_briefly)
            self.pool.add(day, draft.plans[day])
            self._keep_if_best(draft, or_as_good=True)

    def _keep_if_best(self, draft: WeekDraft, *, or_as_good: bool = False) -> None:
        """`or_as_good` lets in the same lengths, which may have less waiting. Every day has to pass the checker."""
        new, old = (self._accounts.unevenness(each.total) for each in (draft, self.best))
        advantage = (draft.value - self.best.value) / slack(self.best.value)
        is_better = new < old or (new == old and advantage > 1)
        if not is_better and not (or_as_good and new == old and advantage > -_TIE):
            return
        if any(plan != self.best.plans[day] and check(day.problem, plan) for day, plan in draft.plans.items()):
            return
        self.best = draft.copy()
        if is_better:
            self._idle_weeks, self.improvements = 0, self.improvements + 1
            self._improved(self.best)
