"""A problem's slots, and the few rules that join blocks.

Those are: one slot for each task, one visit for each patient, no overlap, the patients' totals, the pools, and
the banned switches.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from solver.compiling.patient_slots import PatientSlots, Totals
from solver.compiling.pools import pools_of
from solver.compiling.slot import Placement, Slot
from solver.compiling.slot_costs import SlotCosts
from solver.model.objectives import Criterion, gains
from solver.model.plan import Block, Plan, Window, by_patient, in_order
from solver.model.problem import Problem
from solver.model.under_way import UnderWay


class Ban(NamedTuple):
    """The patient's block on `target` may not be the next after their block on `source`."""

    patient: int
    source: int
    target: int


class Space:
    """Patients, robots, tasks and slots are numbered."""

    def __init__(self, problem: Problem, goal: Criterion) -> None:
        self.problem = problem
        self.steps = problem.steps
        self.patient_index = {patient.id: index for index, patient in enumerate(problem.patients)}
        self.robot_index = {robot.id: index for index, robot in enumerate(problem.robots)}
        self.earned = list(gains(problem, problem.finished).values())
        """What each patient's finished blocks have gained."""
        self.constant = goal.constant + sum(w * gain for w, gain in zip(goal.weights, self.earned, strict=False))
        """The part of the objective that no slot adds."""
        self.doses: list[Totals] = []
        self.visits: list[list[Window]] = []
        """For each patient, their one visit, or the appointments to choose from."""
        self.slots: list[Slot] = []
        self.of_pair: dict[tuple[int, int], list[int]] = {}
        """The slots of each patient and robot."""
        self.required: list[bool] = []
        """For each task, whether one of its slots must be used."""
        under_way = UnderWay(problem)
        for index in range(len(problem.patients)):
            self._add_patient(PatientSlots(problem, under_way, index))
        for block in sorted(goal.keep) if goal.bonus else ():
            for index in list(self._slots_holding(block)):
                self._add(self.slots[index].only(block, goal.bonus))
        self.costs = SlotCosts(problem, goal, self.slots)
        self.constant -= self.costs.constant
        self.pools = pools_of(problem, under_way, self.slots)
        banned = {decision.switch for decision in problem.decisions if decision.bans}
        self.bans = sorted(
            {Ban(self.patient_index[s.patient], self.robot_index[s.source], self.robot_index[s.target]) for s in banned}
        )

    def _add_patient(self, patient: PatientSlots) -> None:
        self.doses.append(patient.dose)
        self.visits.append(patient.visits)
        for skill in patient.skills:
            for slot in patient.slots(skill, task=len(self.required)):
                self._add(slot)
            self.required.append(patient.is_required(skill))

    def _add(self, slot: Slot) -> None:
        self.of_pair.setdefault((slot.patient, slot.robot), []).append(len(self.slots))
        self.slots.append(slot)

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
        if any(required and not slots for required, slots in zip(self.required, self.of_task, strict=True)):
            return True
        for dose, slots in zip(self.doses, self.of_patient, strict=True):
            if dose.min_steps > min(dose.max_steps, sum(self.slots[s].trained(self.slots[s].longest) for s in slots)):
                return True
        accepted = (decision.switch for decision in self.problem.decisions if not decision.rejects)
        return any(switch.start < switch.leave for switch in accepted)

    def _slots_holding(self, block: Block) -> Iterator[int]:
        """A slot with a bonus comes first."""
        pair = self.patient_index.get(block.patient, -1), self.robot_index.get(block.robot, -1)
        for index in reversed(self.of_pair.get(pair, ())):
            if self.slots[index].label == block.skill and self.slots[index].holds(block.start, block.steps):
                yield index

    def placements(self, plan: Iterable[Block]) -> list[Placement]:
        """The placements of those blocks that have one. Each patient's lie in the visit that holds most of them."""
        found: list[tuple[Block, int]] = []
        for blocks in by_patient(plan).values():
            by_visit: dict[int, dict[Block, int]] = {}
            for block in blocks:
                for index in self._slots_holding(block):
                    by_visit.setdefault(self.slots[index].visit, {}).setdefault(block, index)
            found += max(by_visit.values(), key=len, default={}).items()
        in_time_order = sorted(found, key=lambda each: (each[0].start, each[0]))
        return [Placement(index, block.start, block.steps) for block, index in in_time_order]

    def plan(self, placements: Iterable[tuple[int, int, int]]) -> Plan:
        """The finished blocks, and those of the placements."""
        patients, robots, blocks = self.problem.patients, self.problem.robots, list(self.problem.finished)
        for index, start, steps in placements:
            slot = self.slots[index]
            blocks.append(Block(patients[slot.patient].id, robots[slot.robot].id, int(start), int(steps), slot.label))
        return in_order(blocks)


def _grouped(keys: Iterable[int], count: int) -> list[list[int]]:
    groups: list[list[int]] = [[] for _ in range(count)]
    for index, key in enumerate(keys):
        groups[key].append(index)
    return groups
