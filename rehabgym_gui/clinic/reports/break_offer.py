"""Finds a patient who would sit beside an empty robot only because it has no break."""

from dataclasses import replace
from typing import NamedTuple

from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.reports.block_ends import limit_reached
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block, check

BREAK_MINUTES = 5
_WORTHWHILE_MINUTES = 10


class BreakOffer(NamedTuple):
    robot: str
    text: str


def find(table: Timetable) -> BreakOffer | None:
    """The first block that could go on after a break, with all else in the plan as it is but for the staff's turns."""
    gym, problem = table.gym, table.gym.problem
    for block in table.blocks:
        robot = gym.robot[block.robot]
        if robot.break_minutes or block.end <= problem.now or not _both_are_free_after(table, block):
            continue
        limit = limit_reached(problem, block, table.blocks)
        if limit is None or limit.kind != "robot_block_max":
            continue
        robots = tuple(each.changed(break_minutes=BREAK_MINUTES) if each is robot else each for each in gym.robots)
        allowed = gym.changed(robots=robots, plan=None, staff=None, staff_away=(), pins=(), decisions=()).problem
        more = block.steps + steps_up(max(_WORTHWHILE_MINUTES, gym.min_block_minutes), gym.step_minutes)
        pattern = allowed.break_pattern_of(block)
        longer = replace(block, steps=pattern.shortest(more, within=gym.steps))
        if not check(allowed, [longer if each == block else each for each in table.blocks]):
            waits = (
                f"{gym.patient[block.patient].label} waits from {gym.clock(block.end)}, while {robot.label} is empty."
            )
            return BreakOffer(robot.id, f"{waits} They could rest in it for {BREAK_MINUTES} minutes, and go on.")
    return None


def _both_are_free_after(table: Timetable, block: Block) -> bool:
    """A quick test that rules most blocks out."""
    gym = table.gym
    until = block.end + steps_up(BREAK_MINUTES + _WORTHWHILE_MINUTES, gym.step_minutes)
    rivals = (each for each in table.blocks if each.patient == block.patient or each.robot == block.robot)
    return until <= table.stay(block.patient)[1] and not any(block.end <= each.start < until for each in rivals)
