"""Switches, and what a therapist can decide about one."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from solver.plan import Block, by_patient

Verdict = Literal["accept", "stay", "avoid", "rest"]
REJECTIONS: tuple[Verdict, ...] = ("stay", "avoid", "rest")


@dataclass(frozen=True, order=True)
class Switch:
    """A patient stops training on `source` at step `leave`, and next trains on `target` from step `start`."""

    leave: int
    start: int
    patient: str
    source: str
    target: str


@dataclass(frozen=True)
class Decision:
    """A therapist's verdict on a switch.

    `accept` keeps the switch exactly. Each rejection bans the patient's move from `source` straight
    to `target` at any time, so it cannot come back a step later, and asks for one thing more:

    - `stay`: they train on `source` from step `since`, or sooner, until after step `leave`.
    - `avoid`: they do not use `target` today.
    - `rest`: they do not train from step `leave` to step `until`.
    """

    verdict: Verdict
    switch: Switch
    until: int = 0
    since: int = 0

    @property
    def rejects(self) -> bool:
        """Whether the switch is banned rather than kept."""
        return self.verdict != "accept"


def switches(blocks: Iterable[Block]) -> tuple[Switch, ...]:
    """Every move of a patient from one of their blocks to the next, in time order."""
    return tuple(
        sorted(
            Switch(first.end, second.start, patient, first.robot, second.robot)
            for patient, own in by_patient(blocks).items()
            for first, second in pairwise(own)
        )
    )


def ends_of(switch: Switch, blocks: Iterable[Block]) -> tuple[Block, Block]:
    """The two blocks that one of a plan's switches joins."""
    own = by_patient(blocks)[switch.patient]
    return next(pair for pair in pairwise(own) if pair[1].start == switch.start)


def decide(verdict: Verdict, switch: Switch, blocks: Iterable[Block]) -> Decision:
    """The decision on one of a plan's switches. A rest lasts as long as the block that it replaces."""
    source, target = ends_of(switch, blocks)
    return Decision(verdict, switch, target.end if verdict == "rest" else 0, source.start if verdict == "stay" else 0)
