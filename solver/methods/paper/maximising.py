"""Solves one of the paper's models on HiGHS. The variance in equation (19) goes in as tangent cuts."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from solver.methods.backends import highs
from solver.methods.backends.highs import Constraint, Floats, Program, Status
from solver.methods.search import Search
from solver.model.result import TOLERANCE, slack

_SETTINGS = {"mip_rel_gap": TOLERANCE / 4, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-7}
_FOR_REPEATED_SOLVES = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}
_HAS_A_TRUE_BOUND = (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
_STEEPEST = 1000
"""The most for the penalty times a block's gain. Steeper tangents magnify HiGHS's tolerances into false claims.
A larger penalty is modelled as this one, which still bounds every plan, but rarely proves one best."""
_TANGENTS, _TANGENT_RATIO = 24, 0.75
"""The first tangents lie on either side of the mean, from twice the largest gain inward."""


def maximise(
    program: Program,
    gains: Sequence[Constraint],
    search: Search,
    found: Callable[[Floats], object],
    start: Mapping[int, float],
) -> None:
    """Give `found` each better solution, and tighten the search's bound. `gains` has each patient's, as a row."""
    solver = _Solver(program, search, found)
    if not search.goal.penalty:
        solver.solve(start)
        return
    solver.set(_FOR_REPEATED_SOLVES)
    variance = _Variance(solver.highs, program, gains, search)
    best_value = -math.inf
    while not search.over() and (solutions := solver.solve(start)):
        for solution in solutions:
            value = search.space.constant + float(program.costs @ solution) - variance.cost(solution)
            if value > best_value:
                best_value = value
                start = {int(column): solution[column] for column in np.flatnonzero(program.integer)}
        if search.bound <= best_value + slack(best_value) or not variance.cut_at(solutions):
            return


class _Solver:
    def __init__(self, program: Program, search: Search, found: Callable[[Floats], object]) -> None:
        self._program, self._search, self._found = program, search, found
        self._solutions: list[Floats] = []
        self.highs = program.load()
        self.highs.changeObjectiveOffset(search.space.constant / program.unit)
        self.highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(search.budget.spent()))
        self.highs.cbMipImprovingSolution.subscribe(lambda event: self._take(event.data_out.mip_solution))
        self.set(_SETTINGS)

    def set(self, settings: Mapping[str, object]) -> None:
        for name, setting in settings.items():
            self.highs.setOptionValue(name, setting)

    def _take(self, values: Sequence[float]) -> None:
        solution = np.array(values)[: len(self._program.costs)]
        self._solutions.append(np.where(self._program.integer, solution.round(), solution))
        self._found(self._solutions[-1])

    def solve(self, start: Mapping[int, float]) -> list[Floats]:
        """The solutions met on the way to an optimal one; or none, if there was no time or none exists."""
        search, self._solutions = self._search, []
        if start:
            columns, values = np.array(list(start), dtype=np.int32), np.array(list(start.values()), dtype=float)
            self.highs.setSolution(len(start), columns, values)
        self.highs.setOptionValue("time_limit", search.budget.left)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == Status.kInfeasible and search.best is None:
            search.tighten(-math.inf)
        if status == Status.kOptimal:
            self._take(self.highs.getSolution().col_value)
        bound = self.highs.getInfo().mip_dual_bound * self._program.unit
        if status in _HAS_A_TRUE_BOUND and math.isfinite(bound):
            search.tighten(bound)
        return self._solutions if status == Status.kOptimal else []


class _Variance:
    """Outer approximation of `penalty * variance(gains)`, which is convex.

    Each patient has a deviation from the mean gain, and a cost that lies above tangents of the deviation's
    square. Too few tangents only overrate a plan, so the bound is always true; once the optimum has its own
    tangents, the bound is exact.
    """

    def __init__(self, solver: Any, program: Program, gains: Sequence[Constraint], search: Search) -> None:
        self._highs, self._gains, self._unit = solver, gains, program.unit
        self._earned = np.array(search.space.earned)
        largest_gain = max(float(np.max(gain.values, initial=0)) for gain in gains) or 1.0
        patients, mean_column = len(gains), len(program.costs)
        self._factor = min(search.goal.penalty, _STEEPEST / largest_gain) / (patients - 1)
        self._deviation_columns = range(mean_column + 1, mean_column + 1 + patients)
        self._cost_columns = range(mean_column + 1 + patients, mean_column + 1 + 2 * patients)
        self._touched: set[tuple[int, float]] = set()
        self._add_variables(mean_column)
        distances = 2 * largest_gain * _TANGENT_RATIO ** np.arange(_TANGENTS)
        self._touch([(patient, side * each) for patient in range(patients) for each in distances for side in (-1, 1)])

    def _add_variables(self, mean_column: int) -> None:
        patients = len(self._gains)
        unbounded = np.full(patients + 1, math.inf)
        self._highs.addVars(patients + 1, -unbounded, unbounded)
        self._highs.addVars(patients, np.zeros(patients), unbounded[1:])
        self._highs.changeColsCost(patients, np.array(self._cost_columns), -np.ones(patients))
        rows = [Constraint(np.array(self._deviation_columns), 1, 0, 0)]
        for gain, deviation, earned in zip(self._gains, self._deviation_columns, self._earned, strict=True):
            columns = np.append(gain.columns, [mean_column, deviation])
            values = np.append(np.asarray(gain.values) / self._unit, [-1, -1])
            rows.append(Constraint(columns, values, -earned / self._unit, -earned / self._unit))
        highs.add_rows(self._highs, rows)

    def _deviations(self, solution: Floats) -> Floats:
        planned = [solution[np.asarray(gain.columns, dtype=int)] @ np.asarray(gain.values) for gain in self._gains]
        gains = self._earned + planned
        deviations: Floats = gains - gains.mean()
        return deviations

    def cost(self, solution: Floats) -> float:
        return self._factor * float((self._deviations(solution) ** 2).sum())

    def cut_at(self, solutions: Sequence[Floats]) -> bool:
        """Add the tangents at these solutions. Gives whether any was new."""
        return self._touch([point for each in solutions for point in enumerate(self._deviations(each).tolist())])

    def _touch(self, points: Sequence[tuple[int, float]]) -> bool:
        new = [point for point in dict.fromkeys(points) if point not in self._touched]
        self._touched.update(new)
        highs.add_rows(self._highs, [self._tangent(patient, deviation) for patient, deviation in new])
        return bool(new)

    def _tangent(self, patient: int, deviation: float) -> Constraint:
        slope = 2 * self._factor * deviation
        columns = self._cost_columns[patient], self._deviation_columns[patient]
        return Constraint(columns, (1, -slope), -slope * deviation / 2 / self._unit)
