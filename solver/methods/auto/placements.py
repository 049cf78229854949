"""The exact model, with one binary for each length and start, cut down to those that could still win."""

import math
from collections.abc import Iterator
from itertools import combinations

import highspy
import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from solver.methods.auto.lengths import Lengths, lagrangian
from solver.methods.backends import highs
from solver.methods.backends.cp_sat import run_cp_sat
from solver.methods.backends.highs import Floats, Ints, Program, Row
from solver.methods.search import Search
from solver.model.result import slack

_RESOLUTION = 1e9
Flags = NDArray[np.bool_]


class Placements:
    """Every start of some of the lengths' columns."""

    def __init__(self, search: Search, lengths: Lengths, columns: Ints) -> None:
        self._search, space = search, search.space
        counts = lengths.starts[columns]
        column = np.repeat(columns, counts)
        self._slot, self._length, self._task = lengths.slot[column], lengths.length[column], lengths.task[column]
        self._start = (
            lengths.first_start[column] + np.arange(len(column)) - np.repeat(np.cumsum(counts) - counts, counts)
        )
        patient, robot, enter, exits = np.array([(s.patient, s.robot, s.enter, s.exit) for s in space.slots])[
            self._slot
        ].T
        ones = np.ones(len(column))
        self.program = program = Program(lengths.worth[column], 0 * ones, ones, ones > 0)
        rows, where = program.rows, np.flatnonzero
        rows += [
            Row(where(self._task == k), 1, 1 if needed else -math.inf, 1) for k, needed in enumerate(space.required)
        ]
        holding = [(self._start - enter <= t) & (t < self._start + self._length + exits) for t in range(space.steps)]
        for owners in (patient, robot):
            rows += [
                Row(own, 1, upper=1)
                for o in np.unique(owners)
                for held in holding
                if len(own := where(held & (owners == o))) > 1
            ]
        for p, dose in enumerate(space.doses):
            own = where(patient == p)
            program.gains.append(Row(own, lengths.gain[column[own]]))
            if dose.min_steps or dose.max_steps < space.steps:
                rows.append(Row(own, self._length[own], dose.min_steps, dose.max_steps))
            if dose.max_blocks < len(space.of_patient[p]):
                rows.append(Row(own, 1, upper=dose.max_blocks))
        for pool in space.pools:
            handling, starting, training = np.array(pool.needs)[self._slot].T
            for t in pool.steps:
                trains = (self._start <= t) & (t < self._start + self._length)
                taken = np.where(trains, training + starting * (self._start == t), handling * holding[t])
                rows.append(Row(where(taken), taken[taken > 0], upper=pool.capacity[t]))
        for p, source, target in space.bans:
            own = where(patient == p)
            rows += _ban_rows(own, robot[own] == source, robot[own] == target, self._start[own])

    def _offer(self, columns: Ints) -> None:
        found = zip(
            self._slot[columns].tolist(), self._start[columns].tolist(), self._length[columns].tolist(), strict=True
        )
        self._search.offer(self._search.space.plan(found))

    def regrets(self) -> tuple[float, Floats] | None:
        """The linear relaxation's bound on plans of these placements, and their regrets."""
        budget, program = self._search.budget, self.program
        solver = program.load(budget, relaxed=True)
        solver.setOptionValue("presolve", "off")
        status = highs.run(solver, budget)
        if status == highspy.HighsModelStatus.kInfeasible:
            return -math.inf, program.costs
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = solver.getSolution()
        self._offer(np.flatnonzero(np.array(solution.col_value) > 0.5))  # it is often whole already
        return lagrangian(self._search, program, self._task, np.array(solution.row_dual) * program.unit)

    def solve_on_highs(self, options: dict[str, object]) -> None:
        """For the `even` objective, whose tangent cuts need floating point."""
        highs.maximise(self.program, self._search, lambda x: self._offer(np.flatnonzero(x > 0.5)), options=options)

    def search(self, columns: Ints, floor: float, effort: float, **parameters: object) -> float | None:
        """Offer the best plan of these columns that is worth at least `floor`.

        Returns a bound on such plans, `floor` if there is none; or None if `effort` ran out first.
        """
        search, program = self._search, self.program.restricted(columns)
        constant, model, total = search.space.constant, cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
        variables = [model.new_bool_var("") for _ in columns]
        for row in program.rows:
            own, values = [variables[c] for c in np.asarray(row.columns).tolist()], np.asarray(row.values).astype(int)
            if row.lower <= 0 and row.upper == 1 and (values == 1).all():
                model.add_at_most_one(own)
            else:
                model.add_linear_constraint(total(own, values.tolist()), int(max(row.lower, -(10**9))), int(row.upper))
        unit = max(abs(search.bound), abs(search.bound - constant), 1e-3) / _RESOLUTION
        worth = total(variables, np.ceil(program.costs / unit).astype(np.int64).tolist())  # up, so the bound stays true
        highest = math.ceil((search.bound - constant) / unit) + len(search.space.required)
        model.add_linear_constraint(worth, math.floor((max(floor, constant) - constant) / unit), highest)
        model.maximize(worth)

        def found(solution: cp_model.CpSolverSolutionCallback) -> None:
            self._offer(columns[np.flatnonzero([solution.value(variable) for variable in variables])])

        gap = slack(search.bound) / 4 / unit
        status, solver = run_cp_sat(
            model, search.budget, found, max_deterministic_time=effort, absolute_gap_limit=gap, **parameters
        )
        if status == cp_model.OPTIMAL:
            return max(floor, constant + solver.best_objective_bound * unit)
        return floor if status == cp_model.INFEASIBLE else None


def _ban_rows(columns: Ints, source: Flags, target: Flags, start: Ints) -> Iterator[Row]:
    """If the source starts in `[first, cut]` and the target in `(cut, last]`, another block starts between."""
    steps = np.unique(start).tolist()
    spans = [(first, first, last) for first, last in combinations(steps, 2)]
    for cut in steps[1:-1]:  # these add nothing to the rule, but much to the linear relaxation
        spans += [(steps[0], cut, last) for last in steps if last > cut] + [
            (first, cut, steps[-1]) for first in steps[1:] if first < cut
        ]
    for first, cut, last in spans:
        ends = source & (first <= start) & (start <= cut), target & (cut < start) & (start <= last)
        if ends[0].any() and ends[1].any():
            terms = (ends[0] | ends[1]).astype(int) - (~source & ~target & (first < start) & (start < last))
            yield Row(columns[terms != 0], terms[terms != 0], upper=1)
