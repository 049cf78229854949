"""Choose only the lengths of blocks, and not their order. That relaxes the problem, so it bounds every plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.compiling.pools import Pool
from solver.compiling.slot import runs
from solver.methods.auto.options import Options
from solver.methods.backends import highs
from solver.methods.backends.highs import Constraint, Floats, Ints, Program
from solver.methods.search import Search
from solver.model.plan import Window

_MOST_COLUMNS = 12_000
"""With more options than this, the relaxation starts from a sample, and others are priced in."""
_PRICING_ROUNDS = 3
_NESTED_WINDOWS = 8
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LengthBound:
    """A plan is worth at most `bound` less the reduced costs of its options. All are in the options' unit."""

    bound: float
    reduced_costs: Floats
    prices: Floats
    """Of each cell."""

    def candidates(self, floor: float) -> Ints:
        """The options that can be in a plan that is worth at least `floor`."""
        return np.flatnonzero(self.reduced_costs <= self.bound - floor + _ROUNDING * abs(self.bound))


class _CellRow(NamedTuple):
    """A row of the program that sums a window of one row of cells."""

    row: int
    cells: int
    window: Window


class LengthRelaxation:
    """One variable for each option; then one for each slot whose exit may be the one past the horizon."""

    def __init__(self, options: Options) -> None:
        self._options, self._space = options, options.space
        space = options.space
        overrunning = [s for s, slot in enumerate(space.slots) if slot.last_end + slot.exit > space.steps]
        self._overrun_column = {s: options.count + index for index, s in enumerate(overrunning)}
        self._cell_rows: list[_CellRow] = []
        costs = np.append(options.worth, np.zeros(len(overrunning)))
        self._program = Program(costs, np.zeros(len(costs)), np.ones(len(costs)), np.zeros(len(costs), dtype=bool))
        self._add_tasks()
        self._add_overruns()
        for slots in space.of_patient:
            self._add_capacities(slots, cells=None)
        for robot, slots in enumerate(space.of_robot):
            self._add_capacities(slots, cells=robot)
        for cells, pool in enumerate(space.pools, len(space.of_robot)):
            self._add_pool(pool, cells)
        self._add_totals()
        self._add_appointments()

    def _add_tasks(self) -> None:
        for slots, required in zip(self._space.of_task, self._space.required, strict=True):
            self._program.rows.append(Constraint(self._options.of_slots(slots), 1, 1 if required else -math.inf, 1))

    def _add_overruns(self) -> None:
        """Only a block that is used can overrun."""
        for s, column in self._overrun_column.items():
            used = self._options.of_slots([s])
            self._program.rows.append(Constraint(np.append(used, column), np.append(-np.ones(len(used)), 1), upper=0))

    def _add_capacities(self, slots: Sequence[int], cells: int | None) -> None:
        """One owner's blocks that must lie inside a window hold no more steps than it has, but for one last exit."""
        rows = self._program.rows
        if overruns := [self._overrun_column[s] for s in slots if s in self._overrun_column]:
            rows.append(Constraint(overruns, 1, upper=1))
        for window, inside in self._windows(slots):
            if cells is not None:
                self._cell_rows.append(_CellRow(len(rows), cells, window))
            self._add_occupancy_limit(inside, window[1] - window[0])

    def _add_occupancy_limit(self, slots: Sequence[int], most: int) -> None:
        space = self._space
        occupied, late = self._options.of_slots(slots), [s for s in slots if s in self._overrun_column]
        saved = [space.steps - space.slots[s].last_end - space.slots[s].exit for s in late]
        columns = np.append(occupied, [self._overrun_column[s] for s in late]).astype(int)
        self._program.rows.append(Constraint(columns, np.append(self._options.occupied[occupied], saved), upper=most))

    def _windows(self, slots: Sequence[int]) -> Iterator[tuple[Window, list[int]]]:
        """Windows worth a row, each with the slots that lie wholly inside it."""
        space = self._space
        reach = {}
        for s in slots:
            slot = space.slots[s]
            reach[s] = slot.first_start - slot.enter, min(slot.last_end + slot.exit, space.steps)
        # These are the joints between steps, so that two slots that only touch stay apart.
        joints = space.problem.mask((begin, end - 1) for begin, end in reach.values())
        connected = [(begin, end + 1) for begin, end in runs(joints)]
        widest = sorted(set(reach.values()), key=lambda window: (window[0] - window[1], window))[:_NESTED_WINDOWS]
        for low, high in dict.fromkeys([*connected, *widest]):
            inside = [s for s, (begin, end) in reach.items() if low <= begin and end <= high]
            if len(inside) > 1:
                yield (low, high), inside

    def _add_pool(self, pool: Pool, cells: int) -> None:
        """Over the whole session, the blocks take no more than a pool has. Only steps sure to count are counted."""
        space, options = self._space, self._options
        for_the_block, for_each_step = np.zeros(len(space.slots)), np.zeros(len(space.slots))
        free_start = 0
        for s, (slot, need) in enumerate(zip(space.slots, pool.needs, strict=True)):
            exit_inside = min(slot.exit, space.steps - slot.last_end)
            for_the_block[s] = need.starting + need.handling * (slot.enter + exit_inside)
            for_the_block[s] -= need.training * max(0, pool.first_step - slot.first_start)
            for_each_step[s] = need.training
            if slot.first_start < pool.first_step:
                free_start = max(free_start, need.starting)
        available = sum(pool.capacity[pool.first_step :]) + free_start * min(len(space.doses), len(space.of_robot))
        taken = for_the_block[options.slot] + for_each_step[options.slot] * options.length
        self._cell_rows.append(_CellRow(len(self._program.rows), cells, (pool.first_step, space.steps)))
        self._program.rows.append(Constraint(np.arange(options.count), taken, upper=available))

    def _add_totals(self) -> None:
        for slots, dose in zip(self._space.of_patient, self._space.doses, strict=True):
            theirs = self._options.of_slots(slots)
            if dose.min_steps or dose.max_steps < self._space.steps:
                self._program.rows.append(
                    Constraint(theirs, self._options.trained[theirs], dose.min_steps, dose.max_steps)
                )
            if dose.max_blocks < len(slots):
                self._program.rows.append(Constraint(theirs, 1, upper=dose.max_blocks))

    def _add_appointments(self) -> None:
        """A patient's blocks hold no more steps than their longest appointment has, but for one last exit."""
        space = self._space
        for slots, visits in zip(space.of_patient, space.visits, strict=True):
            if len(visits) > 1:
                self._add_occupancy_limit(slots, max(end - begin for begin, end in visits))

    def estimate(self, search: Search) -> LengthBound:
        """Solve the relaxation, and tighten the search's bound."""
        options, program = self._options, self._program
        stride = -(-options.count // _MOST_COLUMNS)
        chosen = np.ones(len(program.costs), dtype=bool)
        chosen[: options.count] = (np.arange(options.count) - options.offsets[options.slot]) % stride == 0
        chosen[options.offsets[1:] - 1] = True
        before_a_break = np.flatnonzero(np.diff(options.length) > 1)
        chosen[before_a_break] = chosen[before_a_break + 1] = True
        best = self._priced(np.zeros(len(program.rows)))
        for _ in range(1 if stride == 1 else _PRICING_ROUNDS):
            sample = program if stride == 1 else program.restricted(np.flatnonzero(chosen))
            relaxed = highs.relax(sample, search.budget)
            if relaxed.infeasible and search.best is None:
                search.tighten(-math.inf)  # the sample has both ends of each run of lengths, so it misses nothing
            if relaxed.duals is None:
                break
            found = self._priced(relaxed.duals)
            best = min(found, best, key=lambda estimate: estimate.bound)
            chosen[: options.count] |= found.reduced_costs <= 0
        search.tighten(options.as_value(best.bound))
        return best

    def _priced(self, duals: Floats) -> LengthBound:
        """The Lagrangian bound and reduced costs. They are true for any duals, whatever HiGHS's tolerances."""
        options, required = self._options, self._space.required
        profit, bound = self._program.costs.copy(), 0.0
        for index in np.flatnonzero(duals[len(required) :]) + len(required):
            row, dual = self._program.rows[index], duals[index]
            if math.isfinite(side := row.upper if dual > 0 else row.lower):
                profit[np.asarray(row.columns, dtype=int)] -= dual * np.asarray(row.values)
                bound += dual * side
        best_of_task = np.where(required, -math.inf, 0.0)
        np.maximum.at(best_of_task, options.task, profit[: options.count])
        bound += best_of_task.sum() + np.maximum(profit[options.count :], 0).sum()
        prices = np.zeros(options.tables.capacity.shape)
        for summed in self._cell_rows:
            low, high = summed.window
            prices[summed.cells, max(low, self._space.problem.now) : high] += max(0, duals[summed.row])
        return LengthBound(float(bound), best_of_task[options.task] - profit[: options.count], prices)
