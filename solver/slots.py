"""Where blocks can go: the problem's rules, compiled into the one form that every method reads.

Windows, avoided robots, doses per skill, pins and most of what a decision asks for concern one block
at a time. They vanish into the bounds of slots. What is left joins blocks: one slot per task, no overlap,
the patients' totals, the limit on starts, and the banned switches.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.curve import Curve
from solver.objectives import Goal
from solver.plan import Block, Plan, in_order
from solver.problem import Problem, Window

Placement = tuple[int, int, int]
"""A block as (index of its slot, start, steps)."""


@dataclass(frozen=True, slots=True)
class Slot:
    """One unbroken stretch of time in which a patient may have a block on a robot. Ranges include both ends."""

    patient: int
    robot: int
    task: int
    """Slots of one patient and skill share a task, and at most one of them is used (rule 3)."""
    curve: Curve
    exit: int
    first_start: int
    last_start: int
    first_end: int
    last_end: int
    shortest: int
    longest: int
    bonus: float = 0.0

    @property
    def lengths(self) -> range:
        return range(self.shortest, self.longest + 1)

    def starts(self, steps: int) -> range:
        """Where a block of this length can start."""
        return range(max(self.first_start, self.first_end - steps), min(self.last_start, self.last_end - steps) + 1)

    def holds(self, start: int, steps: int) -> bool:
        return steps in self.lengths and start in self.starts(steps)

    def gains(self) -> NDArray[np.float64]:
        """The gain of each of `lengths`."""
        return self.curve.gain(np.arange(self.shortest, self.longest + 1, dtype=np.float64))


@dataclass(frozen=True)
class Dose:
    """A patient's totals (rule 6), with a number that cannot bind where there is no limit."""

    min_steps: int
    max_steps: int
    max_blocks: int


def runs(bits: int) -> Iterator[Window]:
    """The `[from, to)` runs of set bits."""
    while bits:
        lowest = bits & -bits
        above = (bits + lowest) & ~bits
        yield lowest.bit_length() - 1, above.bit_length() - 1
        bits &= -above


class Space:
    """The slots of a problem, and the rules that join them. Patients and robots are numbered."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.steps = steps = problem.steps
        self.patient_index = {patient.id: p for p, patient in enumerate(problem.patients)}
        self.robot_index = {robot.id: r for r, robot in enumerate(problem.robots)}
        self.first_counted = 1
        """The first step in which the limit on starts holds."""
        self.max_starts = problem.max_starts_at_once
        if self.max_starts is not None and self.max_starts >= min(len(problem.patients), len(problem.robots)):
            self.max_starts = None
        self.doses = [
            Dose(min(p.min_steps, steps + 1), _capped(p.max_steps, steps), _capped(p.max_blocks, steps))
            for p in problem.patients
        ]
        self.bans = sorted(
            {
                (self.patient_index[s.patient], self.robot_index[s.source], self.robot_index[s.target])
                for s in (decision.switch for decision in problem.decisions if decision.rejects)
            }
        )
        """(patient, source, target): the patient's block on `target` may not be the next after `source`."""
        self.slots: list[Slot] = []
        self.of_pair: dict[tuple[int, int], list[int]] = {}
        self.required: list[bool] = []
        """For each task, whether one of its slots must be used."""
        self.patient_open = [problem.mask([(0, steps)]) & ~problem.mask(p.unavailable) for p in problem.patients]
        self.robot_open = [problem.mask([(0, steps)]) & ~problem.mask(r.unavailable) for r in problem.robots]
        for p in range(len(problem.patients)):
            self._add_patient(p)
        for block in sorted(goal.keep) if goal.bonus else ():
            if found := self.locate(block):
                self._add(_fixed(replace(self.slots[found[0]], bonus=goal.bonus), block))

    def _add_patient(self, p: int) -> None:
        problem, patient = self.problem, self.problem.patients[p]
        demands = _demands(problem, patient.id)
        decisions = [d for d in problem.decisions if d.switch.patient == patient.id]
        barred = {*patient.avoid, *(robot for who, robot in problem.removed if who == patient.id)}
        barred |= {d.switch.target for d in decisions if d.verdict == "avoid"}
        no_training = problem.mask(
            (d.switch.leave, d.until if d.rejects else d.switch.start)
            for d in decisions
            if d.verdict in ("rest", "accept")
        )
        for name in dict.fromkeys([*patient.skills, *demands]):
            skill, task = patient.skills.get(name), len(self.required)
            self.required.append(name in demands or bool(skill and skill.min_steps))
            if skill is None or not self.doses[p].max_blocks:
                continue
            shortest = max(1, problem.min_block_steps, skill.min_steps)
            longest = _capped(skill.max_steps, self.doses[p].max_steps)
            for r, robot in enumerate(problem.robots):
                if robot.skill != name or robot.id in barred:
                    continue
                exit_steps = min(robot.exit_steps, self.steps)
                for begin, end in runs(self._trainable(p, r, exit_steps) & ~no_training):
                    slot = Slot(p, r, task, skill.curve, exit_steps, begin, end, begin, end, shortest, longest)
                    if narrowed := _narrowed(slot, robot.id, demands.get(name, ())):
                        self._add(narrowed)

    def _add(self, slot: Slot) -> None:
        self.of_pair.setdefault((slot.patient, slot.robot), []).append(len(self.slots))
        self.slots.append(slot)

    def _trainable(self, p: int, r: int, exit_steps: int) -> int:
        """The steps in which a patient can train on a robot and still exit, clear of windows and others' pins."""
        problem, pair = self.problem, (self.problem.patients[p].id, self.problem.robots[r].id)
        pinned = (pin for pin in problem.pins if (pin.patient == pair[0]) != (pin.robot == pair[1]))
        free = self.patient_open[p] & self.robot_open[r] & ~problem.mask(map(problem.held, pinned))
        return problem.mask((begin, end if end == self.steps else end - exit_steps) for begin, end in runs(free))

    @cached_property
    def of_patient(self) -> list[list[int]]:
        """The slots of each patient."""
        return _grouped((slot.patient for slot in self.slots), len(self.problem.patients))

    @cached_property
    def of_robot(self) -> list[list[int]]:
        """The slots of each robot."""
        return _grouped((slot.robot for slot in self.slots), len(self.problem.robots))

    @cached_property
    def of_task(self) -> list[list[int]]:
        """The slots of each task."""
        return _grouped((slot.task for slot in self.slots), len(self.required))

    @property
    def hopeless(self) -> bool:
        """Whether some block that the plan needs has nowhere to go."""
        accepted = [d.switch for d in self.problem.decisions if not d.rejects]
        return (
            any(needed and not slots for needed, slots in zip(self.required, self.of_task, strict=True))
            or any(
                dose.min_steps > min(dose.max_steps, sum(self.slots[s].longest for s in slots))
                for dose, slots in zip(self.doses, self.of_patient, strict=True)
            )
            or any(switch.start < switch.leave or switch.source == switch.target for switch in accepted)
        )

    def locate(self, block: Block) -> Placement | None:
        """The block's placement, if it has one. A slot with a bonus comes first."""
        pair = self.patient_index.get(block.patient, -1), self.robot_index.get(block.robot, -1)
        found = (s for s in reversed(self.of_pair.get(pair, ())) if self.slots[s].holds(block.start, block.steps))
        return next(((s, block.start, block.steps) for s in found), None)

    def placements(self, plan: Iterable[Block]) -> list[Placement]:
        """The placements of those blocks that have one."""
        return [found for block in plan if (found := self.locate(block))]

    def plan(self, placements: Iterable[Placement]) -> Plan:
        patients, robots, slots = self.problem.patients, self.problem.robots, self.slots
        return in_order(
            Block(patients[slots[s].patient].id, robots[slots[s].robot].id, int(start), int(steps))
            for s, start, steps in placements
        )


