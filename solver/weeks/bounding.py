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
from solver.weeks.days import Draft
from solver.weeks.ledger import Ledger
from solver.weeks.mixing import Stock

_MOST_ROUNDS = 30
_STEADINESS = 0.5
"""Each round's prices lie this near to the best so far."""


def bound_on_weeks(ledger: Ledger, best: Draft, stock: Stock, budget: Budget) -> float:
    """`best` meets every dose. The bound is infinite if there was no time for one."""
    slopes = ledger.slopes(best.total)
    intercept = float(ledger.gains(best.total).sum() - slopes @ best.total.counted)
    lowest, best_prices, prices = math.inf, None, None
    for _ in range(_MOST_ROUNDS):
        mixed = None if budget.spent() else stock.dose_prices(best, budget)
        if mixed is None or (prices is not None and np.allclose(mixed, prices, rtol=1e-3, atol=0)):
            break
        prices = mixed if best_prices is None else _STEADINESS * best_prices + (1 - _STEADINESS) * mixed
        bound = intercept - float(prices @ ledger.needed) + _bound_on_days(ledger, best, slopes, prices, stock, budget)
        if bound < lowest:
            lowest, best_prices = bound, prices
        if lowest <= best.value + slack(best.value):
            break
    return lowest


def _bound_on_days(ledger: Ledger, best: Draft, slopes: Floats, prices: Floats, stock: Stock, budget: Budget) -> float:
    """Their best plans join the stock, and so mend the next prices."""

    def worth(account: int, steps: Floats, counted: Floats) -> Floats:
        priced: Floats = slopes[account] * counted + prices[account] * steps
        return priced

    total = 0.0
    for day, alike in stock.kinds.items():
        search = day.search(ledger, worth, budget)
        search.offer(best.plans[day])
        if search.space.slots:
            auto.run_briefly(search)
            total += len(alike) * search.bound
            stock.add(day, search.best or ())
    return total
