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
from solver.objectives import Goal, gains
from solver.plan import Block, Plan, in_order
from solver.problem import Patient, Problem, Window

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
        self.steps = problem.steps
        self.patient_index = {patient.id: p for p, patient in enumerate(problem.patients)}
        self.robot_index = {robot.id: r for r, robot in enumerate(problem.robots)}
        self.first_counted = max(1, problem.now)
        """The first step in which the limit on starts holds."""
        self.max_starts = problem.max_starts_at_once
        if self.max_starts is not None and self.max_starts >= min(len(problem.patients), len(problem.robots)):
            self.max_starts = None
        self.doses = [_dose_left(problem, patient) for patient in problem.patients]
        self.earned = list(gains(problem, problem.finished).values())
        self.constant = goal.constant + sum(w * gain for w, gain in zip(goal.weights, self.earned, strict=False))
        """The part of the objective that no slot adds: that of the goal, and what finished blocks have gained."""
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
        self.patient_open = [
            self._open(p.unavailable, (b for b in problem.finished if b.patient == p.id)) for p in problem.patients
        ]
        self.robot_open = [
            self._open(r.unavailable, (b for b in problem.finished if b.robot == r.id)) for r in problem.robots
        ]
        for p in range(len(problem.patients)):
            self._add_patient(p)
        for block in sorted(goal.keep) if goal.bonus else ():
            if found := self.locate(block):
                self._add(_fixed(replace(self.slots[found[0]], bonus=goal.bonus), block))

    def _open(self, unavailable: Iterable[Window], finished: Iterable[Block]) -> int:
        problem = self.problem
        return problem.mask([(problem.now, self.steps)]) & ~problem.mask([*unavailable, *map(problem.held, finished)])

    def _add_patient(self, p: int) -> None:
        problem, patient = self.problem, self.problem.patients[p]
        demands, running = _demands(problem, patient.id), problem.running.get(patient.id)
        barred = {*patient.avoid, *problem.barred(patient.id), *(r for who, r in problem.removed if who == patient.id)}
        no_training = problem.mask(
            (d.switch.leave, d.until if d.rejects else d.switch.start)
            for d in problem.decisions
            if d.verdict in ("rest", "accept")
            and d.switch.patient == patient.id
            and (d.rejects or d.switch.start >= problem.now)
        )
        for name in dict.fromkeys([*patient.skills, *demands]):
            skill, task, before = (
                patient.skills.get(name),
                len(self.required),
                problem.trained(patient.id, name, self.steps),
            )
            least = skill.min_steps - before if skill and not problem.soft_minima else 0
            self.required.append(name in demands or least > 0)
            if skill is None or not self.doses[p].max_blocks:
                continue
            curve = skill.curve.advanced(before) if before else skill.curve
            longest = _capped(None if skill.max_steps is None else skill.max_steps - before, self.doses[p].max_steps)
            for r, robot in enumerate(problem.robots):
                if robot.skill != name:
                    continue
                exit_steps, shortest, most = (
                    min(robot.exit_steps, self.steps),
                    max(1, problem.min_block_steps, least),
                    longest,
                )
                free = [] if robot.id in barred else list(runs(self._trainable(p, r, exit_steps) & ~no_training))
                if running and running.robot == robot.id:  # it may go on while nothing forbids that, and may always end
                    free = [(running.start, free[0][1] if free and free[0][0] == problem.now else problem.now)]
                    shortest, most = max(running.steps, least), max(running.steps, longest)
                elif problem.used_up(patient.id, name):
                    continue
                for begin, end in free:
                    slot = Slot(p, r, task, curve, exit_steps, begin, end, begin, end, shortest, most)
                    if narrowed := _narrowed(slot, robot.id, demands.get(name, ())):
                        self._add(narrowed)

    def _add(self, slot: Slot) -> None:
        self.of_pair.setdefault((slot.patient, slot.robot), []).append(len(self.slots))
        self.slots.append(slot)

    def _trainable(self, p: int, r: int, exit_steps: int) -> int:
        """The steps in which a patient can train on a robot and still exit, clear of windows and others' pins."""
        problem, pair = self.problem, (self.problem.patients[p].id, self.problem.robots[r].id)
        pinned = (pin for pin in problem.open_pins if (pin.patient == pair[0]) != (pin.robot == pair[1]))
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
            or any(switch.start < switch.leave for switch in accepted)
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
        blocks = (
            Block(patients[slots[s].patient].id, robots[slots[s].robot].id, int(t), int(n)) for s, t, n in placements
        )
        return in_order((*self.problem.finished, *blocks))


@dataclass(frozen=True)
class _Demand:
    """A block that must be in the plan: its robot, and ranges for its start and end."""

    robot: str
    starts: tuple[int, int]
    ends: tuple[int, int]


def _demands(problem: Problem, patient: str) -> dict[str, list[_Demand]]:
    """What pins and decisions ask of a patient's blocks, by skill."""
    anywhere, now, running = (0, problem.steps), problem.now, problem.running.get(patient)
    found = [_Demand(b.robot, (b.start, b.start), (b.end, b.end)) for b in problem.open_pins if b.patient == patient]
    if running:
        found.append(_Demand(running.robot, (running.start, running.start), (now, problem.steps)))
    for verdict, s, since in ((d.verdict, d.switch, d.since) for d in problem.decisions if d.switch.patient == patient):
        if verdict == "accept" and s.start >= now:
            found.append(_Demand(s.target, (s.start, s.start), anywhere))
            last = max(
                (fact.block for fact in problem.facts if fact.block.patient == patient),
                key=lambda b: b.start,
                default=None,
            )
            if running or not last or (last.robot, last.end) != (s.source, s.leave):
                found.append(_Demand(s.source, anywhere, (s.leave, s.leave)))
        elif verdict == "stay" and s.leave >= now:
            found.append(_Demand(s.source, (0, min(max(since, now), s.leave - 1)), (s.leave + 1, problem.steps)))
    by_skill = defaultdict(list)
    for demand in found:
        by_skill[problem.robot[demand.robot].skill].append(demand)
    return dict(by_skill)


def _dose_left(problem: Problem, patient: Patient) -> Dose:
    """What is left for the slots, after the finished blocks. The block under way always fits."""
    finished = [block.steps for block in problem.finished if block.patient == patient.id]
    running, steps = problem.running.get(patient.id), problem.steps
    return Dose(
        0 if problem.soft_minima else min(max(0, patient.min_steps - sum(finished)), steps + 1),
        max(_capped(patient.max_steps, steps + sum(finished)) - sum(finished), running.steps if running else 0),
        max(_capped(patient.max_blocks, steps + len(finished)) - len(finished), 1 if running else 0),
    )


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
