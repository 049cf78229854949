"""Finds good plans for a gym of any size, without a proof. It steers `kernels/negotiating.py`.

The fine is the penalty parameter of an augmented Lagrangian. It rises while cells are overloaded. It drops once the
plan is valid, so that the search can move on.
"""

import math

import numpy as np

from solver.methods.auto.greedy import completed
from solver.methods.auto.kernels.arrays import NEVER, OPTION, START, Graph
from solver.methods.auto.kernels.negotiating import (
    TALLY_FIELDS,
    TOTAL_FIELDS,
    NegotiationState,
    SweepSettings,
    negotiate,
)
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.backends.highs import Floats

_CHOICES, _STATES, _EDGES = 600, 600, 5000
"""The most for one patient's turn. Beyond that they are offered a sample of their options."""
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
_PRICE_STEP, _NOISE = 0.3, 1.2
"""As shares of the fine."""


class Negotiation:
    """It goes on from where it left off, beginning with the search's best plan."""

    def __init__(self, scaled: ScaledSearch, seed: int) -> None:
        self._scaled, options = scaled, scaled.options
        space, tables = options.space, options.tables
        patients, cells = len(tables.patients), tables.capacity.shape
        self._graph = Graph.empty(_CHOICES, _STATES, _EDGES, cells[1])
        self._current = NegotiationState(
            itineraries=options.blank_itineraries(patients),
            best_itineraries=options.blank_itineraries(patients),
            totals=np.zeros(patients, TOTAL_FIELDS),
            tally=np.zeros(1, TALLY_FIELDS),
            load=np.zeros(cells, dtype=np.int64),
            prices=np.zeros(cells),
            running_prices=np.zeros((len(tables.price_rows), cells[1])),
            task_bits=np.zeros(len(tables.tasks), dtype=np.int64),
            stretch=options.blank_itineraries(1)[0],
        )
        self._current.totals["shortfall"] = 1  # until each patient has had a turn, and been counted
        self._current.tally["random"], self._current.tally["best"] = seed, NEVER
        steps_of_training = max(1, space.steps - space.problem.now) * min(patients, len(space.of_robot))
        self._typical = max(scaled.bound, 0) / steps_of_training or 1.0
        self._most_reduced_cost = self._typical * _MOST_REDUCED_COST * min(1.0, math.sqrt(_SHORT_SESSION / space.steps))
        self._guide: Floats | None = None
        self._fine, self._rise = _FIRST_FINE, _FIRST_RISE
        self._seat_best_plan()

    def _seat_best_plan(self) -> None:
        options, current = self._scaled.options, self._current
        counts = [0] * len(current.itineraries)
        for slot, start, steps in self._scaled.search.best_placements:
            option = int(options.offsets[slot]) + options.space.slots[slot].lengths.index(steps)
            patient = options.space.slots[slot].patient
            current.itineraries[patient, counts[patient], [OPTION, START]] = option, start
            counts[patient] += 1
            for row, begin, end, amount, _ in options.tables.spans[option].tolist():
                current.load[row, start + begin : start + end] += amount

    def run(self, guide: Floats, rounds: int) -> None:
        """Negotiate from these prices, or go on if they are the same as before."""
        budget = self._scaled.budget
        if self._guide is None and self._scaled.search.best is not None and not self._scaled.over():
            self._sweep(
                SweepSettings(_HIGHEST_FINE * self._typical, 0.0, 0.0, self._most_reduced_cost), 1
            )  # take up what is free
        if guide is not self._guide:
            self._guide, self._fine, self._rise = guide, _FIRST_FINE, _FIRST_RISE
            self._current.prices[:] = guide
        for _ in range(rounds):
            if self._scaled.over():
                return
            began = budget.elapsed
            if self._round():
                self._fine *= _DROP
                self._rise = max(self._rise * _CALMING, _LEAST_RISE)
                continue
            rounds_left = budget.left / max(budget.elapsed - began, 1e-9)
            if rounds_left < 2:
                self._offer_what_fits()
                return
            hurry = (_FIRM_FINE / self._fine) ** (1 / (rounds_left - 1))  # so as to end on a valid plan
            self._fine = min(self._fine * max(1 + self._rise, hurry), _HIGHEST_FINE)

    def _round(self) -> bool:
        fine = self._fine * self._typical
        return self._sweep(SweepSettings(fine, fine * _PRICE_STEP, fine * _NOISE, self._most_reduced_cost), _SWEEPS)

    def _sweep(self, settings: SweepSettings, sweeps: int) -> bool:
        """Gives whether a valid plan was met."""
        scaled, tally = self._scaled, self._current.tally[0]
        best, valid_plans = tally["best"], tally["valid_plans"]
        negotiate(scaled.options.tables, self._graph, self._current, settings, sweeps)
        if tally["best"] > max(best, scaled.floor):
            scaled.offer(self._current.best_itineraries)
        return bool(tally["valid_plans"] > valid_plans)

    def _offer_what_fits(self) -> None:
        search, options = self._scaled.search, self._scaled.options
        wanted = sorted(options.placements(self._current.itineraries), key=lambda placement: placement.start)
        search.offer(search.space.plan(completed(search, wanted, search.space.steps)))
