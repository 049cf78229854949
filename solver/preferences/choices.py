"""What the therapist chose while she reviewed one plan. Each function gives her choices after one more."""

from dataclasses import dataclass, replace
from typing import Literal

from solver.model.plan import Block, Plan
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.switches import Decision

Action = Literal["accept", "accept_all", "stay", "avoid", "rest", "pin", "add", "change", "delete"]
ON_A_SWITCH: tuple[Action, ...] = ("accept", "accept_all", "stay", "avoid", "rest")
ON_A_PIN: tuple[Action, ...] = ("pin", "add", "change")


@dataclass(frozen=True)
class Choice:
    """A verdict on a patient's switch to `robot`, or an edit of their block on it."""

    action: Action
    patient: str
    robot: str
    source: str = ""
    """The robot that a switch leaves, or that a changed block was suggested on.

    For an added block it is another robot of the patient's, so that the block makes a switch.
    """
    minutes: float = 0
    """The training of a block as she left it."""
    suggested_minutes: float = 0
    worth: float | None = None
    """What a switch gains, in minutes of training, where that is known."""

    def __post_init__(self) -> None:
        if min(self.minutes, self.suggested_minutes, self.worth or 0) < 0:
            raise ValueError("must not have negative minutes")


Choices = tuple[Choice, ...]


def with_verdict(
    choices: Choices, problem: Problem, decision: Decision, worth: float | None = None, *, in_bulk: bool = False
) -> Choices:
    """A new verdict on a switch replaces the old one. To stay on at a handover says nothing about whoever waits."""
    switch = decision.switch
    is_about_another = bool(switch.successor) and decision.verdict == "stay"
    if is_about_another or _follows_an_event(problem, switch.arriving, switch.source, switch.target):
        return choices
    source, worth = ("", None) if switch.successor else (switch.source, worth)
    new = Choice("accept_all" if in_bulk else decision.verdict, switch.arriving, switch.target, source, worth=worth)
    earlier = [each for each in _about(choices, ON_A_SWITCH, new.patient, new.robot) if each.source == source]
    if in_bulk and earlier:
        return choices
    return (*(each for each in choices if each not in earlier), new)


def with_placing(
    choices: Choices, problem: Problem, plan: Plan, old: Block | None, new: Block, step_minutes: float
) -> Choices:
    """Several edits of one block make one choice: from the block that was suggested, to the one that she left."""
    earlier = _about(choices, ON_A_PIN, new.patient, (old or new).robot)
    others = tuple(each for each in choices if each not in earlier)
    if _follows_an_event(problem, new.patient, (old or new).robot, new.robot):
        return others
    minutes = problem.trained_steps(new) * step_minutes
    if earlier and earlier[0].action != "pin":
        return (*others, replace(earlier[0], robot=new.robot, minutes=minutes))
    if old:
        suggested = problem.trained_steps(old) * step_minutes
        return (*others, Choice("change", new.patient, new.robot, old.robot, minutes, suggested))
    if new in plan:
        return (*others, Choice("pin", new.patient, new.robot, minutes=minutes))
    source = next((block.robot for block in plan if block.patient == new.patient), "")
    others = tuple(each for each in others if each not in _about(others, ("delete",), new.patient, new.robot))
    return (*others, Choice("add", new.patient, new.robot, source, minutes))


def with_deleting(choices: Choices, problem: Problem, block: Block) -> Choices:
    """To delete a block that she added or moved there herself only takes that back."""
    earlier = _about(choices, ON_A_PIN, block.patient, block.robot)
    others = tuple(each for each in choices if each not in earlier)
    was_suggested = all(
        each.action == "pin" or (each.action, each.source) == ("change", each.robot) for each in earlier
    )
    if not was_suggested or _follows_an_event(problem, block.patient, block.robot):
        return others
    return (*others, Choice("delete", block.patient, block.robot))


def with_release(choices: Choices, rule: Rule) -> Choices:
    """A pin or a decision that she takes back is no evidence."""
    if rule.decision:
        switch = rule.decision.switch
        about = _about(choices, ON_A_SWITCH, switch.arriving, switch.target)
        gone = [each for each in about if each.source == ("" if switch.successor else switch.source)]
    else:
        gone = _about(choices, ON_A_PIN if rule.pin else ("delete",), rule.patient, rule.robot)
    return tuple(each for each in choices if each not in gone)


def _about(choices: Choices, actions: tuple[Action, ...], patient: str, robot: str) -> list[Choice]:
    return [each for each in choices if each.action in actions and (each.patient, each.robot) == (patient, robot)]


def _follows_an_event(problem: Problem, patient: str, *robots: str) -> bool:
    """Whether the session is running, and the patient has been tired, late or stopped, or one of the robots out."""
    if not problem.now:
        return False
    facts = [fact for fact in problem.facts if fact.block.patient == patient]
    has_rested = any(fact.pauses and not problem.break_pattern(patient, fact.block.robot).pause for fact in facts)
    was_stopped = any(fact.state == "cut" for fact in facts) or bool(problem.rests(patient))
    absences = (problem.patient[patient].unavailable, *(problem.robot[robot].unavailable for robot in robots))
    return has_rested or was_stopped or any(begin <= problem.now for windows in absences for begin, _ in windows)
