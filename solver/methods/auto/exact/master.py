"""The master problem: a linear program that weights each patient's itineraries so that no cell is overloaded."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from solver.methods.auto.exact.pricer import Pricer, Usage, pick
from solver.methods.auto.kernels.arrays import PLENTY, POSSIBLE
from solver.methods.auto.kernels.pricing import Itineraries
from solver.methods.backends import highs
from solver.methods.backends.highs import Constraint, Floats
from solver.methods.search import Budget

_SETTINGS = {"presolve": "off", "simplex_strategy": 0, "simplex_scale_strategy": 0, "dual_feasibility_tolerance": 1e-9}
_MOST_COLUMNS = 800
_GAIN_WORTH_A_COLUMN = 1e-8
_HIGHEST_ARTIFICIAL_COST = 1e7
WHOLE = 1e-6
"""A weight this close to 0 or 1 counts as that."""


class MasterSolution(NamedTuple):
    """A solution: its value, the prices that go with it, and the itineraries that it uses with their weights."""

    value: float
    prices: Floats
    patient_prices: Floats
    used: Itineraries
    weights: Floats
    uses_artificials: bool
    """Whether an artificial variable stands in for part of someone's itinerary."""


class Master:
    """The first columns are artificial variables, one for each patient. They cost much, and keep it feasible."""

    def __init__(self, pricer: Pricer) -> None:
        self._pricer, capacity = pricer, pricer.tables.capacity
        self._patients = patients = len(pricer.tables.patients)
        self._limited = capacity < PLENTY
        self._row_of_cell = patients + np.cumsum(self._limited) - 1
        self._artificial_cost = 3.0 * pricer.options.space.steps
        self._columns = pricer.room(0)
        self._last_used = np.zeros(0, np.int64)
        self._solves = 0
        self._highs = highs.quiet_highs()
        for name, setting in _SETTINGS.items():
            self._highs.setOptionValue(name, setting)
        self._highs.addVars(patients, np.zeros(patients), np.full(patients, math.inf))
        rows = [Constraint([patient], 1, 1, 1) for patient in range(patients)]
        highs.add_rows(self._highs, rows + [Constraint([], 0, upper=most) for most in capacity[self._limited].tolist()])

    def follow_region(self) -> None:
        """Value the columns in the region that the pricer has entered, and close those outside it."""
        self._drop_stale_columns()
        values = self._pricer.values(self._columns)
        costs = np.append(
            np.full(self._patients, -self._artificial_cost), np.maximum(values, -2 * self._artificial_cost)
        )
        is_open = np.append(np.ones(self._patients, dtype=bool), values > POSSIBLE)
        every = np.arange(len(costs), dtype=np.int32)
        self._highs.changeColsCost(int(is_open.sum()), every[is_open], costs[is_open])
        self._highs.changeColsBounds(len(every), every, np.zeros(len(every)), np.where(is_open, math.inf, 0))

    def _drop_stale_columns(self) -> None:
        if len(self._last_used) > _MOST_COLUMNS:
            statuses = self._highs.getBasis().col_status[self._patients :]
            keep = np.array([status == highspy.HighsBasisStatus.kBasic for status in statuses])
            keep[np.argsort(self._last_used, kind="stable")[-_MOST_COLUMNS // 2 :]] = True
            stale = np.flatnonzero(~keep).astype(np.int32)
            self._highs.deleteCols(len(stale), stale + self._patients)
            self._columns, self._last_used = pick(self._columns, keep), self._last_used[keep]

    def raise_artificial_cost(self) -> bool:
        """Gives False if the cost is already as high as is numerically safe."""
        if self._artificial_cost > _HIGHEST_ARTIFICIAL_COST:
            return False
        self._artificial_cost *= 10
        self.follow_region()
        return True

    def add(self, found: Itineraries, better_than: MasterSolution | None = None) -> int:
        """Add itineraries, or only those that would improve a solution. Gives their number."""
        values, usage = self._pricer.values(found), self._pricer.usage(found.itineraries)
        owner = np.repeat(np.arange(len(values)), np.diff(usage.firsts))
        wanted = values > -self._artificial_cost
        if better_than:
            prices = np.bincount(owner, better_than.prices.ravel()[usage.cells] * usage.amounts, len(values))
            wanted &= values - prices - better_than.patient_prices[found.patients] > _GAIN_WORTH_A_COLUMN
        if wanted.any():
            firsts = np.append(0, np.cumsum(np.diff(usage.firsts)[wanted]))
            usage = Usage(firsts, usage.cells[wanted[owner]], usage.amounts[wanted[owner]])
            self._add_columns(pick(found, wanted), values[wanted], usage)
        return int(wanted.sum())

    def _add_columns(self, found: Itineraries, values: Floats, usage: Usage) -> None:
        count = len(values)
        firsts = usage.firsts[:-1] + np.arange(count)  # each column begins with its patient's row
        is_cell = np.ones(len(usage.cells) + count, dtype=bool)
        is_cell[firsts] = False
        rows, amounts = np.empty(len(is_cell), np.int32), np.ones(len(is_cell))
        rows[firsts], rows[is_cell], amounts[is_cell] = found.patients, self._row_of_cell[usage.cells], usage.amounts
        self._highs.addCols(count, values, np.zeros(count), np.full(count, math.inf), len(rows), firsts, rows, amounts)
        self._columns = Itineraries(*map(np.concatenate, zip(self._columns, found, strict=True)))
        self._last_used = np.append(self._last_used, np.full(count, self._solves))

    def solve(self, budget: Budget) -> MasterSolution | None:
        """Gives None if the time ran out, or if HiGHS met numerical trouble."""
        if highs.run(self._highs, budget) != highs.Status.kOptimal:
            self._highs.clearSolver()
            if highs.run(self._highs, budget) != highs.Status.kOptimal:
                return None
        solution = self._highs.getSolution()
        duals, weights = np.array(solution.row_dual), np.array(solution.col_value)
        prices = np.zeros(self._limited.shape)
        prices[self._limited] = np.maximum(duals[self._patients :], 0)
        used = np.flatnonzero(weights[self._patients :] > WHOLE)
        self._solves += 1
        self._last_used[used] = self._solves
        return MasterSolution(
            value=self._highs.getObjectiveValue() + self._pricer.secant_error,
            prices=prices,
            patient_prices=duals[: self._patients],
            used=pick(self._columns, used),
            weights=weights[self._patients + used],
            uses_artificials=bool(weights[: self._patients].max() > WHOLE),
        )
