"""Divides a region in which the master's solution is fractional."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from solver.methods.auto.exact.master import WHOLE, MasterSolution
from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.exact.region import MeanRange, Region
from solver.methods.auto.kernels.arrays import NONE, OPTION, START, Flags
from solver.methods.backends.highs import Ints

Trait = Literal["used", "length", "start", "end", "slot"]

_FIRST_GUESS: dict[Trait, float] = {"used": 0.008, "length": 0.003, "start": 0.002, "end": 0.002, "slot": 0.002}
"""How far a split on each trait lowers the bound, as a share of it, until some have been tried."""
_SECANT_ERROR_TOLERATED = 0.3
"""Of the gap. Beyond that, the range of the mean gain is divided first."""
_LEAST_PART = 0.2


class Split(NamedTuple):
    """Divides plans by whether a task has a block whose trait passes a test. `weight` is the share that does."""

    task: int
    trait: Trait
    value: int
    weight: float


class Branch(NamedTuple):
    region: Region
    split: Split | None = None
    answer: bool = False

    @property
    def change(self) -> float:
        """The weight of the master's solution that this branch excludes."""
        assert self.split
        return 1 - self.split.weight if self.answer else self.split.weight


class Branching:
    """Pseudo-cost branching: it prefers the splits that have lowered the bound most on both sides."""

    def __init__(self, pricer: Pricer, bound: float) -> None:
        self._pricer, self._scale = pricer, max(abs(bound), 1.0)
        self._drops: defaultdict[tuple[Trait, bool, int], list[float]] = defaultdict(lambda: [0.0, 0])
        """The sum and the number of drops for each unit of weight: by trait, answer and task, or `NONE` for all."""

    def learn(self, branch: Branch, drop: float) -> None:
        if branch.split:
            for task in (branch.split.task, NONE):
                seen = self._drops[branch.split.trait, branch.answer, task]
                seen[0] += min(drop / self._scale, _FIRST_GUESS["used"]) / branch.change
                seen[1] += 1

    def divide(self, region: Region, mix: MasterSolution, gap: float) -> list[Branch]:
        """Gives two branches, the likelier first; or none, if the solution offers no split."""
        split = max(self._splits(mix), key=self._score, default=None)
        if halves := self._divide_means(region, mix, _SECANT_ERROR_TOLERATED * gap if split else 0):
            return halves
        if split is None:
            return []
        pricer = self._pricer
        option = pricer.graph.choices["option"]
        of_task = pricer.tables.options["task"][option] == split.task
        passes = self._passes(split, option[:, None], np.arange(region.barred.shape[1]))
        required = region.required.copy()
        required[pricer.options.patient[option[of_task][0]]] |= pricer.graph.choices["bit"][of_task][0]
        yes = replace(region, barred=region.barred | (of_task[:, None] & ~passes), required=required)
        no = replace(region, barred=region.barred | (of_task[:, None] & passes))
        return sorted([Branch(yes, split, True), Branch(no, split, False)], key=lambda branch: branch.change)

    def _divide_means(self, region: Region, mix: MasterSolution, tolerated: float) -> list[Branch]:
        """Cut at the solution's own mean gain, since the bound is exact at the ends of a range."""
        pricer, means = self._pricer, region.means
        patients = len(pricer.tables.patients)
        mean = float(pricer.gains[mix.used.states] @ mix.weights) / patients
        secant_error = pricer.tables.penalty * patients * (mean - means.low) * (means.high - mean)
        margin = _LEAST_PART * (means.high - means.low)
        cut = min(max(mean, means.low + margin), means.high - margin)
        if secant_error <= tolerated or not means.low < cut < means.high:
            return []
        return [Branch(replace(region, means=half)) for half in (MeanRange(means.low, cut), MeanRange(cut, means.high))]

    def _trait(self, trait: Trait, option: Ints, start: Ints) -> Ints:
        options = self._pricer.options
        if trait == "used":
            return np.zeros_like(option)
        if trait == "slot":
            return options.slot[option]
        if trait == "length":
            return options.space.steps - options.length[option]  # so that the test is for a long block
        return start if trait == "start" else start + options.length[option]

    def _passes(self, split: Split, option: Ints, start: Ints) -> Flags:
        values = self._trait(split.trait, option, start)
        passes: Flags = values == split.value if split.trait == "slot" else values <= split.value
        return passes

    def _splits(self, mix: MasterSolution) -> Iterator[Split]:
        blocks = mix.used.itineraries[..., OPTION] != NONE
        option, start = mix.used.itineraries[blocks].T[[OPTION, START]]
        weight, task = np.repeat(mix.weights, blocks.sum(axis=1)), self._pricer.tables.options["task"][option]
        for trait in _FIRST_GUESS:
            values, place = np.unique(self._trait(trait, option, start), return_inverse=True)
            weights = np.zeros((len(self._pricer.tables.tasks), len(values)))
            np.add.at(weights, (task, place), weight)
            passing = weights if trait == "slot" else weights.cumsum(axis=1)
            whole = 1 if trait == "used" else weights.sum(axis=1, keepdims=True)
            for which, column in np.argwhere((weights > 0) & (passing < whole - WHOLE)).tolist():
                yield Split(which, trait, int(values[column]), float(passing[which, column]))

    def _score(self, split: Split) -> float:
        score = split.weight * (1 - split.weight)
        for answer in (True, False):
            expected = _FIRST_GUESS[split.trait]
            for task in (NONE, split.task):
                total, count = self._drops.get((split.trait, answer, task), (0, 0))
                expected = (expected + total) / (1 + count)
            score *= expected
        return score
