"""A plan under construction, for the methods that place one block at a time."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.compiling.pools import Pool
from solver.compiling.slot import Placement, runs
from solver.compiling.space import Space


class _Obstacles(NamedTuple):
    """As bits, the steps at which the pools do not let a slot's block start, train or end."""

    start: int
    training: int
    end: int


class _Remaining:
    """What is left of one pool."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self._left = list(pool.capacity)
        self._short: dict[int, int] = {}

    def take(self, begin: int, end: int, amount: int) -> None:
        for step in range(max(begin, 0), min(end, len(self._left))):
            self._left[step] -= amount
        self._short.clear()

    def short_of(self, amount: int) -> int:
        """As bits, the steps that have less than this left."""
        if amount not in self._short:
            steps = self.pool.steps if amount else ()
            self._short[amount] = sum(1 << step for step in steps if self._left[step] < amount)
        return self._short[amount]


class PartialPlan:
    """Tracks the room that is left. It keeps every rule that forbids something, and leaves minima to its caller."""

    def __init__(self, space: Space, placements: Iterable[Placement] = ()) -> None:
        self.space = space
        self.placed: dict[int, Placement] = {}
        """By task."""
        self.trained = [0] * len(space.doses)
        self.blocks = [0] * len(space.doses)
        self._visit = [0] * len(space.doses)
        """That of each patient's blocks, if they have any."""
        self._patient_held = [0] * len(space.doses)
        self._robot_held = [0] * len(space.of_robot)
        self._remaining = [_Remaining(pool) for pool in space.pools]
        for placement in placements:
            self.add(placement)

    def add(self, placement: Placement) -> None:
        self.placed[self.space.slots[placement.slot].task] = placement
        self._count(placement, 1)

    def remove(self, placement: Placement) -> None:
        del self.placed[self.space.slots[placement.slot].task]
        self._count(placement, -1)

    def replace(self, old: Placement, new: Placement) -> None:
        self.remove(old)
        self.add(new)

    def _count(self, placement: Placement, sign: int) -> None:
        s, start, steps = placement
        slot = self.space.slots[s]
        held = (1 << start + steps + slot.exit) - (1 << start - slot.enter)
        self._patient_held[slot.patient] ^= held
        self._robot_held[slot.robot] ^= held
        self.trained[slot.patient] += sign * slot.trained(steps)
        self._visit[slot.patient] = slot.visit
        self.blocks[slot.patient] += sign
        for remaining in self._remaining:
            for begin, end, amount in remaining.pool.needs[s].spans(slot, start, steps):
                remaining.take(begin, end, sign * amount)

    def fits(self, s: int, begin: int = 0, end: int | None = None, most: int | None = None) -> Iterator[Placement]:
        """For each free gap, the earliest block of a slot, as long as it can be: within `begin`, `end` and `most`."""
        slot = self.space.slots[s]
        dose = self.space.doses[slot.patient]
        if slot.task in self.placed or self.blocks[slot.patient] >= dose.max_blocks:
            return
        if self.blocks[slot.patient] and self._visit[slot.patient] != slot.visit:
            return
        left = dose.max_steps - self.trained[slot.patient]
        if left < slot.trained(slot.shortest):
            return
        longest = slot.pattern.longest(left, within=min(slot.longest, most or slot.longest))
        last_end = slot.last_end if end is None else min(end, slot.last_end)
        allowed = ((1 << last_end + slot.exit) - 1) & -(1 << max(begin, slot.first_start) - slot.enter)
        free = allowed & ~self._patient_held[slot.patient] & ~self._robot_held[slot.robot]
        for low, high in runs(free):
            fit = self._earliest(s, low + slot.enter, high - slot.exit, longest)
            if fit and not self._is_banned(fit):
                yield fit

    def _earliest(self, s: int, first_start: int, last_end: int, longest: int) -> Placement | None:
        slot = self.space.slots[s]
        starts = range(max(first_start, slot.first_end - longest), min(slot.last_start, last_end - slot.shortest) + 1)
        if not starts or longest < slot.shortest:
            return None
        obstacles = self._obstacles(s)
        for start in starts:
            if obstacles.start >> start & 1:
                continue
            latest_end = min(start + longest, last_end)
            if interruptions := obstacles.training >> start:
                latest_end = min(latest_end, start + (interruptions & -interruptions).bit_length() - 1)
            end = (((2 << latest_end) - 1) & ~obstacles.end).bit_length() - 1
            while end > start and not slot.pattern.may_end(end - start):
                end = (((1 << end) - 1) & ~obstacles.end).bit_length() - 1
            if end >= max(start + slot.shortest, slot.first_end):
                return Placement(s, start, end - start)
        return None

    def _obstacles(self, s: int) -> _Obstacles:
        slot = self.space.slots[s]
        start = training = end = 0
        for remaining in self._remaining:
            need = remaining.pool.needs[s]
            start |= remaining.short_of(need.starting + need.training)
            training |= remaining.short_of(need.training)
            if no_hands := remaining.short_of(need.handling):
                for step in range(slot.enter):
                    start |= no_hands << step + 1
                for step in range(slot.exit):
                    end |= no_hands >> step
        return _Obstacles(start, training, end)

    def _is_banned(self, placement: Placement) -> bool:
        if not self.space.bans:
            return False
        slots = self.space.slots
        patient = slots[placement.slot].patient
        theirs = [placement, *(other for other in self.placed.values() if slots[other.slot].patient == patient)]
        robots = [slots[each.slot].robot for each in sorted(theirs, key=lambda each: each.start)]
        return any((patient, source, target) in self.space.bans for source, target in pairwise(robots))

    def place_required(self) -> None:
        """Give each block that the plan must have its least length, the least movable first."""
        slots = self.space.slots

        def freedom(task: list[int]) -> int:
            return sum(slots[s].last_start - slots[s].first_start for s in task)

        tasks = [task for task, required in zip(self.space.of_task, self.space.required, strict=True) if required]
        for task in sorted(tasks, key=freedom):
            options = [fit for s in task for fit in self.fits(s, most=slots[s].shortest)]
            options = options or [fit for s in task for fit in self.fits(s)]  # the staff may be free only later
            if options:
                self.add(min(options, key=lambda fit: (-slots[fit.slot].bonus, fit.start)))

    def grown(self, placement: Placement, begin: int = 0, end: int | None = None) -> Placement:
        """A placed block, stretched over the idle time around it."""
        s, start, steps = placement
        self.remove(placement)
        options = [*self.fits(s, begin, end), *self.fits(s, start, end)]
        self.add(placement)
        covering = (fit for fit in options if fit.start <= start and fit.start + fit.steps >= start + steps)
        return max((placement, *covering), key=lambda fit: fit.steps)
