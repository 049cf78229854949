"""Gains, and the score of a plan under each objective."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.model.costs import plan_costs
from solver.model.curve import Curve
from solver.model.plan import Block
from solver.model.problem import Objective, Problem


def gains(problem: Problem, blocks: Iterable[Block]) -> dict[str, float]:
    """Each patient's gain, summed over their skills."""
    found = dict.fromkeys(problem.patient, 0.0)
    for block in blocks:
        found[block.patient] += problem.gain_of(block)
    return found


def gain_over_time(problem: Problem, blocks: Iterable[Block], times: NDArray[np.float64]) -> NDArray[np.float64]:
    """What the blocks together have gained by each of `times`, which are in steps and need not be whole."""
    total = np.zeros_like(times)
    for block in blocks:
        trained = np.zeros_like(times)
        for begin, end in problem.stretches(block):
            trained += np.clip(times - begin, 0, end - begin)
        total += problem.curve_of(block).gain(trained)
    return total


def alone(problem: Problem, patient: str) -> Problem:
    """The problem whose best total gain is a patient's `solo` in equation (20)."""
    from_the_start = replace(problem.undecided(), now=0, facts=(), set_ups=())
    return replace(from_the_start, patients=(problem.patient[patient],), objective=Objective(), everyone_steps=0)


@dataclass(frozen=True)
class Criterion:
    """All three objectives in one form: `constant + sum(weights * gains) - penalty * variance(gains)`.

    With `heeds_costs`, each patient's costs are taken off, weighted as their gain is.
    A calm re-plan also earns `bonus` for each block of `keep` that stays exactly where it is.
    """

    weights: tuple[float, ...]
    constant: float = 0.0
    penalty: float = 0.0
    keep: frozenset[Block] = frozenset()
    bonus: float = 0.0
    heeds_costs: bool = False

    @classmethod
    def total(cls, problem: Problem) -> "Criterion":
        """Equation (1), whatever the problem's objective."""
        return cls((1.0,) * len(problem.patients))

    @classmethod
    def of(cls, problem: Problem, solo: Mapping[str, float]) -> "Criterion":
        """Equations (1), (19) and (20). Only `relative` reads `solo`."""
        patients, objective = problem.patients, problem.objective
        if objective.kind == "relative":
            weights = tuple(1 + p.priority / solo[p.id] if solo[p.id] > 0 else 1.0 for p in patients)
            return cls(weights, constant=-sum(p.priority for p in patients if solo[p.id] > 0), heeds_costs=True)
        even = objective.kind == "even" and len(patients) > 1
        return cls((1.0,) * len(patients), penalty=objective.penalty if even else 0.0, heeds_costs=True)

    def gains_of(self, patient: str, skill: str, curve: Curve, trained: NDArray[np.int64]) -> NDArray[np.float64]:
        """What blocks gain that train so many steps. A day of a week answers this differently."""
        return curve.gain(trained.astype(np.float64))

    def objective(self, problem: Problem, blocks: Iterable[Block]) -> float:
        """A plan's score under the problem's objective."""
        plan = tuple(blocks)
        return self.score(np.fromiter(gains(problem, plan).values(), float)) - self.cost(problem, plan)

    def cost(self, problem: Problem, blocks: Iterable[Block]) -> float:
        """What a plan loses for going against the therapist's preferences."""
        if not (self.heeds_costs and problem.has_costs):
            return 0.0
        return float(np.fromiter(plan_costs(problem, blocks).values(), float) @ self.weights)

    def score(self, each: NDArray[np.float64]) -> float:
        """The objective before costs, from each patient's gain."""
        spread = self.penalty * float(each.var(ddof=1)) if self.penalty else 0.0
        return self.constant + float(each @ self.weights) - spread

    def value(self, problem: Problem, blocks: tuple[Block, ...]) -> float:
        """What a search maximises: the objective, plus the bonus for blocks that stay put."""
        return self.objective(problem, blocks) + self.bonus * len(self.keep.intersection(blocks))
