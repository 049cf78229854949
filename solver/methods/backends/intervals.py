"""The problem as optional intervals on CP-SAT: good at finding an order for blocks, or proving that there is none."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, permutations

from ortools.sat.python import cp_model

from solver.compiling.pools import Pool
from solver.compiling.slot import Slot
from solver.compiling.space import Space
from solver.methods.backends.cp_sat import run_cp_sat
from solver.methods.search import Budget, Search
from solver.model.plan import Plan


@dataclass(frozen=True)
class SlotVariables:
    """The variables of one slot. `start` and `end` are the training's, and `interval` is all that the block holds."""

    used: cp_model.IntVar
    start: cp_model.IntVar
    length: cp_model.IntVar
    end: cp_model.IntVar
    interval: cp_model.IntervalVar
    trained: cp_model.IntVar
    """The length without its breaks if the slot is used, else 0."""


class IntervalModel:
    """Every rule of a space, over the given lengths of the given slots."""

    def __init__(self, space: Space, lengths: Mapping[int, Sequence[int]]) -> None:
        self.space = space
        self.model = cp_model.CpModel()
        self.choices = {s: self._choice(s, allowed) for s, allowed in lengths.items()}
        self._one_block_per_skill()
        self._one_visit()
        self._one_at_a_time()
        self._doses()
        for pool in space.pools:
            self._keep_within(pool)
        self._banned_switches()

    def _choice(self, s: int, allowed: Sequence[int]) -> SlotVariables:
        model, slot = self.model, self.space.slots[s]
        used = model.new_bool_var("")
        start = model.new_int_var(slot.first_start, slot.last_start, "")
        end = model.new_int_var(slot.first_end, slot.last_end, "")
        spans = _runs_of_lengths(slot, allowed)
        length = model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")
        amounts = [[0, 0], *([slot.trained(low), slot.trained(high)] for low, high in spans)]
        trained = model.new_int_var_from_domain(cp_model.Domain.from_intervals(amounts), "")
        in_span = [used] if len(spans) == 1 else [model.new_bool_var("") for _ in spans]
        for (low, high), chosen in zip(spans, in_span, strict=True):
            model.add(trained == length - (low - slot.trained(low))).only_enforce_if(chosen)
            if len(spans) > 1:
                model.add_linear_constraint(length, low, high).only_enforce_if(chosen)
        if len(spans) > 1:
            model.add_exactly_one([~used, *in_span])
        model.add(trained == 0).only_enforce_if(~used)
        interval = model.new_optional_interval_var(
            start - slot.enter, slot.enter + length + slot.exit, end + slot.exit, used, ""
        )
        return SlotVariables(used, start, length, end, interval, trained)

    def _among(self, slots: Sequence[int]) -> list[SlotVariables]:
        return [self.choices[s] for s in slots if s in self.choices]

    def _one_block_per_skill(self) -> None:
        for slots, required in zip(self.space.of_task, self.space.required, strict=True):
            add = self.model.add_exactly_one if required else self.model.add_at_most_one
            add([choice.used for choice in self._among(slots)])

    def _one_visit(self) -> None:
        for slots, visits in zip(self.space.of_patient, self.space.visits, strict=True):
            if len(visits) > 1:
                chosen = [self.model.new_bool_var("") for _ in visits]
                self.model.add_exactly_one(chosen)
                for s in filter(self.choices.__contains__, slots):
                    self.model.add_implication(self.choices[s].used, chosen[self.space.slots[s].visit])

    def _one_at_a_time(self) -> None:
        for slots in (*self.space.of_patient, *self.space.of_robot):
            self.model.add_no_overlap([choice.interval for choice in self._among(slots)])

    def _doses(self) -> None:
        space, total = self.space, cp_model.LinearExpr.sum
        for slots, dose in zip(space.of_patient, space.doses, strict=True):
            own = self._among(slots)
            if dose.min_steps or dose.max_steps < space.steps:
                self.model.add_linear_constraint(total([c.trained for c in own]), dose.min_steps, dose.max_steps)
            if dose.max_blocks < len(own):
                self.model.add(total([choice.used for choice in own]) <= dose.max_blocks)

    def _keep_within(self, pool: Pool) -> None:
        """A cumulative constraint has one capacity, so fixed intervals use up what the pool lacks in each step."""
        model, intervals, amounts = self.model, [], []
        for s, choice in self.choices.items():
            slot, need = self.space.slots[s], pool.needs[s]
            phases = (
                (choice.start - slot.enter, slot.enter, need.handling),
                (choice.start, 1, need.starting),
                (choice.end, slot.exit, need.handling),
            )
            for begin, steps, amount in phases:
                if steps and amount:
                    intervals.append(model.new_optional_fixed_size_interval_var(begin, steps, choice.used, ""))
                    amounts.append(amount)
            if need.training:
                training = model.new_optional_interval_var(choice.start, choice.length, choice.end, choice.used, "")
                intervals.append(training)
                amounts.append(need.training)
        plenty = max(sum(amounts), *pool.capacity)
        unlimited = pool.first_step > 0 or not self.space.problem.exit_inside
        capacity = plenty if unlimited else max(pool.capacity)
        for available, run in groupby(pool.steps, key=pool.capacity.__getitem__):
            steps_in_run = list(run)
            intervals.append(model.new_fixed_size_interval_var(steps_in_run[0], len(steps_in_run), ""))
            amounts.append(capacity - available)
        model.add_cumulative(intervals, amounts, capacity)

    def _banned_switches(self) -> None:
        """Where both robots of a ban are used, the target comes first or another block lies between."""
        slots = self.space.slots
        for patient, source, target in self.space.bans:
            own = [s for s in self.space.of_patient[patient] if s in self.choices]
            for a, b in permutations(own, 2):
                tasks, visit = {slots[a].task, slots[b].task}, slots[a].visit
                if (slots[a].robot, slots[b].robot, slots[b].visit) == (source, target, visit) and len(tasks) == 2:
                    others = self._among([s for s in own if slots[s].task not in tasks and slots[s].visit == visit])
                    self._not_straight_after(self.choices[a], self.choices[b], others)

    def _not_straight_after(self, first: SlotVariables, second: SlotVariables, others: list[SlotVariables]) -> None:
        model = self.model
        ways = [model.new_bool_var("") for _ in range(len(others) + 1)]
        model.add_bool_or([~first.used, ~second.used, *ways])
        model.add(second.end <= first.start).only_enforce_if(ways[-1])
        for other, between in zip(others, ways, strict=False):
            model.add_implication(between, other.used)
            model.add(first.end <= other.start).only_enforce_if(between)
            model.add(other.end <= second.start).only_enforce_if(between)

    def limit_held_steps(self, slots: Sequence[int]) -> None:
        """One robot's blocks hold no more steps than it has. Rule 2 implies that, but CP-SAT is slow to see it."""
        held, reach = [], 0
        for s in slots:
            slot, choice = self.space.slots[s], self.choices[s]
            held.append(choice.trained + (slot.enter + slot.exit) * choice.used)
            reach |= (1 << slot.last_end + slot.exit) - (1 << slot.first_start - slot.enter)
        self.model.add(cp_model.LinearExpr.sum(held) <= reach.bit_count())

    def solve(self, budget: Budget, found: Callable[[Plan], object], **parameters: object) -> cp_model.CpSolverStatus:
        def read(solution: cp_model.CpSolverSolutionCallback) -> None:
            value = solution.value
            found(
                self.space.plan((s, value(c.start), value(c.length)) for s, c in self.choices.items() if value(c.used))
            )

        return run_cp_sat(self.model, budget, read, **parameters)[0]


