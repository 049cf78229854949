"""Divides a region in which the master's solution is fractional."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from solver.methods.auto.exact.master import MasterSolution
from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.exact.region import MeanRange, Region
from solver.methods.auto.kernels.arrays import NONE, OPTION, START, Flags
from solver.methods.backends.highs import Ints

Trait = Literal["used", "length", "start", "end", "slot"]

_IMPORTANCE: dict[Trait, float] = {"used": 4, "length": 1, "start": 1, "end": 1, "slot": 0.1}
_WHOLE = 1e-4
"""A weight this close to 0 or 1 counts as that."""
_SECANT_ERROR_TOLERATED = 0.3
"""Of the gap. Beyond that, the range of the mean gain is divided first."""
_LEAST_PART = 0.2


class Split(NamedTuple):
    """Divides plans by whether a task has a block whose trait passes a test. `weight` is the share that does."""

    task: int
    trait: Trait
    value: int
    weight: float


class Branching:
    """Prefers the split that divides the weight evenly, between blocks that lie far apart."""

    def __init__(self, pricer: Pricer) -> None:
        self._pricer = pricer

    def divide(self, region: Region, mix: MasterSolution, gap: float) -> list[Region]:
        """Gives two regions, the likelier first; or none, if the solution offers no split."""
        _, split = max(self._best_splits(mix), default=(0, None))
        if halves := self._divide_means(region, mix, _SECANT_ERROR_TOLERATED * gap if split else 0):
            return halves
        if split is None:
            return []
        pricer = self._pricer
        option = pricer.graph.choices["option"]
        of_task = pricer.tables.options["task"][option] == split.task
        passes = self._passes(split, option[:, None], pricer.starts())
        required = region.required.copy()
        required[pricer.options.patient[option[of_task][0]]] |= pricer.graph.choices["bit"][of_task][0]
        yes = replace(region, barred=region.barred | (of_task[:, None] & ~passes), required=required)
        no = replace(region, barred=region.barred | (of_task[:, None] & passes))
        return [yes, no] if split.weight >= 0.5 else [no, yes]

    def _divide_means(self, region: Region, mix: MasterSolution, tolerated: float) -> list[Region]:
        """Cut at the solution's own mean gain, since the bound is exact at the ends of a range."""
        pricer, means = self._pricer, region.means
        patients = len(pricer.tables.patients)
        mean = float(pricer.gains[mix.used.states] @ mix.weights) / patients
        secant_error = pricer.tables.penalty * patients * (mean - means.low) * (means.high - mean)
        margin = _LEAST_PART * (means.high - means.low)
        cut = min(max(mean, means.low + margin), means.high - margin)
        if secant_error <= tolerated or not means.low < cut < means.high:
            return []
        return [replace(region, means=half) for half in (MeanRange(means.low, cut), MeanRange(cut, means.high))]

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

    def _best_splits(self, mix: MasterSolution) -> Iterator[tuple[float, Split]]:
        """For each trait, the best split with its score."""
        tables, blocks = self._pricer.tables, mix.used.itineraries[..., OPTION] != NONE
        option, start = mix.used.itineraries[blocks].T[[OPTION, START]]
        weight, task = np.repeat(mix.weights, blocks.sum(axis=1)), tables.options["task"][option]
        used = np.bincount(task, weight, len(tables.tasks))[:, None]
        steps = np.bincount(task, weight * self._pricer.options.occupied[option], len(tables.tasks))[:, None]
        for trait, importance in _IMPORTANCE.items() if len(task) else ():
            values, place = np.unique(self._trait(trait, option, start), return_inverse=True)
            weights = np.bincount(task * len(values) + place, weight, len(used) * len(values)).reshape(len(used), -1)
            passing = weights if trait == "slot" else weights.cumsum(axis=1)
            failing = (1 if trait == "used" else used) - passing
            if trait in ("used", "slot"):
                scores = passing * failing * steps / np.maximum(used, _WHOLE)
            else:  # both weights, times the distance between their means
                moments = (weights * values).cumsum(axis=1)
                scores = passing * (moments[:, -1:] - moments) - failing * moments
            scores = np.where((weights > 0) & (passing > _WHOLE) & (failing > _WHOLE), scores, 0)
            which, column = np.unravel_index(scores.argmax(), scores.shape)
            if scores[which, column] > 0:
                split = Split(int(which), trait, int(values[column]), float(passing[which, column]))
                yield importance * float(scores[which, column]), split
