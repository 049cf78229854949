"""Good plans for a gym of any size, without a proof. This steers `kernels/negotiating.py`.

While cells are overloaded, the fine for that rises. Once a plan is valid, it drops, and the plan loosens again.
"""

import math

import numpy as np

from solver.methods.auto.greedy import completed
from solver.methods.auto.kernels.arrays import NEVER, OPTION, START, Graph
from solver.methods.auto.kernels.negotiating import TALLY_FIELDS, TOTAL_FIELDS, Talks, Terms, negotiate
from solver.methods.auto.scoreboard import Scoreboard
from solver.methods.backends.highs import Floats

_CHOICES, _STATES, _EDGES = 600, 600, 5000
"""The most for one patient's turn. Beyond that they are offered a sample of their options."""
_SWEEPS = 4
"""In a round, which has one fine."""

# In units of what a typical step of training is worth.
_FIRST_FINE, _FIRM_FINE, _HIGHEST_FINE = 0.03, 3, 1000
_MOST_REGRET = 1
_SHORT_SESSION = 48
"""Longer sessions have so many lengths that fewer of them need be offered."""

_FIRST_RISE, _LEAST_RISE, _CALMING = 0.1, 0.015, 0.8
"""The fine rises by this share in a round. After each valid plan it rises more slowly, which gives better plans."""
_DROP = 0.5
_PRICE_STEP, _NOISE = 0.3, 1.2
"""As shares of the fine."""


class Negotiation:
    """It goes on from where it left off, beginning with the search's best plan."""

    def __init__(self, board: Scoreboard, seed: int) -> None:
        self._board, options = board, board.options
        space, menu = options.space, options.menu
        patients, cells = len(menu.patients), menu.capacity.shape
        self._graph = Graph.empty(_CHOICES, _STATES, _EDGES, cells[1])
        self._talks = Talks(
            itineraries=options.blank_itineraries(patients),
            best_itineraries=options.blank_itineraries(patients),
            totals=np.zeros(patients, TOTAL_FIELDS),
            tally=np.zeros(1, TALLY_FIELDS),
            load=np.zeros(cells, dtype=np.int64),
            prices=np.zeros(cells),
            running_prices=np.zeros((len(menu.quotes), cells[1])),
            task_bits=np.zeros(len(menu.tasks), dtype=np.int64),
            stretch=options.blank_itineraries(1)[0],
        )
        self._talks.totals["shortfall"] = 1  # until each patient has had a turn, and been counted
        self._talks.tally["random"], self._talks.tally["best"] = seed, NEVER
        steps_of_training = max(1, space.steps - space.problem.now) * min(patients, len(space.of_robot))
        self._typical = max(board.bound, 0) / steps_of_training or 1.0
        self._most_regret = self._typical * _MOST_REGRET * min(1.0, math.sqrt(_SHORT_SESSION / space.steps))
        self._guide: Floats | None = None
        self._fine, self._rise = _FIRST_FINE, _FIRST_RISE
        self._seat_best_plan()

    def _seat_best_plan(self) -> None:
        options, talks = self._board.options, self._talks
        counts = [0] * len(talks.itineraries)
        for slot, start, steps in self._board.search.best_placements:
            option = int(options.offsets[slot]) + options.space.slots[slot].lengths.index(steps)
            patient = options.space.slots[slot].patient
            talks.itineraries[patient, counts[patient], [OPTION, START]] = option, start
            counts[patient] += 1
            for row, begin, end, amount, _ in options.menu.spans[option].tolist():
                talks.load[row, start + begin : start + end] += amount

    def run(self, guide: Floats, rounds: int) -> None:
        """Negotiate from these prices, or go on if they are the same as before."""
        budget = self._board.budget
        if self._guide is None and self._board.search.best is not None and not self._board.over():
            self._sweep(Terms(_HIGHEST_FINE * self._typical, 0.0, 0.0, self._most_regret), 1)  # take up what is free
        if guide is not self._guide:
            self._guide, self._fine, self._rise = guide, _FIRST_FINE, _FIRST_RISE
            self._talks.prices[:] = guide
        for _ in range(rounds):
            if self._board.over():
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
        return self._sweep(Terms(fine, fine * _PRICE_STEP, fine * _NOISE, self._most_regret), _SWEEPS)

    def _sweep(self, terms: Terms, sweeps: int) -> bool:
        """Gives whether a valid plan was met."""
        board, tally = self._board, self._talks.tally[0]
        best, valid_plans = tally["best"], tally["valid_plans"]
        negotiate(board.options.menu, self._graph, self._talks, terms, sweeps)
        if tally["best"] > max(best, board.floor):
            board.offer(self._talks.best_itineraries)
        return bool(tally["valid_plans"] > valid_plans)

    def _offer_what_fits(self) -> None:
        search, options = self._board.search, self._board.options
        wanted = sorted(options.placements(self._talks.itineraries), key=lambda placement: placement.start)
        search.offer(search.space.plan(completed(search, wanted, search.space.steps)))
