"""Every length of every slot, as arrays. The stages of `auto` all number them alike."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.compiling.slot import Placement, Slot
from solver.compiling.space import Space
from solver.methods.auto.kernels import arrays
from solver.methods.auto.kernels.arrays import NONE, OPTION, PLENTY, START, Table, Tables
from solver.methods.backends.highs import Floats, Ints
from solver.model.breaks import UNBROKEN
from solver.model.objectives import Criterion

_GAIN_UNITS = 2**52
"""Of the largest gain of a block: as fine as a float."""


class Options:
    """An option is a slot with one of its lengths. A slot's options follow each other, shortest first."""

    def __init__(self, space: Space, goal: Criterion) -> None:
        self.space, self._goal = space, goal
        counts = [len(slot.lengths) for slot in space.slots]
        self.offsets: Ints = np.cumsum([0, *counts])
        self.count = int(self.offsets[-1])
        self.slot: Ints = np.repeat(np.arange(len(counts)), counts)
        self.patient, self.robot, self.task = self._of_slot("patient"), self._of_slot("robot"), self._of_slot("task")
        self.enter, self.exit = self._of_slot("enter"), self._of_slot("exit")
        self.length: Ints = np.concatenate([_lengths(slot) for slot in space.slots])
        self.trained: Ints = self.length.copy()
        for slot, first, stop in zip(space.slots, self.offsets, self.offsets[1:], strict=False):
            if slot.pattern is not UNBROKEN:
                self.trained[first:stop] = [slot.trained(steps) for steps in slot.lengths]
        self.visit = self._of_slot("visit")
        self.occupied: Ints = self.enter + self.length + self.exit
        self.first_start: Ints = np.maximum(self._of_slot("first_start"), self._of_slot("first_end") - self.length)
        self.last_start: Ints = np.minimum(self._of_slot("last_start"), self._of_slot("last_end") - self.length)
        self._gain: Floats = np.concatenate([self._gains_of(s) for s in range(len(counts))])
        bonus = np.array([slot.bonus for slot in space.slots])[self.slot]
        worth = self._gain * np.array(goal.weights)[self.patient] + bonus
        self.unit = float((worth / self.occupied).max()) or 1.0
        """The stages count in this unit, the most that a step can bring, so that their tolerances fit any pace."""
        self.cost: Floats = self._costs()
        self.worth: Floats = (worth - self.cost) / self.unit
        """What an option adds to the goal, but for the variance."""

    def _gains_of(self, s: int) -> Floats:
        slot, trained = self.space.slots[s], self.trained[self.offsets[s] : self.offsets[s + 1]]
        return self._goal.gains_of(self.space.problem.patients[slot.patient].id, slot.skill, slot.curve, trained)

    def _costs(self) -> Floats:
        if not self.space.costs.apply:
            return np.zeros(self.count)
        trained = np.split(self.trained, self.offsets[1:-1])
        return np.concatenate(list(map(self.space.costs.of_each, self.space.slots, trained)))

    def _of_slot(self, field: str) -> Ints:
        values: Ints = np.array([getattr(slot, field) for slot in self.space.slots], dtype=np.int64)[self.slot]
        return values

    def of_slots(self, slots: Sequence[int]) -> Ints:
        return np.concatenate([np.empty(0, int), *(np.arange(self.offsets[s], self.offsets[s + 1]) for s in slots)])

    def in_units(self, value: float) -> float:
        """What the options must add up to, for a plan to have a value."""
        return (value - self.space.constant) / self.unit

    def as_value(self, units: float) -> float:
        return units * self.unit + self.space.constant

    def placements(self, itineraries: Ints) -> list[Placement]:
        blocks = itineraries[itineraries[..., OPTION] != NONE]
        option, start = blocks[:, OPTION], blocks[:, START]
        return list(map(Placement, self.slot[option].tolist(), start.tolist(), self.length[option].tolist()))

    def blank_itineraries(self, count: int) -> Ints:
        itineraries = np.zeros((count, self._most_tasks + 1, 2), dtype=np.int64)
        itineraries[..., OPTION] = NONE
        return itineraries

    @cached_property
    def longest_visit(self) -> int:
        """The most steps over which the blocks of one patient can spread."""
        patients = self.tables.patients
        visit = max(end - begin for visits in self.space.visits for begin, end in visits)
        return max(1, min(visit, int((patients["end"] - patients["begin"]).max())))

    @cached_property
    def _most_tasks(self) -> int:
        return max(len({self.space.slots[s].task for s in slots}) for slots in self.space.of_patient)

    @cached_property
    def tables(self) -> Tables:
        space = self.space
        banned = np.zeros((len(space.doses), len(space.of_robot) + 1, len(space.of_robot)), dtype=bool)
        for ban in space.bans:
            banned[ban] = True
        gain_unit = float(self._gain.max()) / _GAIN_UNITS or 1.0
        by_task = np.argsort(self.task, kind="stable")
        tasks, task_number = self._task_table(by_task)
        spans = self._span_table()
        return Tables(
            options=self._option_table(task_number, gain_unit),
            spans=spans,
            price_rows=_number_price_rows(spans),
            tasks=tasks,
            by_task=by_task,
            patients=self._patient_table(by_task[tasks["first"]]),
            banned=banned,
            ban_source=np.asarray(banned.any(axis=2)),
            capacity=self._capacity(),
            gain_unit=gain_unit / self.unit,
            penalty=self._goal.penalty * self.unit / max(1, len(space.doses) - 1),
        )

    def _task_table(self, by_task: Ints) -> tuple[Table, Ints]:
        """The tasks that have options, and the place of each option's task among them."""
        present, first, counts = np.unique(self.task[by_task], return_index=True, return_counts=True)
        tasks = np.zeros(len(present), arrays.TASK_FIELDS)
        tasks["first"], tasks["stop"], tasks["required"] = first, first + counts, np.array(self.space.required)[present]
        return tasks, np.searchsorted(present, self.task)

    def _option_table(self, task_number: Ints, gain_unit: float) -> Table:
        table = np.zeros(self.count, arrays.OPTION_FIELDS)
        for field in ("robot", "visit", "enter", "trained", "first_start", "last_start", "worth"):
            table[field] = getattr(self, field)
        table["task"], table["after"] = task_number, self.length + self.exit
        visit = self.patient * (self.visit.max() + 1) + self.visit
        until = np.zeros(visit.max() + 1, np.int64)
        np.maximum.at(until, visit, self.last_start + table["after"])
        table["until"] = until[visit]
        if self._goal.penalty:
            table["gain_units"] = np.round(self._gain / gain_unit)
        return table

    def _patient_table(self, an_option_of_each_task: Ints) -> Table:
        space = self.space
        table = np.zeros(len(space.doses), arrays.PATIENT_FIELDS)
        bounds = np.searchsorted(self.patient[an_option_of_each_task], np.arange(len(table) + 1))
        table["first_task"], table["stop_task"] = bounds[:-1], bounds[1:]
        for field in ("min_steps", "max_steps", "max_blocks"):
            table[field] = [getattr(dose, field) for dose in space.doses]
        table["counted_steps"] = np.where(table["max_steps"] < space.steps, table["max_steps"], table["min_steps"])
        table["visits"] = [len(visits) for visits in space.visits]
        table["begin"] = space.steps
        np.minimum.at(table["begin"], self.patient, self.first_start - self.enter)
        np.maximum.at(table["end"], self.patient, self.last_start + self.length + self.exit)
        table["begin"] = np.minimum(table["begin"], table["end"])
        table["earned"] = np.array(space.earned) / self.unit
        table["idle_cost"] = np.array(space.costs.idle) / self.unit
        return table

    def _capacity(self) -> Ints:
        space, robots = self.space, len(self.space.of_robot)
        capacity = np.full((robots + len(space.pools), space.steps + int(self.exit.max()) + 1), PLENTY, dtype=np.int64)
        capacity[:robots, space.problem.now : space.steps] = 1
        for row, pool in enumerate(space.pools, robots):
            capacity[row, pool.first_step : space.steps] = pool.capacity[pool.first_step :]
        return capacity

    def _span_table(self) -> Table:
        """No two spans of an option share a cell."""
        zero, end = np.zeros(self.count, dtype=np.int64), self.length + self.exit
        spans = [(self.robot, -self.enter, end, zero + 1)]
        for row, pool in enumerate(self.space.pools, len(self.space.of_robot)):
            handling, starting, training = np.array(pool.needs)[self.slot].T
            phases = (
                (-self.enter, zero, handling),
                (zero, zero + 1, starting + training),
                (zero + 1, self.length, training),
                (self.length, end, handling),
            )
            spans += [(zero + row, *phase) for phase in phases if ((phase[1] - phase[0]) * phase[2]).any()]
        table = np.zeros((self.count, len(spans)), arrays.SPAN_FIELDS)
        for place, span in enumerate(spans):
            for field, values in zip(("row", "begin", "end", "amount"), span, strict=True):
                table[field][:, place] = values
        return table


def _lengths(slot: Slot) -> Ints:
    return np.arange(slot.shortest, slot.longest + 1) if slot.pattern is UNBROKEN else np.array(slot.lengths)


def _number_price_rows(spans: Table) -> Table:
    """Give each span the number of its price row, and list those rows."""
    amounts = int(spans["amount"].max()) + 1
    codes = spans["row"] * amounts + spans["amount"]
    distinct = np.unique(codes)
    spans["price_row"] = np.searchsorted(distinct, codes)
    price_rows = np.zeros(len(distinct), arrays.PRICE_ROW_FIELDS)
    price_rows["row"], price_rows["amount"] = np.divmod(distinct, amounts)
    return price_rows
