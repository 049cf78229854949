"""Freeing the pins and decisions that an event has overtaken, so that there is always a plan. Rejections stand."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from rehabgym_gui.clinic.document.gym import Gym
from solver import Block, Problem, check
from solver.model.plan import Plan
from solver.model.switches import Decision
from solver.model.under_way import UnderWay

Hit = Callable[[str, str], bool]
"""Whether an event concerns a patient on a robot."""


def released(gym: Gym, hit: Hit) -> Gym:
    """The gym without the accepted switches that an event hits, and without the pins that can no longer hold."""
    decisions = [
        each
        for each in gym.decisions
        if hit(each.switch.patient, each.switch.source) or hit(each.switch.arriving, each.switch.target)
    ]
    return with_what_can_hold(_without(gym, [*decisions]))


def with_what_can_hold(gym: Gym) -> Gym:
    """Keep each pin and decision whose blocks in the last plan still fit beside what is under way, earliest first."""
    last_plan = gym.plan.blocks if gym.plan else ()
    overrides: list[Block | Decision] = [*gym.pins, *(d for d in gym.decisions if d.verdict in ("accept", "stay"))]
    if not overrides or not check(gym.problem, last_plan):
        return gym
    problem = _without(gym, overrides).problem
    witness, lost = _under_way(problem, last_plan), []
    for override in sorted(overrides, key=lambda each: each.start if isinstance(each, Block) else each.switch.leave):
        if isinstance(override, Block):
            stricter, blocks = replace(problem, pins=(*problem.pins, override)), [override]
        else:
            stricter, blocks = replace(problem, decisions=(*problem.decisions, override)), _bound(override, last_plan)
        extended = _with_blocks(witness, (block for block in blocks if block.end > problem.now))
        if check(stricter, extended):
            lost.append(override)
        else:
            problem, witness = stricter, extended
    return _without(gym, lost)


def _without(gym: Gym, gone: list[Block | Decision]) -> Gym:
    decisions = []
    for decision in gym.decisions:
        if decision not in gone or decision.verdict in ("avoid", "rest"):
            decisions.append(decision)
        elif decision.bans:  # a rest of no length bans the switch and asks for nothing more
            decisions.append(replace(decision, verdict="rest", until=decision.switch.leave))
    return gym.changed(pins=tuple(pin for pin in gym.pins if pin not in gone), decisions=tuple(decisions))


def _under_way(problem: Problem, last_plan: Plan) -> Plan:
    """A valid plan that begins nothing new. What is under way goes on as planned, or else is wound down."""
    wound_down = (*problem.finished, *problem.running.values(), *UnderWay(problem).going_ahead.values())
    begun = {(block.patient, block.robot, block.start) for block in wound_down if block not in problem.finished}
    going_on = _with_blocks(wound_down, (b for b in last_plan if (b.patient, b.robot, b.start) in begun))
    return wound_down if check(problem, going_on) else going_on


def _bound(decision: Decision, plan: Plan) -> list[Block]:
    """The blocks of a plan that keep a decision."""
    switch = decision.switch
    sources = [b for b in plan if (b.patient, b.robot) == (switch.patient, switch.source) and b.end >= switch.leave]
    targets = [b for b in plan if (b.patient, b.robot, b.start) == (switch.arriving, switch.target, switch.start)]
    return sources[:1] if decision.rejects else sources[:1] + targets


def _with_blocks(plan: Plan, blocks: Iterable[Block]) -> Plan:
    """Each block replaces the one that begins as it does."""
    return tuple({(block.patient, block.robot, block.start): block for block in (*plan, *blocks)}.values())
