"""A plan under construction, for the methods that place one block at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator

from solver.slots import Placement, Space, runs


class Board:
    """Knows what room is left. It keeps every rule that forbids something; minima are up to its user."""

    def __init__(self, space: Space, placements: Iterable[Placement] = ()) -> None:
        self.space = space
        self.placed: dict[int, Placement] = {}
        """By task."""
        self.trained = [0] * len(space.doses)
        self.blocks = [0] * len(space.doses)
        self._patient_held = [0] * len(space.doses)
        self._robot_held = [0] * len(space.of_robot)
        self._starts: Counter[int] = Counter()
        for placement in placements:
            self.add(placement)

    def add(self, placement: Placement) -> None:
        self.placed[self.space.slots[placement[0]].task] = placement
        self._count(placement, 1)

    def remove(self, placement: Placement) -> None:
        del self.placed[self.space.slots[placement[0]].task]
        self._count(placement, -1)

    def _count(self, placement: Placement, sign: int) -> None:
        s, start, steps = placement
        slot = self.space.slots[s]
        held = ((1 << steps + slot.exit) - 1) << start
        self._patient_held[slot.patient] ^= held
        self._robot_held[slot.robot] ^= held
        self.trained[slot.patient] += sign * steps
        self.blocks[slot.patient] += sign
        self._starts[start] += sign

    def fits(self, s: int, begin: int = 0, end: int | None = None, most: int | None = None) -> Iterator[Placement]:
        """For each free gap, the earliest block of a slot, as long as it can be: within `begin`, `end` and `most`."""
        space, slot = self.space, self.space.slots[s]
        dose = space.doses[slot.patient]
        if slot.task in self.placed or self.blocks[slot.patient] >= dose.max_blocks:
            return
        longest = min(slot.longest, dose.max_steps - self.trained[slot.patient], most or slot.longest)
        latest = slot.last_end if end is None else min(end, slot.last_end)
        free = ((1 << latest + slot.exit) - 1) & -(1 << max(begin, slot.first_start))
        for low, high in runs(free & ~self._patient_held[slot.patient] & ~self._robot_held[slot.robot]):
            for start in range(max(low, slot.first_end - longest), min(slot.last_start + 1, high)):
                steps = min(longest, high - slot.exit - start)
                if steps < slot.shortest or start + steps < slot.first_end:
                    break
                if space.max_starts is None or start < space.first_counted or self._starts[start] < space.max_starts:
                    if not space.bans or not self._banned((s, start, steps)):
                        yield s, start, steps
                    break

    def _banned(self, placement: Placement) -> bool:
        slots = self.space.slots
        patient = slots[placement[0]].patient
        own = [other for other in self.placed.values() if slots[other[0]].patient == patient]
        order = sorted((start, slots[s].robot) for s, start, _ in (*own, placement))
        return any((patient, order[i][1], order[i + 1][1]) in self.space.bans for i in range(len(own)))

    def place_required(self) -> None:
        """Give each block that the plan must have its least length, the least movable first."""
        space = self.space
        tasks = [slots for slots, needed in zip(space.of_task, space.required, strict=True) if needed]
        for slots in sorted(
            tasks, key=lambda own: sum(space.slots[s].last_start - space.slots[s].first_start for s in own)
        ):
            options = (fit for s in slots for fit in self.fits(s, most=space.slots[s].shortest))
            if fit := min(
                options, key=lambda placement: (-space.slots[placement[0]].bonus, placement[1]), default=None
            ):
                self.add(fit)

    def grown(self, placement: Placement, begin: int = 0, end: int | None = None) -> Placement:
        """A placed block, stretched over the idle time around it."""
        s, start, steps = placement
        self.remove(placement)
        options = [*self.fits(s, begin, end), *self.fits(s, start, end)]
        self.add(placement)
        covering = (fit for fit in options if fit[1] <= start and fit[1] + fit[2] >= start + steps)
        return max((placement, *covering), key=lambda fit: fit[2])

    def replace(self, old: Placement, new: Placement) -> None:
        self.remove(old)
        self.add(new)
