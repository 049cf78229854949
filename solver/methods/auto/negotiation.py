"""Finds good plans for a gym of any size, without a proof.

The fine is the penalty parameter of an augmented Lagrangian. It rises while cells are overloaded. It drops once the
plan is valid, so that the search can move on.
"""

import math

from solver.methods.auto.greedy import completed
from solver.methods.auto.negotiator import Negotiator
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.backends.highs import Floats

_SWEEPS = 4
"""In a round, which has one fine."""

# In units of what a typical step of training is worth.
_FIRST_FINE, _FIRM_FINE, _HIGHEST_FINE = 0.03, 3, 1000
_MOST_REDUCED_COST = 1
_SHORT_SESSION = 48
"""Longer sessions have so many lengths that fewer of them need be offered."""

_FIRST_RISE, _LEAST_RISE, _CALMING = 0.1, 0.015, 0.8
"""The fine rises by this share in a round. After each valid plan it rises more slowly, which gives better plans."""
_DROP = 0.5
_PRICE_STEP, _PRICE_STEP_TO_FIND_A_PLAN = 0.3, 1.0
"""As shares of the fine. Prices that move faster reach a valid plan sooner, but a poorer one."""


class Negotiation:
    """It goes on from where it left off, beginning with the search's best plan."""

    def __init__(self, scaled: ScaledSearch, seed: int) -> None:
        self._scaled, space = scaled, scaled.options.space
        price_step = _PRICE_STEP_TO_FIND_A_PLAN if scaled.search.best is None else _PRICE_STEP
        self._negotiator = Negotiator(scaled.options, seed, scaled.search.best_placements, price_step)
        self._current = self._negotiator.current
        self._typical = scaled.typical
        self._most_reduced_cost = self._typical * _MOST_REDUCED_COST * min(1.0, math.sqrt(_SHORT_SESSION / space.steps))
        self._guide: Floats | None = None
        self._fine, self._rise = _FIRST_FINE, _FIRST_RISE

    def fill_free_cells(self) -> None:
        """Each patient takes the best of what the others leave free in a valid plan."""
        self._sweep(_HIGHEST_FINE, 1, steady=True)

    def run(self, guide: Floats, rounds: int, *, briefly: bool = False) -> None:
        """Negotiate from these prices, or go on if they are the same as before.

        `briefly` raises the fine fast enough to make a valid plan likely within the rounds.
        """
        budget = self._scaled.budget
        if guide is not self._guide:
            self._guide, self._fine, self._rise = guide, _FIRST_FINE, _FIRST_RISE
            self._current.prices[:] = guide
            if briefly:
                self._rise = max(self._rise, (_FIRM_FINE / _FIRST_FINE) ** (1 / rounds) - 1)
        for _ in range(rounds):
            if self._scaled.over():
                return
            began = budget.elapsed
            if self._sweep(self._fine, _SWEEPS):
                self._fine *= _DROP
                self._rise = max(self._rise * _CALMING, _LEAST_RISE)
                continue
            rounds_left = budget.left / max(budget.elapsed - began, 1e-9)
            if rounds_left < 2:
                self._offer_what_fits()
                return
            hurry = (_FIRM_FINE / self._fine) ** (1 / (rounds_left - 1))  # so as to end on a valid plan
            self._fine = min(self._fine * max(1 + self._rise, hurry), _HIGHEST_FINE)

    def _sweep(self, fine: float, sweeps: int, *, steady: bool = False) -> bool:
        """Gives whether a valid plan was met."""
        scaled, tally = self._scaled, self._current.tally[0]
        best, valid_plans = tally["best"], tally["valid_plans"]
        self._negotiator.sweep(fine * self._typical, sweeps, self._most_reduced_cost, steady=steady)
        if tally["best"] > max(best, scaled.floor):
            scaled.offer(self._current.best_itineraries)
        return bool(tally["valid_plans"] > valid_plans)

    def _offer_what_fits(self) -> None:
        search, options = self._scaled.search, self._scaled.options
        wanted = sorted(options.placements(self._current.itineraries), key=lambda placement: placement.start)
        search.offer(search.space.plan(completed(search, wanted, search.space.steps)))
