"""The master problem: it weights each patient's itineraries so that no cell is overloaded."""

import math
from typing import NamedTuple

import numpy as np

from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.kernels import bundle
from solver.methods.auto.kernels.arrays import NEVER, NONE
from solver.methods.auto.kernels.bundle import Bundle, Columns
from solver.methods.auto.kernels.pricing import Itineraries
from solver.methods.backends.highs import Floats, Ints

_COLUMNS_FOR_EACH = 40
_FIRST_STRIDE = 0.7
"""In units of what a typical step of training is worth."""
_NEARLY_WHOLE = 0.7


class WarmStart(NamedTuple):
    """Where the work on a region begins: with the prices and the columns of its parent."""

    prices: Floats
    columns: Columns | None = None


class MasterSolution(NamedTuple):
    """The itineraries that have weight."""

    used: Itineraries
    weights: Floats


class Master:
    """Steers `kernels/bundle.py` on the region that the pricer has entered, a few rounds at a time."""

    def __init__(self, pricer: Pricer, typical: float) -> None:
        self._pricer, tables = pricer, pricer.tables
        self._typical = typical
        shape, cells = tables.capacity.shape, tables.capacity.size
        most_spans = pricer.room(0).itineraries.shape[1] * tables.spans.shape[1]
        self._columns = self._no_columns()
        self._bundle = Bundle(
            progress=np.zeros(1, bundle.PROGRESS_FIELDS),
            spans=np.zeros((*self._columns.table.shape, most_spans, 3), np.int64),
            prices=np.zeros(shape),
            best_prices=np.zeros(shape),
            pressure=np.zeros(cells),
            running=np.zeros(cells + 1),
            change=np.zeros(cells),
            changed=np.zeros(2 * cells + 1, np.int64),
            found=pricer.room(len(tables.patients) + len(tables.tasks)),
        )
        self._progress = self._bundle.progress[0]

    def _no_columns(self) -> Columns:
        shape = len(self._pricer.tables.patients), _COLUMNS_FOR_EACH
        table, blank = np.zeros(shape, bundle.COLUMN_FIELDS), self._pricer.room(math.prod(shape)).itineraries
        table["state"] = table["used_in"] = NONE
        return Columns(table, blank.reshape(*shape, -1, 2))

    def begin(self, start: WarmStart) -> None:
        self._columns = Columns(*(each.copy() for each in start.columns)) if start.columns else self._no_columns()
        self._bundle.prices[:] = start.prices
        self._bundle.progress[0] = 0, math.inf, math.inf, NEVER, NEVER, _FIRST_STRIDE * self._typical

    def improve(self, rounds: int, enough: float) -> None:
        """Lower the bound, but no further than `enough`."""
        pricer, enough = self._pricer, enough - self._pricer.secant_error
        bundle.generate(pricer.tables, pricer.graph, pricer.subproblems, self._columns, self._bundle, rounds, enough)

    @property
    def rounds(self) -> int:
        return int(self._progress["rounds"])

    @property
    def bound(self) -> float:
        return float(self._progress["bound"]) + self._pricer.secant_error

    @property
    def estimate(self) -> float:
        """Roughly the lowest that the bound can go."""
        return float(self._progress["estimate"]) + self._pricer.secant_error

    def warm_start(self) -> WarmStart:
        """The prices that gave the bound, and the columns. They stay as they are after the next `begin`."""
        return WarmStart(self._bundle.best_prices.copy(), self._columns)

    def solution(self) -> MasterSolution:
        table = self._columns.table
        used = table["weight"] > 0
        itineraries = Itineraries(self._columns.itineraries[used], np.nonzero(used)[0], table["state"][used])
        return MasterSolution(itineraries, table["weight"][used])

    def rounded(self) -> Ints | None:
        """Each patient's heaviest itinerary, if the weights are nearly whole."""
        weights = self._columns.table["weight"]
        if weights.max(axis=1).min() < _NEARLY_WHOLE:
            return None
        heaviest: Ints = self._columns.itineraries[np.arange(len(weights)), weights.argmax(axis=1)]
        return heaviest
