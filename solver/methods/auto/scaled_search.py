"""Wraps a search for the stages of `auto`, which count in the options' unit and give plans as itineraries."""

import math

from solver.methods.auto.options import Options
from solver.methods.backends.highs import Ints
from solver.methods.search import Search
from solver.model.result import slack

_NO_PLAN = -1e-6
"""The floor while there is no plan. That happens only in `find_plan`, where every plan is worth 0."""
_OF_THE_TOLERANCE = 0.99


class ScaledSearch:
    def __init__(self, search: Search, options: Options) -> None:
        self.search, self.options, self.budget = search, options, search.budget

    @property
    def margin(self) -> float:
        """A plan is worth looking for only if it is this much better. That leaves room for rounding."""
        if self.search.best is None:
            return math.inf
        tolerated = _OF_THE_TOLERANCE * self.search.tolerance
        return max(slack(self.search.value) / 2, tolerated) / self.options.unit

    @property
    def floor(self) -> float:
        """What a plan must exceed to be worth looking for."""
        return _NO_PLAN if self.search.best is None else self.options.in_units(self.search.value) + self.margin

    @property
    def bound(self) -> float:
        return self.options.in_units(self.search.bound)

    @property
    def typical(self) -> float:
        """What a step of training is worth, on average, in a plan that reaches the bound."""
        space = self.options.space
        present = sum(max(0, visits[0][1] - max(visits[0][0], space.problem.now)) for visits in space.visits)
        steps = min(present, (space.steps - space.problem.now) * len(space.of_robot))
        return max(self.bound, 0) / max(1, steps) or 1.0

    def over(self) -> bool:
        return self.search.over()

    def offer(self, itineraries: Ints) -> bool:
        return self.search.offer(self.options.space.plan(self.options.placements(itineraries)))

    def tighten(self, bound: float) -> None:
        """Record a bound on the plans above the floor."""
        if self.search.best is None and bound <= self.floor:
            self.search.tighten(-math.inf)
        else:
            self.search.tighten(self.options.as_value(max(bound, self.floor)))
