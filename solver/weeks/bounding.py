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
from solver.weeks.accounts import Accounts
from solver.weeks.days import WeekDraft
from solver.weeks.plan_pool import PlanPool

_MOST_ROUNDS = 30
_SMOOTHING = 0.5
"""Each round's prices lie this near to the best so far."""


def bound_on_weeks(accounts: Accounts, best: WeekDraft, pool: PlanPool, budget: Budget) -> float:
    """`best` meets every dose. The bound is infinite if there was no time for one."""
    slopes = accounts.slopes(best.total)
    intercept = float(accounts.gains(best.total).sum() - slopes @ best.total.counted)
    lowest, best_prices, prices = math.inf, None, None
    for _ in range(_MOST_ROUNDS):
        mixed = None if budget.spent() else pool.dose_prices(best, budget)
        if mixed is None or (prices is not None and np.allclose(mixed, prices, rtol=1e-3, atol=0)):
            break
        prices = mixed if best_prices is None else _SMOOTHING * best_prices + (1 - _SMOOTHING) * mixed
        bound = (
            intercept - float(prices @ accounts.needed) + _bound_on_days(accounts, best, slopes, prices, pool, budget)
        )
        if bound < lowest:
            lowest, best_prices = bound, prices
        if lowest <= best.value + slack(best.value):
            break
    return lowest


def _bound_on_days(
    accounts: Accounts, best: WeekDraft, slopes: Floats, prices: Floats, pool: PlanPool, budget: Budget
) -> float:
    """The days' best plans join the pool, which improves the next prices."""

    def worth(account: int, steps: Floats, counted: Floats) -> Floats:
        priced: Floats = slopes[account] * counted + prices[account] * steps
        return priced

    total = 0.0
    for day, alike in pool.kinds.items():
        search = day.search(accounts, worth, budget)
        search.offer(best.plans[day])
        if search.space.slots:
            auto.run_briefly(search)
            total += len(alike) * search.bound
            pool.add(day, search.best or ())
    return total