@dataclass(frozen=True)
class _Demand:
    """A block that must be in the plan: its robot, and ranges for its start and end."""

    robot: str
    starts: tuple[int, int]
    ends: tuple[int, int]


def _demands(problem: Problem, patient: str) -> dict[str, list[_Demand]]:
    """What pins and decisions ask of a patient's blocks, by skill."""
    anywhere = (0, problem.steps)
    found = [_Demand(b.robot, (b.start, b.start), (b.end, b.end)) for b in problem.pins if b.patient == patient]
    for decision in problem.decisions:
        s = decision.switch
        if s.patient == patient and decision.verdict == "accept":
            found += [_Demand(s.source, anywhere, (s.leave, s.leave)), _Demand(s.target, (s.start, s.start), anywhere)]
        elif s.patient == patient and decision.verdict == "stay":
            found.append(_Demand(s.source, (0, s.leave - 1), (s.leave + 1, problem.steps)))
    by_skill = defaultdict(list)
    for demand in found:
        by_skill[problem.robot[demand.robot].skill].append(demand)
    return dict(by_skill)


def _narrowed(slot: Slot, robot: str, demands: Iterable[_Demand]) -> Slot | None:
    """The slot cut down to the demands, with every bound attainable, or None if nothing is left."""
    first_start, last_start, first_end, last_end = slot.first_start, slot.last_start, slot.first_end, slot.last_end
    for demand in demands:
        if demand.robot != robot:
            return None
        first_start, last_start = max(first_start, demand.starts[0]), min(last_start, demand.starts[1])
        first_end, last_end = max(first_end, demand.ends[0]), min(last_end, demand.ends[1])
    shortest, longest = max(slot.shortest, first_end - last_start), min(slot.longest, last_end - first_start)
    if shortest > longest or first_start > last_start or first_end > last_end:
        return None
    starts = max(first_start, first_end - longest), min(last_start, last_end - shortest)
    ends = max(first_end, first_start + shortest), min(last_end, last_start + longest)
    return Slot(slot.patient, slot.robot, slot.task, slot.curve, slot.exit, *starts, *ends, shortest, longest)


def _fixed(slot: Slot, block: Block) -> Slot:
    slot = replace(slot, first_start=block.start, last_start=block.start, first_end=block.end, last_end=block.end)
    return replace(slot, shortest=block.steps, longest=block.steps)


def _capped(limit: int | None, cap: int) -> int:
    return cap if limit is None else min(limit, cap)


def _grouped(keys: Iterable[int], count: int) -> list[list[int]]:
    groups: list[list[int]] = [[] for _ in range(count)]
    for index, key in enumerate(keys):
        groups[key].append(index)
    return groups
