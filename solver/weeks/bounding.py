"""A bound on every week that meets its doses.

Each curve lies below its tangent, and each dose can be given a price. The days then no longer affect each other,
and their own bounds add up.
"""

import math

import numpy as np

from solver.methods import auto
from solver.methods.backends.highs import Floats
from solver.methods.search import Budget
from solver.model.result import slack
from solver.weeks.accounts import Accounts, dose_credits
from solver.weeks.days import WeekDraft
from solver.weeks.plan_pool import PlanPool

_MOST_ROUNDS = 30
_SMOOTHING = 0.5
"""Each round's prices lie this near to the best so far."""
_FOR_PRICES = 0.6
"""Of the time. The rest is for a closer bound on each day, at the best prices."""
_NODES = (0, 15, 200)
"""For each day's tree. The next effort is taken up when the prices no longer move."""


class WeekBound:
    """The lowest bound so far, which `lower` improves."""

    def __init__(self, accounts: Accounts, pool: PlanPool) -> None:
        self._accounts, self._pool = accounts, pool
        self.value = math.inf
        self._best_prices: Floats | None = None
        self._effort = 0

    def lower(self, best: WeekDraft, budget: Budget) -> None:
        """Find prices by column generation over the pool's day plans. `best` meets every dose."""
        pricing, previous = budget.at_most(_FOR_PRICES * budget.left), None
        for _ in range(_MOST_ROUNDS):
            mixed = None if pricing.spent() or self.proves(best) else self._pool.dose_prices(best, pricing)
            if mixed is None:
                break
            has_stalled = previous is not None and np.allclose(mixed, previous, rtol=1e-3, atol=0)
            if has_stalled and self._effort == len(_NODES) - 1:
                break
            self._effort, previous = self._effort + has_stalled, mixed
            steadied = mixed if has_stalled or self._best_prices is None else self._best_prices
            self._try(best, _SMOOTHING * steadied + (1 - _SMOOTHING) * mixed, _NODES[self._effort], budget)
        if self._best_prices is not None and not self.proves(best) and not budget.spent():
            self._try(best, self._best_prices, _NODES[-1], budget)

    def proves(self, week: WeekDraft) -> bool:
        return self.value <= week.value + slack(week.value)

    def _try(self, best: WeekDraft, prices: Floats, nodes: int, budget: Budget) -> None:
        bound = self._bound_at(best, prices, nodes, budget)
        if bound < self.value:
            self.value, self._best_prices = bound, prices

    def _bound_at(self, best: WeekDraft, prices: Floats, nodes: int, budget: Budget) -> float:
        """The curves are taken along their tangents at the best week. The days' best plans join the pool."""
        slopes = self._accounts.slopes(best.total)
        accounts, prices = self._accounts, prices * (self._accounts.needed > 0)

        def worth(account: int, steps: Floats, counted: Floats) -> Floats:
            credits = dose_credits(steps, accounts.needed[account])
            priced: Floats = slopes[account] * counted + prices[:, account] @ credits
            return priced

        total = float(accounts.gains(best.total).sum() - slopes @ best.total.counted - prices.sum())
        for done, (day, alike) in enumerate(self._pool.kinds.items()):
            search = day.search(accounts, worth, budget.at_most(budget.left / (len(self._pool.kinds) - done)))
            search.offer(best.plans[day])
            if search.space.slots:
                auto.run_briefly(search, nodes)
                total += len(alike) * search.bound
                self._pool.add(day, search.best or ())
        return total
