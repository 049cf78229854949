"""Linear programs, with or without whole variables, on HiGHS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.methods.search import Budget

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Status = highspy.HighsModelStatus

_LARGEST_COST = 100


@dataclass(frozen=True)
class Constraint:
    """`lower <= sum(values * x[columns]) <= upper`."""

    columns: ArrayLike
    values: ArrayLike
    lower: float = -math.inf
    upper: float = math.inf


@dataclass
class Program:
    """Maximise `costs @ x`."""

    costs: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    rows: list[Constraint] = field(default_factory=list)

    @property
    def unit(self) -> float:
        """Costs are given to HiGHS in this unit, so that its absolute tolerances mean the same for any scale."""
        return float(np.abs(self.costs).max(initial=0)) / _LARGEST_COST or 1.0

    def restricted(self, columns: Ints) -> "Program":
        """The program with all other columns fixed at zero."""
        place = np.full(len(self.costs), -1)
        place[columns] = np.arange(len(columns))

        def cut(row: Constraint) -> Constraint:
            places = place[np.asarray(row.columns, dtype=int)]
            values = np.broadcast_to(row.values, places.shape)
            return Constraint(places[places >= 0], values[places >= 0], row.lower, row.upper)

        arrays = self.costs[columns], self.lower[columns], self.upper[columns], self.integer[columns]
        return Program(*arrays, list(map(cut, self.rows)))

    def load(self) -> Any:
        """A HiGHS instance that holds the program."""
        highs, count = quiet_highs(), len(self.costs)
        highs.addVars(count, self.lower, self.upper)
        highs.changeColsCost(count, np.arange(count), self.costs / self.unit)
        if self.integer.any():
            highs.changeColsIntegrality(count, np.arange(count), self.integer.astype(np.uint8))
        add_rows(highs, self.rows)
        return highs


def quiet_highs() -> Any:
    """An empty instance that maximises."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def add_rows(highs: Any, rows: Sequence[Constraint]) -> None:
    if not rows:
        return
    columns = [np.asarray(row.columns, dtype=np.int32) for row in rows]
    values = [np.zeros(len(each)) + np.asarray(row.values) for row, each in zip(rows, columns, strict=True)]
    starts = np.cumsum([0, *map(len, columns)])
    lower, upper = np.array([(row.lower, row.upper) for row in rows], dtype=float).T.copy()
    highs.addRows(len(rows), lower, upper, starts[-1], starts[:-1], np.concatenate(columns), np.concatenate(values))


def run(highs: Any, budget: Budget) -> Any:
    """Solve within the budget, and return the status."""
    highs.setOptionValue("time_limit", budget.left + highs.getRunTime())
    highs.run()
    return highs.getModelStatus()


class Relaxed(NamedTuple):
    duals: Floats | None
    """If the program was solved."""
    infeasible: bool


def relax(program: Program, budget: Budget) -> Relaxed:
    """Solve a program without whole variables."""
    highs = program.load()
    highs.setOptionValue("presolve", "off")  # on programs this small it costs more than it saves
    status = run(highs, budget)
    duals = np.array(highs.getSolution().row_dual) * program.unit if status == Status.kOptimal else None
    return Relaxed(duals, status == Status.kInfeasible)
