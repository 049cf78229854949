"""Rule 12: the steps of a block in which the patient trains, and those in which they pause."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.model.participants import Patient, Robot
from solver.model.plan import Fact, Window


def training_cap(owner: Patient | Robot) -> int | None:
    """The most that one block may train. An owner who has a break limits only its stretches."""
    return None if owner.break_steps else owner.max_block_steps


@dataclass(frozen=True)
class BreakPattern:
    """When a block trains, in steps from its start. By default it trains throughout.

    A block that has begun first has `known` steps, which hold its past and its rests. The regular cycle of a stretch
    and a break follows them.
    """

    stretch: int = 0
    pause: int = 0
    """The length of a break. Without one there is no cycle."""
    shortest_last: int = 1
    """The least for the last stretch."""
    past: int = 0
    """The steps that are over."""
    known: int = 0
    known_stretches: tuple[Window, ...] = ()
    origin: int = 0
    """Where the cycle would have begun, had it always been regular."""

    @classmethod
    def of(cls, patient: Patient, robot: Robot, min_block_steps: int) -> "BreakPattern":
        """For a block that has not begun: the least of the limits that have a break, and the longest of the breaks."""
        owners = (each for each in (patient, robot) if each.break_steps)
        limits = [(each.max_block_steps, each.break_steps) for each in owners if each.max_block_steps is not None]
        if not limits:
            return UNBROKEN
        return cls(min(stretch for stretch, _ in limits), max(pause for _, pause in limits), max(1, min_block_steps))

    def after(self, fact: Fact, horizon: int) -> "BreakPattern":
        """The pattern of a block that has got as far as a fact. A rest that is as long as a break counts as one."""
        start, past = fact.block.start, fact.block.steps
        known = min(max([fact.block.end, *(end for _, end in fact.pauses)]), horizon) - start
        stretches: list[Window] = []
        since_break = rested = 0
        for step in range(known):
            break_is_due = self.pause and step >= past and since_break >= self.stretch
            if break_is_due or any(begin <= start + step < end for begin, end in fact.pauses):
                rested += 1
                since_break = 0 if rested >= self.pause else since_break
            else:
                begin = stretches.pop()[0] if stretches and not rested else step
                stretches.append((begin, step + 1))
                since_break, rested = since_break + 1, 0
        into_cycle = self.stretch + rested if since_break and since_break >= self.stretch else since_break
        return replace(self, past=past, known=known, known_stretches=tuple(stretches), origin=known - into_cycle)

    def trained(self, steps: int) -> int:
        """How many of a block's steps are training."""
        if not self.known:
            return self._trained_in_cycle(steps)
        early = sum(max(0, min(end, steps) - begin) for begin, end in self.known_stretches)
        return early + self._trained_in_cycle(max(steps, self.known)) - self._trained_in_cycle(self.known)

    def _trained_in_cycle(self, steps: int) -> int:
        if not self.pause:
            return steps
        cycles, rest = divmod(steps - self.origin, self.stretch + self.pause)
        return cycles * self.stretch + min(rest, self.stretch)

    def stretches(self, steps: int) -> list[Window]:
        """The windows in which a block of so many steps trains."""
        found: list[Window] = []
        for begin, end in (*self.known_stretches, *self._stretches_in_cycle(steps)):
            if begin < min(end, steps):
                found.append((found.pop()[0] if found and found[-1][1] == begin else begin, min(end, steps)))
        return found

    def _stretches_in_cycle(self, steps: int) -> Iterator[Window]:
        if not self.pause:
            yield self.known, steps
            return
        for begin in range(self.origin, steps, self.stretch + self.pause):
            yield max(begin, self.known), begin + self.stretch

    def ends_in_pause(self, steps: int) -> bool:
        return self.trained(steps) == self.trained(steps - 1)

    def may_end(self, steps: int) -> bool:
        """Whether rule 12 allows a block of so many steps. One that is under way may end at once."""
        if steps <= self.past:
            return True
        if self.ends_in_pause(steps):
            return False
        last_stretch = (steps - self.origin) % (self.stretch + self.pause) if self.pause else steps
        return last_stretch >= self.shortest_last or steps - last_stretch < self.known

    def shortest(self, trained: int, within: int) -> int:
        """The least allowed length that trains so many steps. It is more than `within` if there is none up to that."""
        steps = max(trained, self.past, 1)
        while steps <= within and (self.trained(steps) < trained or not self.may_end(steps)):
            steps += 1
        return steps

    def longest(self, trained: int, within: int) -> int:
        """The greatest allowed length up to `within` that trains no more steps than that, or else what is past."""
        if self is UNBROKEN:
            return max(0, min(within, trained))
        steps = bisect_right(range(within + 1), trained, key=self.trained) - 1
        while steps > self.past and not self.may_end(steps):
            steps -= 1
        return max(steps, self.past)


UNBROKEN = BreakPattern()
