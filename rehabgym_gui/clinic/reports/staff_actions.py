"""What the staff do to carry out a plan, in time order."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports.block_ends import limit_reached, unsafe_rule
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver.model.plan import Block
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.under_way import Exit, UnderWay

ActionKind = Literal["stop", "take_off", "set_up", "start", "pause", "resume"]
_VERBS: dict[ActionKind, str] = {
    "stop": "Stop",
    "take_off": "Take off",
    "set_up": "Set up",
    "start": "Start",
    "pause": "Pause",
    "resume": "Restart",
}


@dataclass(frozen=True)
class Action:
    """Something done for a patient at a robot, from `step` up to `until`. Where it takes no time the two are equal.

    A `start` is a set-up that takes no time. A `stop` is a take-off that must not be late, because of its `limit`.
    """

    kind: ActionKind
    step: int
    until: int
    patient: str
    robot: str
    people: int
    block: Block | None = None
    """It is None for a patient who is got out again without having trained."""
    limit: Rule | None = None
    is_urgent: bool = False
    """Whether the limit was set while the patient trained, so that they must stop at once."""

    @property
    def ends_training(self) -> bool:
        return self.kind in ("stop", "take_off")

    @property
    def skill(self) -> str:
        """The skill that is set up, on a robot that trains several."""
        return self.block.skill if self.block and not self.ends_training else ""

    @property
    def verb(self) -> str:
        return _VERBS[self.kind]

    @property
    def plain_verb(self) -> str:
        """It is the same for every end of training, whatever the reason."""
        return "Take off" if self.ends_training else self.verb

    def in_words(self, gym: Gym) -> str:
        """Such as `Take Ana Ruiz off Arm robot`. It does not say why."""
        patient, robot = gym.patient[self.patient].label, gym.place_of(self.robot, self.skill)
        return f"Take {patient} off {robot}" if self.kind == "take_off" else f"{self.verb} {patient} on {robot}"


def staff_actions(timetable: Timetable) -> tuple[Action, ...]:
    """Return all the session's actions, past ones included. Within a step, robots are freed before they are filled."""
    problem = timetable.gym.problem
    actions = [_undoing(problem, leaving) for leaving in UnderWay(problem).called_off]
    for blocks in timetable.of_patient.values():
        for block in blocks:
            actions += [_getting_in(problem, block), *_pauses(problem, block), _getting_out(problem, block, blocks)]
    return tuple(sorted(actions, key=lambda action: (action.step, not action.ends_training, action.until)))


def _getting_in(problem: Problem, block: Block) -> Action:
    begin = max(0, problem.held(block)[0])
    people = problem.handling_of(block).helpers
    kind: ActionKind = "set_up" if begin < block.start else "start"
    return Action(kind, begin, block.start, block.patient, block.robot, people, block)


def _getting_out(problem: Problem, block: Block, own_blocks: list[Block]) -> Action:
    unsafe = unsafe_rule(problem, block)
    limit = unsafe or limit_reached(problem, block, own_blocks)
    people = problem.handling_of(block).helpers
    kind: ActionKind = "stop" if limit else "take_off"
    return Action(
        kind, block.end, problem.held(block)[1], block.patient, block.robot, people, block, limit, bool(unsafe)
    )


def _pauses(problem: Problem, block: Block) -> Iterator[Action]:
    """A break or a rest needs nobody's hands."""
    for begin, end in problem.pauses(block):
        yield Action("pause", begin, begin, block.patient, block.robot, 0, block)
        if end < block.end:
            yield Action("resume", end, end, block.patient, block.robot, 0, block)


def _undoing(problem: Problem, leaving: Exit) -> Action:
    handling = problem.handling(leaving.patient, leaving.robot)
    begin = max(0, leaving.until - handling.exit)
    return Action("take_off", begin, leaving.until, leaving.patient, leaving.robot, handling.helpers)
