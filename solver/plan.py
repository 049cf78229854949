"""Blocks, and the plan that they make."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, order=True)
class Block:
    """A patient trains on a robot in steps `start` to `start + steps - 1`, then takes the robot's exit steps."""

    patient: str
    robot: str
    start: int
    steps: int

    @property
    def end(self) -> int:
        """The first step after the training."""
        return self.start + self.steps


Plan = tuple[Block, ...]


def in_order(blocks: Iterable[Block]) -> Plan:
    """The blocks by start, then by patient."""
    return tuple(sorted(blocks, key=lambda block: (block.start, block)))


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
