"""What a plan costs in the therapist's preferences. A cost is taken off the objective, and never off a gain."""

from collections.abc import Iterable

import numpy as np

from solver.model.plan import Block
from solver.model.problem import Problem


def plan_costs(problem: Problem, blocks: Iterable[Block]) -> dict[str, float]:
    """Each patient's, in the unit of their gain. Their first block is no switch."""
    found = dict.fromkeys(problem.patient, 0.0)
    if not problem.has_costs:
        return found
    plan = tuple(blocks)
    for patient in problem.patients:
        own, costs = [block for block in plan if block.patient == patient.id], patient.costs
        found[patient.id] = problem.switch_cost * max(0, len(own) - 1)
        if patient.has_costs:
            lengths = np.array([problem.trained_steps(block) for block in own], dtype=np.int64)
            found[patient.id] += float(costs.of_lengths(lengths).sum())
            found[patient.id] += sum(costs.on_robot.get(block.robot, 0) for block in own)
            found[patient.id] += sum(missed(problem, patient.id, own).values())
    return found


def missed(problem: Problem, patient: str, own: Iterable[Block]) -> dict[tuple[str, str], float]:
    """By robot and skill, the cost of each wished block that a patient's blocks lack.

    On a robot with several skills, the wish is for the first that is prescribed, so that one block meets it.
    """
    who, had = problem.patient[patient], {(block.robot, problem.skill_of(block)) for block in own}
    wished = {}
    for robot, cost in who.costs.without_robot.items():
        skill = next((each for each in problem.robot[robot].trains if each in who.skills), None)
        if skill is not None and (robot, skill) not in had:
            wished[robot, skill] = cost
    return wished
