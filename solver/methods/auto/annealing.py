"""Simulated annealing on the plan itself, guided by the prices of the lengths relaxation."""

import math
import threading
from concurrent.futures import Future, wait
from typing import Any

import numpy as np

from solver.compiling.slot import Placement
from solver.methods.auto import kernel
from solver.methods.auto.greedy import completed
from solver.methods.auto.lengths import Lengths, Prices
from solver.methods.search import Budget, Search

MOVES = 20_000
"""In one call of the kernel: a few milliseconds."""


# From the start of a run to its end, in units of what a typical step of training is worth.
_HEAT = (0.12, 0.05)
_FINE = (0.1, 0.4)
_GRUDGE, _FADE = 0.06, 0.98
_CLOSING_FINES = np.geomspace(_FINE[1], 20, 12)

_compiling = threading.Lock()
_compiled: "Future[Any]" = Future()


def ready(budget: Budget) -> bool:
    """Wait for the kernel, but no longer than the budget allows.

    Loading it takes a second, and compiling it, once for each installation, about fifteen.
    """
    if _compiling.acquire(blocking=False):
        threading.Thread(target=_compile, daemon=True).start()
    while not _compiled.done() and not budget.spent():
        wait([_compiled], timeout=0.01)
    return _compiled.done()


def _compile() -> None:
    try:
        _compiled.set_result(kernel.compiled())
    except Exception as error:
        _compiled.set_exception(error)


class Annealer:
    """One run, from an empty plan."""

    def __init__(self, search: Search, lengths: Lengths, prices: Prices, seed: int) -> None:
        self._search, self._random = search, np.random.default_rng(seed)
        space = search.space
        patients, owners, tasks = len(space.doses), len(prices.of_step), len(space.required)
        self._stride = 1 + space.steps // 30
        self._unit = unit = max(prices.bound - search.space.constant, 1e-12) / (
            space.steps * min(patients, owners - patients)
        )
        first_slot, rows = np.full((patients, owners), -1), []
        for s, slot in enumerate(space.slots):
            begin, end = lengths.offsets[s : s + 2]
            liked = slot.shortest + int(prices.regrets[begin:end].argmin())
            bounds = slot.first_start, slot.last_start, slot.first_end, slot.last_end, slot.shortest, slot.longest
            pair = slot.patient, patients + slot.robot
            rows.append((*pair, slot.task, slot.exit, *bounds, begin - slot.shortest, liked, first_slot[pair]))
            first_slot[pair] = s
        weight = [3 * self._stride + max((space.slots[s].shortest for s in own), default=0) for own in space.of_task]
        required = np.array(space.required) * np.array(weight, dtype=np.int64)
        spans = [[space.slots[s].task for s in own] or [0] for own in space.of_patient]
        bans = [
            (min(spans[p]), max(spans[p]) + 1, patients + a, patients + b)
            for p, a, b in space.bans
            if space.of_patient[p]
        ]
        self._blocks, self._best = np.full((tasks, 3), -1), np.full((tasks, 3), -1)
        self._load, self._extra = np.zeros((owners, space.steps), dtype=np.int64), np.zeros((owners, space.steps))
        earned, faults = np.array(space.earned) / unit, required.sum() + sum(dose.min_steps for dose in space.doses)
        self._sums = np.array([0, earned.sum(), earned @ earned, faults, -math.inf])
        totals = np.array([(0, 0, dose.min_steps, dose.max_steps, dose.max_blocks) for dose in space.doses])
        self._arrays = (
            *(np.array(rows), first_slot, required, np.array(bans, dtype=np.int64).reshape(-1, 4)),
            *(lengths.worth / unit, lengths.gain / unit, prices.regrets / unit, prices.of_step / unit),
            *(self._blocks, self._best, self._load, np.zeros(space.steps, dtype=np.int64), totals, earned),
            *(np.zeros((owners, tasks + 1), dtype=np.int64), self._sums, self._extra),
            *(np.zeros((2, 4), dtype=np.int64), np.zeros((4, 4), dtype=np.int64)),
        )
        self._penalty = search.goal.penalty * unit / max(1, patients - 1)
        limit = space.problem.max_starts_at_once
        self._limits = tasks if limit is None else limit, max(1, space.problem.now)

    def run(self, rounds: int) -> None:
        """Cool over so many rounds, or faster if time is short; then force the last faults out."""
        search, began, done = self._search, self._search.budget.elapsed, 0.0
        for number in range(1, rounds + 1):
            if done >= 1 or search.over():
                break
            heat, fine = (first * (last / first) ** done for first, last in (_HEAT, _FINE))
            self._moves(heat, fine)
            # An overlap that will not go away costs more and more, until its neighbours make room.
            self._extra *= _FADE
            self._extra += _GRUDGE * (self._load > 1)
            spent = search.budget.elapsed - began
            usable = spent + search.budget.left - 1.3 * len(_CLOSING_FINES) * spent / number - 0.1
            done = max(number / rounds, spent / max(usable, 1e-9))
        self._extra[:] = 0
        for heat, fine in (*((0.7 * _HEAT[1], fine) for fine in _CLOSING_FINES), (1e-9, _CLOSING_FINES[-1])):
            if not search.over():
                self._moves(heat, fine)
        left = sorted(_placements(self._blocks), key=lambda placement: placement[1])
        search.offer(search.space.plan(completed(search, left, search.space.steps)))

    def _moves(self, heat: float, fine: float) -> None:
        before, dice = self._sums[kernel.BEST], self._random.random((MOVES, 7))
        _compiled.result()(*self._arrays, dice, float(heat), float(fine), self._penalty, *self._limits)
        best = self._sums[kernel.BEST]
        if best > before and best * self._unit + self._search.space.constant > self._search.value:
            self._search.offer(self._search.space.plan(_placements(self._best)))


def _placements(blocks: np.ndarray) -> list[Placement]:
    return [Placement(s, start, steps) for s, start, steps in blocks.tolist() if s >= 0]
