"""A slot: where one block can go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from solver.model.breaks import UNBROKEN, BreakPattern
from solver.model.curve import Curve
from solver.model.plan import Block, Window


class Placement(NamedTuple):
    """A block, by the index of its slot."""

    slot: int
    start: int
    steps: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Slot:
    """One unbroken stretch of time in which a patient may have a block on a robot. Ranges include both ends."""

    patient: int
    robot: int
    task: int
    """Slots of one patient and skill share a task, and at most one of them is used (rule 3)."""
    skill: str
    label: str
    """The `Block.skill` of its blocks."""
    visit: int
    """Which of the patient's possible visits it lies in. All the slots that they use lie in the same (rule 13)."""
    curve: Curve
    pattern: BreakPattern
    enter: int
    exit: int
    first_start: int
    last_start: int
    first_end: int
    last_end: int
    shortest: int
    longest: int
    """Lengths include the breaks. Not every length between these two need be allowed."""
    bonus: float = 0.0
    """What a calm re-plan earns for a block in this slot."""

    @property
    def lengths(self) -> Sequence[int]:
        if self.pattern is UNBROKEN:
            return range(self.shortest, self.longest + 1)
        return _allowed_lengths(self.pattern, self.shortest, self.longest)

    def trained(self, steps: int) -> int:
        return self.pattern.trained(steps)

    def gain(self, steps: int) -> float:
        """What a block of this length gains."""
        return self.curve.gain(self.pattern.trained(steps))

    def starts(self, steps: int) -> range:
        """Where a block of this length can start."""
        return range(max(self.first_start, self.first_end - steps), min(self.last_start, self.last_end - steps) + 1)

    def holds(self, start: int, steps: int) -> bool:
        return steps in self.lengths and start in self.starts(steps)

    def narrowed(self, starts: tuple[int, int], ends: tuple[int, int]) -> "Slot | None":
        """The slot cut down to these ranges, with every bound attainable; or None if nothing is left."""
        first_start, last_start = max(self.first_start, starts[0]), min(self.last_start, starts[1])
        first_end, last_end = max(self.first_end, ends[0]), min(self.last_end, ends[1])
        shortest = max(self.shortest, first_end - last_start)
        longest = min(self.longest, last_end - first_start)
        while shortest <= longest and not self.pattern.may_end(shortest):
            shortest += 1
        while shortest <= longest and not self.pattern.may_end(longest):
            longest -= 1
        if shortest > longest or first_start > last_start or first_end > last_end:
            return None
        return replace(
            self,
            first_start=max(first_start, first_end - longest),
            last_start=min(last_start, last_end - shortest),
            first_end=max(first_end, first_start + shortest),
            last_end=min(last_end, last_start + longest),
            shortest=shortest,
            longest=longest,
        )

    def only(self, block: Block, bonus: float) -> "Slot":
        """A slot for one of this slot's blocks alone."""
        fixed = self.narrowed((block.start, block.start), (block.end, block.end))
        assert fixed is not None
        return replace(fixed, bonus=bonus)


@lru_cache(maxsize=4096)
def _allowed_lengths(pattern: BreakPattern, shortest: int, longest: int) -> tuple[int, ...]:
    return tuple(filter(pattern.may_end, range(shortest, longest + 1)))


def runs(bits: int) -> Iterator[Window]:
    """The `[from, to)` runs of set bits."""
    while bits:
        lowest = bits & -bits
        above = (bits + lowest) & ~bits
        yield lowest.bit_length() - 1, above.bit_length() - 1
        bits &= -above
