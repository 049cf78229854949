"""Holds the state of `kernels/negotiating.py` for one session, and runs it at a given fine."""

import math
from collections.abc import Iterable

import numpy as np

from solver.compiling.slot import Placement
from solver.methods.auto.kernels.arrays import NEVER, OPTION, START, Graph
from solver.methods.auto.kernels.negotiating import (
    TALLY_FIELDS,
    TOTAL_FIELDS,
    NegotiationState,
    SweepSettings,
    negotiate,
)
from solver.methods.auto.options import Options

_CHOICES, _STATES, _EDGES = 600, 600, 5000
"""The most for one patient's turn. Beyond that they are offered a sample of their options."""
_NOISE = 1.2
"""As a share of the fine."""


class Negotiator:
    """Its plan may overload cells. It begins with the given placements. `price_step` is a share of the fine."""

    def __init__(self, options: Options, seed: int, placements: Iterable[Placement], price_step: float) -> None:
        self._price_step = price_step
        self.options, tables = options, options.tables
        patients, cells = len(tables.patients), tables.capacity.shape
        self._graph = Graph.empty(_CHOICES, _STATES, _EDGES, cells[1])
        self.current = NegotiationState(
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
        self.current.totals["shortfall"] = 1  # until each patient has had a turn, and been counted
        self.current.tally["random"], self.current.tally["best"] = seed, NEVER
        self._seat(placements)

    def _seat(self, placements: Iterable[Placement]) -> None:
        options, current = self.options, self.current
        counts = [0] * len(current.itineraries)
        for slot, start, steps in placements:
            option = int(options.offsets[slot]) + options.space.slots[slot].lengths.index(steps)
            patient = options.space.slots[slot].patient
            current.itineraries[patient, counts[patient], [OPTION, START]] = option, start
            counts[patient] += 1
            for row, begin, end, amount, _ in options.tables.spans[option].tolist():
                current.load[row, start + begin : start + end] += amount

    @property
    def is_valid(self) -> bool:
        """Whether the present plan keeps every rule."""
        return not self.current.tally[0]["overload"] and not self.current.totals["shortfall"].any()

    def sweep(self, fine: float, sweeps: int, most_reduced_cost: float = math.inf, *, steady: bool = False) -> None:
        """Let each patient re-plan so many times. A `steady` sweep has no noise, and leaves the prices as they are."""
        moves = (0.0, 0.0) if steady else (fine * self._price_step, fine * _NOISE)
        negotiate(
            self.options.tables, self._graph, self.current, SweepSettings(fine, *moves, most_reduced_cost), sweeps
        )
