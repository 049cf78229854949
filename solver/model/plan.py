"""Blocks, and the plan that they make."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

Window = tuple[int, int]
"""The steps `[from, to)`."""


@dataclass(frozen=True, order=True)
class Block:
    """A patient is on a robot in steps `start` to `start + steps - 1`. They get in before, and out after.

    They train throughout, except in breaks: see `Problem.stretches`.
    """

    patient: str
    robot: str
    start: int
    steps: int
    skill: str = ""
    """Set only on a robot with several skills."""

    @property
    def end(self) -> int:
        """The first step after the training."""
        return self.start + self.steps


Plan = tuple[Block, ...]
_TIME_ORDER = attrgetter("start", "patient", "robot", "steps", "skill")


def in_order(blocks: Iterable[Block]) -> Plan:
    """The blocks by start, then by patient."""
    return tuple(sorted(blocks, key=_TIME_ORDER))


def by_patient(blocks: Iterable[Block]) -> dict[str, list[Block]]:
    """The blocks of each patient who has any, in time order."""
    found: dict[str, list[Block]] = {}
    for block in in_order(blocks):
        found.setdefault(block.patient, []).append(block)
    return found


@dataclass(frozen=True)
class Fact:
    """A block that has happened. One that is `running` may go on; after one `cut` short, its skill may be resumed."""

    block: Block
    state: Literal["done", "cut", "running"] = "done"
    pauses: tuple[Window, ...] = ()
    """The breaks and rests that it took. The patient trained in all its other steps, whatever the limits now say.

    A rest that is not over reaches past the block. Until it ends, the patient trains neither there nor elsewhere.
    """


@dataclass(frozen=True)
class SetUp:
    """A patient is being got into a robot, and will be ready to train at step `until`.

    If it is `called_off`, they are being got out again instead, and are free from that step.
    """

    patient: str
    robot: str
    until: int
    called_off: bool = False
    skill: str = ""
    """That of the block which it leads to."""


@dataclass(frozen=True)
class Share:
    """Everyone's share under rule 11. `floors` has the steps that each patient is owed: the share, or all they can."""

    steps: int
    floors: Mapping[str, int]
