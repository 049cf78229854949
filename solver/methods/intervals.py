"""The problem as optional intervals on CP-SAT: good at finding an order for blocks, or proving that there is none."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ortools.sat.python import cp_model

from solver.methods.cp_sat import run_cp_sat
from solver.plan import Plan
from solver.search import Budget, Search
from solver.slots import Space


@dataclass(frozen=True)
class Choice:
    """The variables of one slot. `end` is where the exit ends."""

    used: cp_model.IntVar
    start: cp_model.IntVar
    length: cp_model.IntVar
    end: cp_model.IntVar
    interval: cp_model.IntervalVar
    trained: cp_model.IntVar
    """The length if the slot is used, else 0."""


class IntervalModel:
    """Every rule of a space, over the given lengths of the given slots."""

    def __init__(self, space: Space, lengths: Mapping[int, Sequence[int]]) -> None:
        self.space = space
        self.model = cp_model.CpModel()
        self.choices = {s: self._choice(s, allowed) for s, allowed in lengths.items()}
        self._one_block_per_skill()
        self._one_at_a_time()
        self._doses()
        self._two_hands()
        self._banned_switches()

    def _choice(self, s: int, allowed: Sequence[int]) -> Choice:
        model, slot = self.model, self.space.slots[s]
        used = model.new_bool_var("")
        start = model.new_int_var(slot.first_start, slot.last_start, "")
        end = model.new_int_var(slot.first_end + slot.exit, slot.last_end + slot.exit, "")
        spans = [[allowed[0], allowed[-1]]] if isinstance(allowed, range) else [[n, n] for n in allowed]
        length = model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")
        trained = model.new_int_var_from_domain(cp_model.Domain.from_intervals([[0, 0], *spans]), "")
        model.add(trained == length).only_enforce_if(used)
        model.add(trained == 0).only_enforce_if(~used)
        interval = model.new_optional_interval_var(start, length + slot.exit, end, used, "")
        return Choice(used, start, length, end, interval, trained)

    def _among(self, slots: Sequence[int]) -> list[Choice]:
        return [self.choices[s] for s in slots if s in self.choices]

    def _one_block_per_skill(self) -> None:
        for slots, required in zip(self.space.of_task, self.space.required, strict=True):
            add = self.model.add_exactly_one if required else self.model.add_at_most_one
            add([choice.used for choice in self._among(slots)])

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

    def _two_hands(self) -> None:
        """Each start takes a pair of hands for one step. Spare hands are there for the first step only."""
        model, limit, spare = self.model, self.space.max_starts, len(self.space.of_patient)
        if limit is not None:
            starts = [model.new_optional_fixed_size_interval_var(c.start, 1, c.used, "") for c in self.choices.values()]
            later = model.new_fixed_size_interval_var(self.space.first_counted, self.space.steps, "")
            model.add_cumulative([*starts, later], [1] * len(starts) + [spare], limit + spare)

    def _banned_switches(self) -> None:
        """Where both robots of a ban are used, the target comes first or another block lies between."""
        model, slots = self.model, self.space.slots
        for patient, source, target in self.space.bans:
            own = [s for s in self.space.of_patient[patient] if s in self.choices]
            others = self._among([s for s in own if slots[s].robot not in (source, target)])
            for first in self._among([s for s in own if slots[s].robot == source]):
                for second in self._among([s for s in own if slots[s].robot == target]):
                    ways = [model.new_bool_var("") for _ in range(len(others) + 1)]
                    model.add_bool_or([~first.used, ~second.used, *ways])
                    model.add(second.end <= first.start).only_enforce_if(ways[-1])
                    for other, between in zip(others, ways, strict=False):
                        model.add_implication(between, other.used)
                        model.add(first.end <= other.start).only_enforce_if(between)
                        model.add(other.end <= second.start).only_enforce_if(between)

    def solve(self, budget: Budget, found: Callable[[Plan], object], **parameters: object) -> cp_model.CpSolverStatus:
        def read(solution: cp_model.CpSolverSolutionCallback) -> None:
            value = solution.value
            found(
                self.space.plan((s, value(c.start), value(c.length)) for s, c in self.choices.items() if value(c.used))
            )

        return run_cp_sat(self.model, budget, read, **parameters)[0]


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
    if space.max_starts is not None:  # a longer block may be the only way to start at a free moment
        lengths = {s: space.slots[s].lengths for s in lengths}
    model = IntervalModel(space, lengths)
    total = cp_model.LinearExpr.sum
    for slots, free in zip(space.of_robot, space.robot_open, strict=True):
        if own := [(model.choices[s], space.slots[s].exit) for s in slots if s in lengths]:
            past = space.problem.now and space.problem.now + own[0][1]  # room for a block under way, and its exit
            model.model.add(total([c.trained + e * c.used for c, e in own]) <= free.bit_count() + own[0][1] + past)
    if model.solve(search.budget, search.offer, **parameters) == cp_model.INFEASIBLE:
        search.tighten(-math.inf)
