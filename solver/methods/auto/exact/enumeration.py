"""Settles a small region outright, by trying every plan of the itineraries that could still win."""

from typing import NamedTuple

import numpy as np

from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.kernels import combining, listing
from solver.methods.auto.kernels.arrays import NONE, PLENTY
from solver.methods.auto.kernels.combining import WORD, Lists, SecantError, Stack
from solver.methods.auto.kernels.pricing import ROUNDING, Itineraries
from solver.methods.backends.highs import Floats, Ints

_MOST_ITINERARIES = 4_000
_WORK = 1_000_000
"""Tests of whether an itinerary fits. This many take about as long as the column generation for one region."""
_MOST_PEOPLE = 64
"""For one block. Each takes a bit of a mask."""


class Enumerated(NamedTuple):
    itineraries: Ints | None
    """The best plan found within the allowance."""
    proven: bool


class Enumerator:
    def __init__(self, pricer: Pricer) -> None:
        self._pricer, tables = pricer, pricer.tables
        self._found, self._reduced_costs = pricer.room(_MOST_ITINERARIES), np.empty(_MOST_ITINERARIES)
        self._trail = np.zeros(self._found.itineraries.shape[1] + 1, listing.TRAIL_FIELDS)
        most_taken = np.zeros(len(tables.capacity), np.int64)
        np.maximum.at(most_taken, tables.spans["row"].ravel(), tables.spans["amount"].ravel())
        self._limited = tables.capacity < PLENTY
        bits = (most_taken[:, None] * self._limited).ravel()
        self._first_bit = np.cumsum(bits) - bits
        self._cells = np.zeros(self._limited.sum(), combining.CELL_FIELDS)
        self._cells["bits"], self._cells["first_bit"] = (
            bits[self._limited.ravel()],
            self._first_bit[self._limited.ravel()],
        )
        self._cell_of_bit = np.repeat(np.arange(len(self._cells)), self._cells["bits"])

    @classmethod
    def of(cls, pricer: Pricer) -> "Enumerator | None":
        """None if the masks would be too long."""
        return cls(pricer) if pricer.tables.price_rows["amount"].max() <= _MOST_PEOPLE else None

    def enumerate(self, prices: Floats, allowance: float, margin: float) -> Enumerated:
        """After `bound_at(prices)`: the best plan within `allowance` of that bound, but for `margin`."""
        pricer = self._pricer
        if ROUNDING * allowance > margin:  # plans could not be told apart finely enough
            return Enumerated(None, False)
        arguments = (
            pricer.tables,
            pricer.graph,
            pricer.subproblems,
            allowance,
            self._trail,
            self._found,
            self._reduced_costs,
        )
        count = listing.list_near_best(*arguments)
        if count == listing.TOO_MANY:
            return Enumerated(None, False)
        order = np.lexsort((self._reduced_costs[:count], self._found.patients[:count]))
        found, patients = Itineraries(*(column[order] for column in self._found)), len(pricer.tables.patients)
        if len(np.unique(found.patients)) < patients:  # rounding has lost someone's best
            return Enumerated(None, False)
        self._cells["price"] = prices[self._limited]
        lists = Lists(
            self._masks(found), self._reduced_costs[order], pricer.gains[found.states], self._cells, self._cell_of_bit
        )
        means = pricer.region.means
        secant_error = SecantError(pricer.tables.penalty * patients, means.centre, means.radius)
        outcome, best = np.array([(_WORK, allowance)], combining.OUTCOME_FIELDS), np.full(patients, NONE)
        combining.combine(lists, self._stack(found, lists), secant_error, margin, outcome, best)
        return Enumerated(None if best[0] == NONE else found.itineraries[best], bool(outcome["work_left"][0] > 0))

    def _masks(self, found: Itineraries) -> Ints:
        masks = np.zeros((len(found.states), len(self._cell_of_bit) // WORD + 1), np.int64)
        combining.fill_masks(
            self._pricer.tables, found.itineraries, self._first_bit.reshape(self._limited.shape), masks
        )
        return masks

    def _stack(self, found: Itineraries, lists: Lists) -> Stack:
        patients, (count, words) = len(self._pricer.tables.patients), lists.masks.shape
        stack = Stack(
            levels=np.zeros(patients + 1, combining.LEVEL_FIELDS),
            candidates=np.empty((patients + 1, count), np.int64),
            ranges=np.empty((patients + 1, patients, 2), np.int64),
            left=np.empty((patients + 1, len(self._cells)), np.int64),
            blocked=np.empty(words, np.int64),
            union=np.empty(words, np.int64),
            wanted=np.empty(len(self._cells), np.int64),
        )
        bounds = np.searchsorted(found.patients, np.arange(patients + 1))
        stack.candidates[0], stack.left[0] = np.arange(count), self._pricer.tables.capacity[self._limited]
        stack.ranges[0, :, 0], stack.ranges[0, :, 1] = bounds[:-1], bounds[1:]
        first = int(np.diff(bounds).argmin())
        least = lists.reduced_costs[bounds[:-1]]
        stack.levels["patient"][0], stack.levels["least_to_come"][0] = first, least.sum() - least[first]
        return stack
