"""The blocks that must be in a plan: those under way, pinned, or asked for by a decision."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.plan import Block
from solver.model.problem import Problem
from solver.model.switches import Decision


@dataclass(frozen=True)
class Demand:
    """A block on this robot, with ranges for its start and its end."""

    robot: str
    skill: str
    """Empty for the robot's first."""
    starts: tuple[int, int]
    ends: tuple[int, int]


def demands_by_skill(problem: Problem, patient: str, begun: Block | None) -> dict[str, list[Demand]]:
    """All that is asked of one patient's blocks. `begun` is the one that they train on or are being set up for."""
    pins = (pin for pin in problem.open_pins if pin.patient == patient)
    demands = [Demand(pin.robot, pin.skill, (pin.start, pin.start), (pin.end, pin.end)) for pin in pins]
    if begun:
        demands.append(Demand(begun.robot, begun.skill, (begun.start, begun.start), (problem.now, problem.steps)))
    for decision in problem.decisions:
        demands += _of_decision(problem, patient, decision)
    by_skill = defaultdict(list)
    for demand in demands:
        by_skill[demand.skill or problem.robot[demand.robot].skill].append(demand)
    return dict(by_skill)


def _of_decision(problem: Problem, patient: str, decision: Decision) -> Iterator[Demand]:
    switch, anywhere = decision.switch, (0, problem.steps)
    if decision.verdict == "accept" and switch.start >= problem.now:
        if patient == switch.arriving:
            yield Demand(switch.target, switch.target_skill, (switch.start, switch.start), anywhere)
        if patient == switch.patient and not _has_left(problem, decision):
            yield Demand(switch.source, switch.source_skill, anywhere, (switch.leave, switch.leave))
    elif decision.verdict == "stay" and patient == switch.patient and decision.stays_until > problem.now:
        latest_start = min(max(decision.since, problem.now), switch.leave - 1)
        yield Demand(switch.source, switch.source_skill, (0, latest_start), (decision.stays_until, problem.steps))


def _has_left(problem: Problem, decision: Decision) -> bool:
    """Whether the first half of an accepted switch or handover has happened already."""
    switch = decision.switch
    finished = sorted((b for b in problem.finished if b.patient == switch.patient), key=lambda block: block.start)
    if not switch.successor:  # nothing may come between the two blocks of a switch
        finished = [] if switch.patient in problem.running else finished[-1:]
    on_source = (b for b in finished if problem.is_of(b, switch.patient, switch.source, switch.source_skill))
    return any(block.end == switch.leave for block in on_source)
