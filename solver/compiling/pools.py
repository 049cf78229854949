"""Rules of the kind "no more than so many at once". Every method reads them in this one form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.compiling.slot import Slot
from solver.model.problem import Problem
from solver.model.under_way import UnderWay


class Need(NamedTuple):
    """What a block takes from a pool in a step."""

    handling: int = 0
    """While the patient gets in or out."""
    starting: int = 0
    """In the first step of training, beyond `training`."""
    training: int = 0

    def spans(self, slot: Slot, start: int, steps: int) -> Iterator[tuple[int, int, int]]:
        """(from, to, amount), for a block in a slot. The last may run past the horizon."""
        end = start + steps
        phases = (
            (start - slot.enter, start, self.handling),
            (start, start + 1, self.starting + self.training),
            (start + 1, end, self.training),
            (end, end + slot.exit, self.handling),
        )
        return (phase for phase in phases if phase[0] < phase[1] and phase[2])

    def peak(self, slot: Slot) -> int:
        return max(self.handling if slot.enter or slot.exit else 0, self.starting + self.training)


@dataclass(frozen=True)
class Pool:
    """Something that all blocks draw on: how much there is in each step, and the need of each slot."""

    capacity: list[int]
    needs: list[Need]
    first_step: int
    """Before this step, the pool sets no limit."""

    @property
    def steps(self) -> range:
        return range(self.first_step, len(self.capacity))


def pools_of(problem: Problem, under_way: UnderWay, slots: Sequence[Slot]) -> list[Pool]:
    """The pools that can run short."""
    pools = []
    if problem.max_starts_at_once is not None:  # rule 7
        pools.append(Pool(under_way.free_starts(), [Need(starting=1)] * len(slots), max(1, problem.now)))
    if problem.staff is not None:  # rule 10
        handlings = (
            problem.handling(problem.patients[s.patient].id, problem.robots[s.robot].id, s.skill) for s in slots
        )
        needs = [Need(handling=handling.helpers, training=handling.attendants) for handling in handlings]
        pools.append(Pool(under_way.free_staff(stretched=problem.stretched or problem.soft_minima), needs, problem.now))
    return [pool for pool in pools if _can_run_short(pool, slots)]


def _can_run_short(pool: Pool, slots: Sequence[Slot]) -> bool:
    of_patient: dict[int, int] = {}
    of_robot: dict[int, int] = {}
    for slot, need in zip(slots, pool.needs, strict=True):
        of_patient[slot.patient] = max(of_patient.get(slot.patient, 0), need.peak(slot))
        of_robot[slot.robot] = max(of_robot.get(slot.robot, 0), need.peak(slot))
    most_at_once = min(sum(of_patient.values()), sum(of_robot.values()))
    return any(pool.capacity[step] < most_at_once for step in pool.steps)
