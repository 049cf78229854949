"""Mixed-integer linear programs on HiGHS, with tangent cuts for the variance in equation (19)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.methods.search import Budget, Search
from solver.model.result import TOLERANCE, slack

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_STATUS = highspy.HighsModelStatus
_HONEST = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
LEAN: dict[str, object] = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}
"""Options for a program that is small, or is solved again after each round of cuts."""


@dataclass(frozen=True)
class Row:
    """`lower <= sum(values * x[columns]) <= upper`."""

    columns: ArrayLike
    values: ArrayLike
    lower: float = -math.inf
    upper: float = math.inf


@dataclass
class Program:
    """Maximise `costs @ x`. `gains` gives each patient's gain as a row, for the variance."""

    costs: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    rows: list[Row] = field(default_factory=list)
    gains: list[Row] = field(default_factory=list)

    @property
    def unit(self) -> float:
        """Costs are given to HiGHS in this unit, so that its absolute tolerances mean the same for any scale."""
        return float(np.abs(self.costs).max(initial=0)) / 100 or 1.0

    def restricted(self, columns: Ints) -> "Program":
        """The program with all other columns fixed at zero."""
        place = np.full(len(self.costs), -1)
        place[columns] = np.arange(len(columns))

        def cut(row: Row) -> Row:
            new = place[np.asarray(row.columns, dtype=int)]
            return Row(new[new >= 0], (np.zeros(len(new)) + np.asarray(row.values))[new >= 0], row.lower, row.upper)

        arrays = self.costs[columns], self.lower[columns], self.upper[columns], self.integer[columns]
        return Program(*arrays, list(map(cut, self.rows)), list(map(cut, self.gains)))

    def load(self, budget: Budget, *, relaxed: bool = False) -> Any:
        """A quiet HiGHS instance that holds the program and heeds the budget."""
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.silent()
        count = len(self.costs)
        highs.addVars(count, self.lower, self.upper)
        highs.changeColsCost(count, np.arange(count), self.costs / self.unit)
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        if not relaxed:
            highs.changeColsIntegrality(count, np.arange(count), self.integer.astype(np.uint8))
        add_rows(highs, self.rows)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent()))
        return highs


def add_rows(highs: Any, rows: Sequence[Row]) -> None:
    if not rows:
        return
    columns = [np.asarray(row.columns, dtype=np.int32) for row in rows]
    values = [np.zeros(len(each)) + np.asarray(row.values) for row, each in zip(rows, columns, strict=True)]
    starts = np.cumsum([0, *map(len, columns)])
    lower, upper = np.array([(row.lower, row.upper) for row in rows], dtype=float).T.copy()
    highs.addRows(len(rows), lower, upper, starts[-1], starts[:-1], np.concatenate(columns), np.concatenate(values))


def run(highs: Any, budget: Budget) -> Any:
    """Solve within the budget, and return the status."""
    highs.setOptionValue("time_limit", budget.left)
    highs.run()
    return highs.getModelStatus()


def maximise(
    program: Program,
    search: Search,
    found: Callable[[Floats], object],
    start: Mapping[int, float] | None = None,
    options: Mapping[str, object] | None = None,
) -> Floats | None:
    """Solve a program that models or relaxes the search's problem, and tighten the search's bound.

    `found` is given each better solution. Returns an optimal one, or None if there was no time or none exists.
    """
    highs, unit, count = program.load(search.budget), program.unit, len(program.costs)
    settings = {"mip_rel_gap": 0, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-7, **(options or {})}
    for name, setting in settings.items():
        highs.setOptionValue(name, setting)
    highs.changeObjectiveOffset(search.space.constant / unit)
    highs.setOptionValue("mip_rel_gap", TOLERANCE / 4)
    variance = _Variance(highs, program, search.goal.penalty, search.space.earned) if search.goal.penalty else None
    seen: list[Floats] = []

    def improved(event: Any) -> None:
        seen.append(np.array(event.data_out.mip_solution)[:count])
        found(seen[-1])

    highs.cbMipImprovingSolution.subscribe(improved)
    best, best_value = None, -math.inf
    while not search.over():
        if start:
            highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values()), float))
        status = run(highs, search.budget)
        if status == _STATUS.kInfeasible and search.best is None:
            search.tighten(-math.inf)
        if status not in _HONEST:
            return None
        bound = highs.getInfo().mip_dual_bound * unit
        if status == _STATUS.kOptimal:
            seen.append(np.array(highs.getSolution().col_value)[:count])
            found(seen[-1])
        if math.isfinite(bound):
            search.tighten(bound)
        if status != _STATUS.kOptimal:
            return None
        if variance is None:
            return seen[-1]
        for solution in seen:
            solution[program.integer] = solution[program.integer].round()
            value = search.space.constant + float(program.costs @ solution) - variance.penalty(solution)
            if value > best_value:
                best, best_value = solution, value
                start = {int(column): solution[column] for column in np.flatnonzero(program.integer)}
        if bound <= best_value + slack(best_value) or not variance.cut(seen):
            return best
        seen.clear()
    return None


class _Variance:
    """Outer approximation of `penalty * variance(gains)`, which is convex.

    Each patient has a deviation from the mean gain, and a cost that lies above tangents of the deviation's
    square. Too few tangents only flatter a plan, so the bound is always true; once the optimum has its own
    tangents, the bound is exact.
    """

    def __init__(self, highs: Any, program: Program, penalty: float, earned: Sequence[float]) -> None:
        self._earned = np.array(earned)
        self._highs, self._gains, self._unit = highs, program.gains, program.unit
        count, first = len(program.gains), len(program.costs)
        self._factor = penalty / (count - 1)
        self._deviation = range(first + 1, first + 1 + count)
        self._cost = range(first + 1 + count, first + 1 + 2 * count)
        self._touched: set[tuple[int, float]] = set()
        free = np.full(count + 1, math.inf)
        highs.addVars(count + 1, -free, free)
        highs.addVars(count, np.zeros(count), free[1:])
        highs.changeColsCost(count, np.array(self._cost), -np.ones(count))
        rows = [Row(np.array(self._deviation), 1, 0, 0)]
        for gain, deviation, offset in zip(program.gains, self._deviation, -self._earned / self._unit, strict=True):
            values = np.append(np.asarray(gain.values) / self._unit, [-1, -1])
            rows.append(Row(np.append(gain.columns, [first, deviation]), values, offset, offset))
        add_rows(highs, rows)
        grid = 200 * self._unit * 0.75 ** np.arange(24)
        self._touch([(p, sign * point) for p in range(count) for point in grid for sign in (-1, 1)])

    def _deviations(self, solution: Floats) -> Floats:
        each = np.array([solution[np.asarray(g.columns, dtype=int)] @ np.asarray(g.values) for g in self._gains])
        each = each + self._earned
        deviations: Floats = each - each.mean()
        return deviations

    def penalty(self, solution: Floats) -> float:
        return self._factor * float((self._deviations(solution) ** 2).sum())

    def cut(self, solutions: Sequence[Floats]) -> bool:
        """Add the tangents at these solutions. Returns whether any was new."""
        return self._touch([point for x in solutions for point in enumerate(self._deviations(x).tolist())])

    def _touch(self, points: Sequence[tuple[int, float]]) -> bool:
        new = [point for point in dict.fromkeys(points) if point not in self._touched]
        self._touched.update(new)
        tangents = [
            Row([self._cost[p], self._deviation[p]], [1, -2 * self._factor * at], -self._factor * at * at / self._unit)
            for p, at in new
        ]
        add_rows(self._highs, tangents)
        return bool(new)