def _runs_of_lengths(slot: Slot, lengths: Sequence[int]) -> list[list[int]]:
    """The least and the greatest of each run of lengths that have the same breaks."""
    if isinstance(lengths, range):
        return [[lengths[0], lengths[-1]]]
    runs = (list(run) for _, run in groupby(lengths, key=lambda steps: steps - slot.trained(steps)))
    return [[run[0], run[-1]] for run in runs]


def find_any(search: Search, **parameters: object) -> None:
    """Offer the search some valid plan, however poor, or prove that there is none."""
    space = search.space
    if space.hopeless:
        search.tighten(-math.inf)
        return
    # A block that nothing calls for matters only to a patient's minimum, or as a way round a banned switch.
    needy = {p for p, dose in enumerate(space.doses) if dose.min_steps} | {ban[0] for ban in space.bans}
    lengths = {
        s: slot.lengths if slot.patient in needy else slot.lengths[:1]
        for s, slot in enumerate(space.slots)
        if slot.patient in needy or space.required[slot.task]
    }
    if space.pools:  # a longer block may be the only way to start or end at a free moment
        lengths = {s: space.slots[s].lengths for s in lengths}
    model = IntervalModel(space, lengths)
    for slots in space.of_robot:
        if present := [s for s in slots if s in lengths]:
            model.limit_held_steps(present)
    if model.solve(search.budget, search.offer, **parameters) == cp_model.INFEASIBLE:
        search.tighten(-math.inf)
