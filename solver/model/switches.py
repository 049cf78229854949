"""Switches and handovers, and what a therapist can decide about one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from solver.model.plan import Block, by_patient, in_order

Verdict = Literal["accept", "stay", "avoid", "rest"]
REJECTIONS: tuple[Verdict, ...] = ("stay", "avoid", "rest")


@dataclass(frozen=True, order=True)
class Switch:
    """A patient stops training on `source` at step `leave`, and next trains on `target` from step `start`.

    In a handover it is their `successor` who next trains there, and `target` is the same robot.
    """

    leave: int
    start: int
    patient: str
    source: str
    target: str
    successor: str = ""
    source_skill: str = ""
    target_skill: str = ""
    """Those of the two blocks, and so set only on a robot with several skills."""

    @property
    def arriving(self) -> str:
        """Who trains on `target`."""
        return self.successor or self.patient


@dataclass(frozen=True)
class Decision:
    """A therapist's verdict on a switch.

    `accept` keeps the switch exactly. Each rejection bans the patient's move from `source` straight
    to `target` at any time, so it cannot come back a step later, and asks for one thing more:

    - `stay`: they train on `source` from step `since`, or sooner, until after step `leave` and at least to `until`.
    - `avoid`: they do not use `target` today.
    - `rest`: they do not train from step `leave` to step `until`.

    A rejected handover bans nothing. There `avoid` and `rest` are asked of the successor.
    """

    verdict: Verdict
    switch: Switch
    until: int = 0
    since: int = 0

    @property
    def rejects(self) -> bool:
        """Whether the switch is banned rather than kept."""
        return self.verdict != "accept"

    @property
    def bans(self) -> bool:
        """Whether the patient may never move from `source` straight to `target`."""
        return self.rejects and not self.switch.successor

    @property
    def concerns(self) -> str:
        """The patient of whom something is asked. An accepted handover also binds the successor."""
        return self.switch.arriving if self.verdict in ("avoid", "rest") else self.switch.patient

    def without_others(self) -> "Decision":
        """The same rejection, naming nobody but the patient whom it concerns."""
        if not self.switch.successor:
            return self
        return replace(self, switch=replace(self.switch, patient=self.concerns, successor=self.concerns))

    @property
    def stays_until(self) -> int:
        """The earliest end of the block that a `stay` asks for."""
        return max(self.switch.leave + 1, self.until)


def switches(blocks: Iterable[Block]) -> tuple[Switch, ...]:
    """Every move of a patient from one of their blocks to the next, in time order."""
    return tuple(
        sorted(
            Switch(first.end, second.start, patient, first.robot, second.robot, "", first.skill, second.skill)
            for patient, own in by_patient(blocks).items()
            for first, second in pairwise(own)
        )
    )


def handovers(blocks: Iterable[Block]) -> tuple[Switch, ...]:
    """Every last block of a patient after which someone else has the robot, in time order."""
    plan = in_order(blocks)
    found = []
    for *_, last in by_patient(plan).values():
        following = (block for block in plan if block.robot == last.robot and block.start > last.start)
        if successor := next(following, None):
            who = last.patient, last.robot, last.robot, successor.patient
            found.append(Switch(last.end, successor.start, *who, last.skill, successor.skill))
    return tuple(sorted(found))


def ends_of(switch: Switch, blocks: Iterable[Block]) -> tuple[Block, Block]:
    """The two blocks that one of a plan's switches or handovers joins."""
    blocks_of = by_patient(blocks)
    source = next(block for block in blocks_of[switch.patient] if block.end == switch.leave)
    target = next(block for block in blocks_of[switch.arriving] if block.start == switch.start)
    return source, target


def decide(verdict: Verdict, switch: Switch, blocks: Iterable[Block]) -> Decision:
    """The decision on one of a plan's switches. A rest lasts as long as the block that it replaces."""
    source, target = ends_of(switch, blocks)
    return Decision(verdict, switch, target.end if verdict == "rest" else 0, source.start if verdict == "stay" else 0)
