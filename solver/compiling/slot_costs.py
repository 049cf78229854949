"""The costs of `model/costs.py` as terms on one block, weighted as the goal weighs each patient's gain."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.compiling.slot import Slot
from solver.model.costs import missed, plan_costs
from solver.model.objectives import Criterion
from solver.model.problem import Problem


class SlotCosts:
    """A plan costs `constant`, plus `of` for each block, plus `idle` for each patient who uses no slot.

    Every block pays for a switch. The constant gives each patient's first one back, and `idle` takes it again.
    """

    def __init__(self, problem: Problem, goal: Criterion, slots: Sequence[Slot]) -> None:
        self._problem, self._weights = problem, goal.weights
        self.apply = goal.heeds_costs and problem.has_costs
        self.constant, self.idle = 0.0, [0.0] * len(problem.patients)
        self._wished: list[dict[tuple[str, str], float]] = []
        if not self.apply:
            return
        so_far, may_train = plan_costs(problem, problem.finished), {slot.patient for slot in slots}
        for index, patient in enumerate(problem.patients):
            finished = [block for block in problem.finished if block.patient == patient.id]
            self._wished.append(missed(problem, patient.id, finished))
            if index in may_train and not finished:
                self.idle[index] = goal.weights[index] * problem.switch_cost
            self.constant += goal.weights[index] * so_far[patient.id] - self.idle[index]

    def of_each(self, slot: Slot, trained: NDArray[np.int64]) -> NDArray[np.float64]:
        """For blocks in a slot that train so many steps. One that meets a wish has a negative cost."""
        if not self.apply:
            return np.zeros(len(trained))
        problem = self._problem
        costs, robot = problem.patients[slot.patient].costs, problem.robots[slot.robot].id
        fixed = problem.switch_cost + costs.on_robot.get(robot, 0)
        fixed -= self._wished[slot.patient].get((robot, slot.skill), 0)
        return self._weights[slot.patient] * (fixed + costs.of_lengths(trained))

    def of(self, slot: Slot, steps: int) -> float:
        """For one block of this length."""
        return float(self.of_each(slot, np.array([slot.trained(steps)]))[0]) if self.apply else 0.0
