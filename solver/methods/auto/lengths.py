"""Choose only the lengths of blocks, and not their order. That relaxes the problem, so it bounds every plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from solver.compiling.pools import Pool
from solver.compiling.slot import runs
from solver.methods.backends import highs
from solver.methods.backends.highs import Floats, Ints, Program, Row
from solver.methods.search import Search
from solver.model.problem import Window

_LP_COLUMNS = 12_000
_NESTED_WINDOWS = 8


@dataclass(frozen=True)
class Prices:
    """The linear relaxation's duals. A plan is worth at most `bound`, less the regrets of its columns."""

    bound: float
    regrets: Floats
    of_step: Floats
    """What one step of each patient, then of each robot, is worth."""


class Lengths:
    """One binary for each slot and length; then one for each slot whose exit may be the one past the horizon."""

    def __init__(self, search: Search) -> None:
        self._search, self.space = search, search.space
        slots, steps = self.space.slots, self.space.steps
        counts = [len(slot.lengths) for slot in slots]
        self.offsets: Ints = np.cumsum([0, *counts])
        self.slot: Ints = np.repeat(np.arange(len(slots)), counts)
        self.length: Ints = np.concatenate([np.arange(slot.shortest, slot.longest + 1) for slot in slots])
        self.gain: Floats = np.concatenate([slot.gains() for slot in slots])
        self.size = len(self.slot)
        overrunning = [s for s, slot in enumerate(slots) if slot.last_end + slot.exit > steps]
        self.last = {s: self.size + index for index, s in enumerate(overrunning)}
        facts = np.array(
            [(search.goal.weights[slot.patient], slot.bonus, slot.enter + slot.exit, slot.task) for slot in slots]
        )[self.slot]
        self.worth: Floats = self.gain * facts[:, 0] + facts[:, 1]
        self._held, self.task = self.length + facts[:, 2], facts[:, 3].astype(int)
        bounds = np.array([(s.first_start, s.last_start, s.first_end, s.last_end) for s in slots])[self.slot]
        self.first_start: Ints = np.maximum(bounds[:, 0], bounds[:, 2] - self.length)
        self.starts: Ints = np.minimum(bounds[:, 1], bounds[:, 3] - self.length) + 1 - self.first_start
        self._capacities: list[tuple[int, int, Window]] = []
        total = self.size + len(self.last)
        costs = np.append(self.worth, np.zeros(len(self.last)))
        self.program = Program(costs, np.zeros(total), np.ones(total), np.ones(total, dtype=bool))
        self._add_tasks()
        self._add_capacities()
        self._add_totals()

    def columns(self, slots: Sequence[int]) -> Ints:
        return np.concatenate([np.empty(0, int), *(np.arange(self.offsets[s], self.offsets[s + 1]) for s in slots)])

    def _add_tasks(self) -> None:
        for slots, required in zip(self.space.of_task, self.space.required, strict=True):
            self.program.rows.append(Row(self.columns(slots), 1, 1 if required else -math.inf, 1))

    def _add_capacities(self) -> None:
        """The blocks that must lie inside a window hold no more steps than it has, but for one last exit."""
        space, rows = self.space, self.program.rows
        for s, column in self.last.items():
            own = self.columns([s])
            rows.append(Row(np.append(own, column), np.append(-np.ones(len(own)), 1), upper=0))
        for owner, slots in enumerate((*space.of_patient, *space.of_robot)):
            if lasts := [self.last[s] for s in slots if s in self.last]:
                rows.append(Row(lasts, 1, upper=1))
            for window, inside in self._windows(slots):
                own, late = self.columns(inside), [s for s in inside if s in self.last]
                overruns = [space.steps - space.slots[s].last_end - space.slots[s].exit for s in late]
                self._capacities.append((len(rows), owner, window))
                columns = np.append(own, [self.last[s] for s in late]).astype(int)
                rows.append(Row(columns, np.append(self._held[own], overruns), upper=window[1] - window[0]))

    def _windows(self, slots: Sequence[int]) -> Iterator[tuple[Window, list[int]]]:
        space = self.space
        spans = {
            s: (
                space.slots[s].first_start - space.slots[s].enter,
                min(space.slots[s].last_end + space.slots[s].exit, space.steps),
            )
            for s in slots
        }
        # The joints between steps, so that two spans that only touch stay apart.
        joined = [(a, b + 1) for a, b in runs(space.problem.mask((a, b - 1) for a, b in spans.values()))]
        nested = sorted(set(spans.values()), key=lambda span: (span[0] - span[1], span))[:_NESTED_WINDOWS]
        for low, high in dict.fromkeys([*joined, *nested]):
            if len(inside := [s for s, (a, b) in spans.items() if low <= a and b <= high]) > 1:
                yield (low, high), inside

    def _add_totals(self) -> None:
        space, program = self.space, self.program
        for slots, dose in zip(space.of_patient, space.doses, strict=True):
            own = self.columns(slots)
            program.gains.append(Row(own, self.gain[own]))
            if dose.min_steps or dose.max_steps < space.steps:
                program.rows.append(Row(own, self.length[own], dose.min_steps, dose.max_steps))
            if dose.max_blocks < len(slots):
                program.rows.append(Row(own, 1, upper=dose.max_blocks))
        for pool in space.pools:
            self._add_pool(pool)

    def _add_pool(self, pool: Pool) -> None:
        """Over the whole session, the blocks take no more than the pool has. Only steps sure to count are counted."""
        space = self.space
        each_block, each_step = np.zeros(len(space.slots)), np.zeros(len(space.slots))
        spare = 0
        for s, (slot, need) in enumerate(zip(space.slots, pool.needs, strict=True)):
            exit_inside = min(slot.exit, space.steps - slot.last_end)
            each_block[s] = need.starting + need.handling * (slot.enter + exit_inside)
            each_block[s] -= need.training * max(0, pool.first_step - slot.first_start)
            each_step[s] = need.training
            if slot.first_start < pool.first_step:
                spare = max(spare, need.starting)
        most = sum(pool.capacity[pool.first_step :]) + spare * min(len(space.of_patient), len(space.of_robot))
        taken = each_block[self.slot] + each_step[self.slot] * self.length
        self.program.rows.append(Row(np.arange(self.size), taken, upper=most))

    def prices(self) -> Prices | None:
        """Solve the linear relaxation, and tighten the search's bound. Many lengths are priced in as needed."""
        search, stride = self._search, -(-self.size // _LP_COLUMNS)
        place = np.arange(self.size) - self.offsets[self.slot]
        ends = np.arange(self.size) + 1 == self.offsets[self.slot + 1]
        chosen = np.append((place % stride == 0) | ends, np.ones(len(self.last), dtype=bool))
        best = None
        for _ in range(1 if stride == 1 else 3):
            program = self.program if stride == 1 else self.program.restricted(np.flatnonzero(chosen))
            solver = program.load(search.budget, relaxed=True)
            solver.setOptionValue("presolve", "off")
            status = highs.run(solver, search.budget)
            if status == highspy.HighsModelStatus.kInfeasible and search.best is None:
                search.tighten(-math.inf)  # each slot's shortest and longest are there, so nothing was missed
            if status != highspy.HighsModelStatus.kOptimal:
                break
            found = self._priced(np.array(solver.getSolution().row_dual) * program.unit)
            best = found if best is None or found.bound < best.bound else best
            search.tighten(best.bound)
            chosen |= found.regrets <= 0
        return best

    def _priced(self, duals: Floats) -> Prices:
        space = self.space
        of_step = np.zeros((len(space.of_patient) + len(space.of_robot), space.steps))
        for index, owner, (low, high) in self._capacities:
            of_step[owner, low:high] += max(0, duals[index])
        return Prices(*lagrangian(self._search, self.program, self.task, duals), of_step)


def lagrangian(search: Search, program: Program, tasks: Ints, duals: Floats) -> tuple[float, Floats]:
    """A bound, and each column's regret. They are true for any duals, so no tolerance of a solver's can spoil them.

    The program's first rows are one for each task, and `tasks` gives the task of each of its first columns.
    """
    required, profit, bound = search.space.required, program.costs.copy(), search.space.constant
    for index in np.flatnonzero(duals[len(required) :]) + len(required):
        row, dual = program.rows[index], duals[index]
        if math.isfinite(side := row.upper if dual > 0 else row.lower):
            profit[np.asarray(row.columns, dtype=int)] -= dual * np.asarray(row.values)
            bound += dual * side
    best = np.where(required, -math.inf, 0.0)
    np.maximum.at(best, tasks, profit[: len(tasks)])
    others = np.maximum(profit[len(tasks) :], 0)
    return float(bound + best.sum() + others.sum()), np.append(best[tasks], others) - profit
