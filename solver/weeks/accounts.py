"""The accounts of a week: for each patient and skill, the steps trained, what they gain, and what is still owed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.methods.backends.highs import Floats, Ints
from solver.model.curve import Curve
from solver.model.objectives import Criterion
from solver.model.plan import Block
from solver.model.problem import Problem
from solver.weeks.week import Shortfall, Week

_ROUNDING = 1e-9
_CUTS = (1, 2, 3)


class StepCounts(NamedTuple):
    """For each account."""

    steps: Floats
    counted: Floats
    """What the steps count for on the curve, after tiring."""

    def plus(self, other: "StepCounts") -> "StepCounts":
        return StepCounts(self.steps + other.steps, self.counted + other.counted)

    def minus(self, other: "StepCounts") -> "StepCounts":
        return StepCounts(self.steps - other.steps, self.counted - other.counted)


class Accounts:
    """An account is one patient's skill. Arrays have an entry for each."""

    def __init__(self, week: Week) -> None:
        self._week = week
        curves: dict[tuple[str, str], Curve] = {}
        for session in week.sessions.values():
            for patient in session.patients:
                for name, skill in patient.skills.items():
                    curves.setdefault((patient.id, name), skill.curve)
        self.curves = list(curves.values())
        self.typical_gain = float(np.mean([curve.gain(1.0) for curve in self.curves] or [0])) or 1.0
        """Of one step."""
        self._halfway = np.array([(curve.c2 + curve.c3) / curve.c4 + curve.u for curve in self.curves])
        self._most = np.array(
            [curve.c1 * (curve.c3 / (curve.c2 + curve.c3 + curve.c4 * curve.u)) for curve in self.curves]
        )
        """With `_halfway`, each curve's gain as `most * steps / (halfway + steps)`."""
        self.account = {key: index for index, key in enumerate(curves)}
        self.dose, self._owed = np.ones(len(curves)), np.zeros(len(curves))
        for dose in week.doses:
            if (index := self.account.get((dose.patient, dose.skill))) is not None:
                self.dose[index], self._owed[index] = dose.steps, dose.steps - dose.done
        self.needed: Floats = np.ceil(np.maximum(self._owed - _ROUNDING, 0))
        """The whole steps that meet each dose."""

    def training(self, session: Problem, blocks: Iterable[Block]) -> StepCounts:
        training = self.total(())
        for block in blocks:
            index = self.account[block.patient, session.skill_of(block)]
            trained = session.trained_steps(block)
            training.steps[index] += trained
            training.counted[index] += session.patient[block.patient].counted(trained)
        return training

    def total(self, days: Iterable[StepCounts]) -> StepCounts:
        total = StepCounts(np.zeros(len(self.curves)), np.zeros(len(self.curves)))
        for day in days:
            total = total.plus(day)
        return total

    def gains(self, training: StepCounts) -> Floats:
        return np.array([curve.gain(counted) for curve, counted in zip(self.curves, training.counted, strict=True)])

    def further_gains(self, training: StepCounts, accounts: Ints, counted: Floats) -> Floats:
        """For each of some accounts, what so many more counted steps would gain."""
        halfway = self._halfway[accounts]
        before = halfway + np.maximum(training.counted[accounts], 0)
        gains: Floats = self._most[accounts] * (halfway / before) * (counted / (before + counted))
        return gains

    def slopes(self, training: StepCounts) -> Floats:
        return np.array([curve.slope(counted) for curve, counted in zip(self.curves, training.counted, strict=True)])

    def gains_by_patient(self, training: StepCounts) -> dict[str, float]:
        gains = {patient: 0.0 for session in self._week.sessions.values() for patient in session.patient}
        for (patient, _), gain in zip(self.account, self.gains(training).tolist(), strict=True):
            gains[patient] += gain
        return gains

    def missing_share(self, steps: Floats, index: int | slice = slice(None)) -> Floats:
        """Of each dose, or of one account's, if so many steps are trained."""
        missing = np.where(steps < self.needed[index], self._owed[index] - steps, 0)
        shares: Floats = missing / self.dose[index]
        return shares

    def steps_to_miss_less_than(self, share: float) -> Floats:
        """For each dose, the fewest whole steps that leave a smaller share of it missing."""
        steps: Floats = np.clip(np.floor(self._owed - (share - _ROUNDING) * self.dose) + 1, 0, self.needed)
        return steps

    def unevenness(self, training: StepCounts) -> tuple[float, ...]:
        """The missing shares, largest first. Of two weeks, the one with the smaller tuple spreads them better."""
        return tuple(sorted(self.missing_share(training.steps).round(9).tolist(), reverse=True))

    def shortfalls(self, training: StepCounts) -> tuple[Shortfall, ...]:
        """A dose counts too if no session lists its patient and skill."""
        shortfalls = []
        for dose in self._week.doses:
            index = self.account.get((dose.patient, dose.skill))
            missing = dose.steps - dose.done - (0 if index is None else float(training.steps[index]))
            if missing > _ROUNDING:
                shortfalls.append(Shortfall(dose.patient, dose.skill, missing))
        return tuple(shortfalls)

    def tables(self, session: Problem, worth: "Worth") -> dict[tuple[str, str], Floats]:
        """For each of a session's accounts, what each number of trained steps is worth beyond none."""
        steps, tables = np.arange(session.steps + 1.0), {}
        for patient in session.patients:
            counted = patient.tiring.counted(steps) if patient.tiring else steps
            for skill in patient.skills:
                table = worth(self.account[patient.id, skill], steps, counted)
                tables[patient.id, skill] = table - table[0]
        return tables


Worth = Callable[[int, Floats, Floats], Floats]
"""From an account, and the real and counted steps of some blocks. It must not fall as they grow."""


def dose_credits(steps: Floats, dose: Floats) -> Floats:
    """What blocks of so many steps count toward a dose, in several ways. In each, a dose that is met has at least 1.

    The first is a block's share of the dose. The others are Chvátal-Gomory roundings of that: for instance, a dose that
    no block meets by itself takes two. They keep a bound from meeting a dose with a fraction of one long block.
    """
    share = np.minimum(steps / np.maximum(dose, 1), 1)
    rounded = (np.where(steps > 0, np.minimum(k * steps // np.maximum(dose, 1), k) + 1, 0) / (k + 1) for k in _CUTS)
    return np.array([share, *rounded])


@dataclass(frozen=True)
class DayCriterion(Criterion):
    """What one day's blocks are worth to the week."""

    tables: Mapping[tuple[str, str], Floats] = field(default_factory=dict)

    def gains_of(self, patient: str, skill: str, curve: Curve, trained: Ints) -> Floats:
        return self.tables[patient, skill][trained]

    def objective(self, problem: Problem, blocks: Iterable[Block]) -> float:
        plan = tuple(blocks)
        worth = sum(self.tables[b.patient, problem.skill_of(b)][problem.trained_steps(b)] for b in plan)
        return float(worth) - self.cost(problem, plan)
