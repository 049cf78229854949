"""How to divide a region whose best mix of itineraries is not yet a plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from solver.methods.auto.exact.master import WHOLE, Mix
from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.exact.region import Means, Region
from solver.methods.auto.kernels.arrays import NONE, OPTION, START, Flags
from solver.methods.backends.highs import Ints

Trait = Literal["used", "length", "start", "end", "slot"]

_FIRST_GUESS: dict[Trait, float] = {"used": 0.008, "length": 0.003, "start": 0.002, "end": 0.002, "slot": 0.002}
"""How far a question about each trait lowers the bound, as a share of it, until some have been tried."""
_FLATTERY_TOLERATED = 0.3
"""Of the gap. Beyond that, the range of the mean gain is divided first."""
_LEAST_PART = 0.2


class Question(NamedTuple):
    """Does a task have a block whose trait passes a test? The mix says yes with this weight."""

    task: int
    trait: Trait
    value: int
    weight: float


class Branch(NamedTuple):
    region: Region
    question: Question | None = None
    answer: bool = False

    @property
    def change(self) -> float:
        """The weight that this answer takes away from the mix."""
        assert self.question
        return 1 - self.question.weight if self.answer else self.question.weight


class Branching:
    """Prefers the questions that have lowered the bound most on both sides: pseudo-costs."""

    def __init__(self, pricer: Pricer, bound: float) -> None:
        self._pricer, self._scale = pricer, max(abs(bound), 1.0)
        self._drops: defaultdict[tuple[Trait, bool, int], list[float]] = defaultdict(lambda: [0.0, 0])
        """The sum and the number of drops for each unit of weight: by trait, answer and task, or `NONE` for all."""

    def learn(self, branch: Branch, drop: float) -> None:
        if branch.question:
            for task in (branch.question.task, NONE):
                seen = self._drops[branch.question.trait, branch.answer, task]
                seen[0] += min(drop / self._scale, _FIRST_GUESS["used"]) / branch.change
                seen[1] += 1

    def divide(self, region: Region, mix: Mix, gap: float) -> list[Branch]:
        """The likelier branch first. There are none if the mix gives nothing to ask about."""
        question = max(self._questions(mix), key=self._promise, default=None)
        if halves := self._divide_means(region, mix, _FLATTERY_TOLERATED * gap if question else 0):
            return halves
        if question is None:
            return []
        pricer = self._pricer
        option = pricer.graph.choices["option"]
        of_task = pricer.menu.options["task"][option] == question.task
        passes = self._passes(question, option[:, None], np.arange(region.barred.shape[1]))
        required = region.required.copy()
        required[pricer.options.patient[option[of_task][0]]] |= pricer.graph.choices["bit"][of_task][0]
        yes = replace(region, barred=region.barred | (of_task[:, None] & ~passes), required=required)
        no = replace(region, barred=region.barred | (of_task[:, None] & passes))
        return sorted([Branch(yes, question, True), Branch(no, question, False)], key=lambda branch: branch.change)

    def _divide_means(self, region: Region, mix: Mix, tolerated: float) -> list[Branch]:
        """Cut at the mix's own mean gain, since the bound is exact at the ends of a range."""
        pricer, means = self._pricer, region.means
        patients = len(pricer.menu.patients)
        mean = float(pricer.gains[mix.used.states] @ mix.weights) / patients
        flattery = pricer.menu.penalty * patients * (mean - means.low) * (means.high - mean)
        margin = _LEAST_PART * (means.high - means.low)
        cut = min(max(mean, means.low + margin), means.high - margin)
        if flattery <= tolerated or not means.low < cut < means.high:
            return []
        return [Branch(replace(region, means=half)) for half in (Means(means.low, cut), Means(cut, means.high))]

    def _trait(self, trait: Trait, option: Ints, start: Ints) -> Ints:
        options = self._pricer.options
        if trait == "used":
            return np.zeros_like(option)
        if trait == "slot":
            return options.slot[option]
        if trait == "length":
            return options.space.steps - options.length[option]  # so that the test is for a long block
        return start if trait == "start" else start + options.length[option]

    def _passes(self, question: Question, option: Ints, start: Ints) -> Flags:
        values = self._trait(question.trait, option, start)
        passes: Flags = values == question.value if question.trait == "slot" else values <= question.value
        return passes

    def _questions(self, mix: Mix) -> Iterator[Question]:
        blocks = mix.used.itineraries[..., OPTION] != NONE
        option, start = mix.used.itineraries[blocks].T[[OPTION, START]]
        weight, task = np.repeat(mix.weights, blocks.sum(axis=1)), self._pricer.menu.options["task"][option]
        for trait in _FIRST_GUESS:
            values, place = np.unique(self._trait(trait, option, start), return_inverse=True)
            weights = np.zeros((len(self._pricer.menu.tasks), len(values)))
            np.add.at(weights, (task, place), weight)
            passing = weights if trait == "slot" else weights.cumsum(axis=1)
            whole = 1 if trait == "used" else weights.sum(axis=1, keepdims=True)
            for which, column in np.argwhere((weights > 0) & (passing < whole - WHOLE)).tolist():
                yield Question(which, trait, int(values[column]), float(passing[which, column]))

    def _promise(self, question: Question) -> float:
        promise = question.weight * (1 - question.weight)
        for answer in (True, False):
            expected = _FIRST_GUESS[question.trait]
            for task in (NONE, question.task):
                total, count = self._drops.get((question.trait, answer, task), (0, 0))
                expected = (expected + total) / (1 + count)
            promise *= expected
        return promise
