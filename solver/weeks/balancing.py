"""The days take turns to re-plan, at prices that rise for each dose that the week misses.

It is the method of multipliers once more, with days in place of patients and doses in place of cells.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.methods import auto
from solver.methods.backends.highs import Floats
from solver.methods.search import Budget
from solver.model.result import slack
from solver.weeks.accounts import Accounts, StepCounts, Worth
from solver.weeks.days import WeekDraft
from solver.weeks.plan_pool import PlanPool

_FIRST_FINE, _HIGHEST_FINE = 0.5, 1000
"""On the last step of a dose that is wholly missed, in units of what a typical step gains."""
_RISE, _DROP = 1.25, 0.4
_PRICE_STEP = 0.5
_ROUNDS_FOR_A_DAY = 12
_PATIENCE_FOR_DOSES, _PATIENCE_FOR_GAIN = 60, 30
"""Passes over the week without a better one, after which each stage ends."""
_TIE = 1e-3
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
        self.best, self._draft = first, first.copy()
        self._typical = float(np.mean([curve.gain(1.0) for curve in accounts.curves] or [0])) or 1.0
        self._prices, self._fine = np.zeros(len(accounts.curves)), _FIRST_FINE
        self.improvements = self._turns = self._idle_passes = 0
        self.pool = PlanPool(accounts, list(first.plans))

    @property
    def meets_doses(self) -> bool:
        return bool((self.best.total.steps >= self._accounts.needed).all())

    def meet_doses(self, budget: Budget) -> None:
        """Or, where that cannot be done, spread the shortfall evenly."""
        while not self.meets_doses and self._idle_passes < _PATIENCE_FOR_DOSES and not budget.spent():
            self._pass(self._accounts.needed, budget)
            if self._fine == _HIGHEST_FINE:
                self._even_out(budget)
                self._prices[:], self._fine = 0, _FIRST_FINE
        self._lower_shortfalls_in_turn(budget)

    def raise_gain(self, budget: Budget) -> None:
        """Without giving less of any dose than the best week does."""
        self._idle_passes = 0
        while self._idle_passes < _PATIENCE_FOR_GAIN and not budget.spent():
            targets = np.minimum(self._accounts.needed, self.best.total.steps)
            if self._pass(targets, budget):
                self._polish(self._draft.copy(), budget, exactly=False)
            elif self._fine == _HIGHEST_FINE:
                self._draft, self._prices[:], self._fine = self.best.copy(), 0, _FIRST_FINE

    def finish(self, budget: Budget) -> None:
        """Put together the best of the day plans met, and make each day the best that it can be beside the others."""
        if not budget.spent():
            self._keep_if_best(self.pool.recombined(self.best, budget.at_most(budget.left / 2)))
        self._polish(self.best.copy(), budget, exactly=True)

    def _pass(self, targets: Floats, budget: Budget) -> bool:
        """Each day re-plans once, and then the prices move. Gives whether the targets were met."""
        draft, fines = self._draft, self._fine * self._typical / self._accounts.dose
        self._idle_passes += 1
        for day in draft.plans:
            worth = partial(self._priced_worth, draft.others(day), targets, fines)
            draft.replan(day, day.search(self._accounts, worth, budget), self._quickly())
            self.pool.add(day, draft.plans[day])
            self._keep_if_best(draft)
        missing = targets - draft.total.steps
        self._prices = np.maximum(0, self._prices + _PRICE_STEP * fines * missing) * (targets > 0)
        met = bool((missing <= 0).all())
        self._fine = self._fine * _DROP if met else min(self._fine * _RISE, _HIGHEST_FINE)
        self._fine = max(self._fine, _FIRST_FINE / 10)
        return met

    def _priced_worth(
        self, others: StepCounts, targets: Floats, fines: Floats, index: int, steps: Floats, counted: Floats
    ) -> Floats:
        missing = targets[index] - others.steps[index] - steps
        cost = np.maximum(0, self._prices[index] + fines[index] * missing) ** 2 / (2 * fines[index])
        worth: Floats = self._gain(others)(index, steps, counted) - cost
        return worth

    def _gain(self, others: StepCounts) -> Worth:
        return lambda index, _, counted: self._accounts.curves[index].gain(others.counted[index] + counted)

    def _even_out(self, budget: Budget) -> None:
        for draft in (self._draft.copy(), self.best.copy()):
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
            before = self._accounts.unevenness(self.best.total)
            for day in self.best.plans:
                draft = self.best.copy()
                others = draft.others(day)
                worth = partial(self._steep_worth, others, float(shares.max()), _LAST_STEEPNESS)
                least = np.where(frozen, draft.total.steps - others.steps, 0)
                draft.replan(day, day.search(self._accounts, worth, budget, least), auto.run_briefly)
                self._keep_if_best(draft)
            frozen[shares.argmax()] = self._accounts.unevenness(self.best.total) == before

    def _steep_worth(
        self, others: StepCounts, largest: float, steepness: int, index: int, steps: Floats, _: Floats
    ) -> Floats:
        share = self._accounts.missing_share(others.steps[index] + steps, index) / largest
        share = np.minimum(share, _HIGHEST_COST ** (1 / steepness))
        worth: Floats = -_HIGHEST_FINE * self._typical * (share**steepness + share / 100)
        return worth

    def _polish(self, draft: WeekDraft, budget: Budget, *, exactly: bool) -> None:
        """Each day has the most gain that keeps the doses."""
        for day in draft.plans:
            others = draft.others(day)
            least = np.minimum(self._accounts.needed, draft.total.steps) - others.steps
            search = day.search(self._accounts, self._gain(others), budget, least)
            draft.replan(day, search, auto.run_briefly if exactly else self._quickly())
            self.pool.add(day, draft.plans[day])
            self._keep_if_best(draft, or_as_good=exactly)

    def _quickly(self) -> Callable[..., None]:
        self._turns += 1
        return partial(auto.negotiate, rounds=_ROUNDS_FOR_A_DAY, seed=self._turns)

    def _keep_if_best(self, draft: WeekDraft, *, or_as_good: bool = False) -> None:
        new, old = (self._accounts.unevenness(each.total) for each in (draft, self.best))
        advantage = (draft.value - self.best.value) / slack(self.best.value)
        if new < old or (new == old and advantage > 1):
            self.best, self._idle_passes, self.improvements = draft.copy(), 0, self.improvements + 1
            self._improved(self.best)
        elif or_as_good and new == old and advantage > -_TIE:  # the same lengths, perhaps with less waiting
            self.best = draft.copy()
