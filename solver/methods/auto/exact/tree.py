"""The search through regions of plans, the most promising first, until none can hold a better plan."""

import heapq
import itertools
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.methods.auto.exact.branching import Branch, Branching
from solver.methods.auto.exact.enumeration import Enumerator
from solver.methods.auto.exact.master import Master, MasterSolution
from solver.methods.auto.exact.pricer import Pricer, pick
from solver.methods.auto.kernels.pricing import Itineraries
from solver.methods.auto.negotiation import Negotiation
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.backends.highs import Floats

_DESCENT_ROUNDS, _DESCENT_EDGES = 200, 12_000_000
"""The first prices get this many rounds, or fewer if those would visit more edges."""
_SMOOTHING = 0.7
"""Itineraries are sought at prices this near to the best so far, since the program's own swing wildly (Wentges)."""
_CLOSE_ENOUGH = 0.3
"""Pricing ends once it could close no more than this share of the region's gap."""
_WORTH_A_DIVE = 0.5
"""A branch is followed at once if it has this share of the largest gap."""
_ROUNDS_AT_ROOT, _ROUNDS_AT_NODE, _NODES_BETWEEN_ROUNDS = 30, 20, 5


@dataclass(order=True)
class _Node:
    rank: tuple[float, int]
    """The highest bound first, and of equals the newest."""
    branch: Branch = field(compare=False)
    prices: Floats = field(compare=False)

    @property
    def bound(self) -> float:
        return -self.rank[0]


class _Priced(NamedTuple):
    bound: float
    prices: Floats
    mix: MasterSolution | None = None


class Tree:
    def __init__(self, scaled: ScaledSearch, pricer: Pricer, negotiation: Negotiation) -> None:
        self._scaled, self._pricer, self._negotiation = scaled, pricer, negotiation
        self._enumerator = Enumerator(pricer)
        self._open: list[_Node] = []
        self._dive: _Node | None = None
        self._numbers = itertools.count(0, -1)
        self._explored = 0
        self._undecided = -math.inf
        """The highest bound of a region on which the arithmetic failed."""
        self._first_columns: Itineraries | None = None

    @cached_property
    def _master(self) -> Master:
        master = Master(self._pricer)
        if self._first_columns:
            itineraries = self._first_columns.itineraries
            flat = np.column_stack([self._first_columns.patients, itineraries.reshape(len(itineraries), -1)])
            master.add(pick(self._first_columns, np.unique(flat, axis=0, return_index=True)[1]))
        return master

    @cached_property
    def _branching(self) -> Branching:
        return Branching(self._pricer, self._scaled.bound)

    @property
    def finished(self) -> bool:
        return not self._open and not self._dive

    def solve_root(self, prices: Floats) -> Floats:
        """Find good prices quickly, and a plan that they suggest. That settles most gyms. Gives the prices."""
        scaled, pricer = self._scaled, self._pricer
        rounds = max(1, min(_DESCENT_ROUNDS, _DESCENT_EDGES // max(1, len(pricer.graph.edges))))
        bound, prices, found = pricer.lower_bound(prices, rounds, scaled.floor)
        if bound > scaled.floor:
            self._first_columns = found
            scaled.tighten(bound)
            self._negotiation.run(prices, _ROUNDS_AT_ROOT)
            if scaled.over() or not self._enumerated(prices):
                self._dive = self._node(scaled.bound, Branch(pricer.everything), prices)
        self._publish_bound()
        return prices

    def explore(self, regions: int) -> None:
        for _ in range(regions):
            if self.finished or self._scaled.over():
                return
            node, self._dive = self._dive or heapq.heappop(self._open), None
            if node.bound > self._scaled.floor:
                self._explore(node)
            self._publish_bound()

    def _publish_bound(self) -> None:
        waiting = (*self._open[:1], *filter(None, [self._dive]))
        self._scaled.tighten(max([self._undecided, *(node.bound for node in waiting)]))

    def _node(self, bound: float, branch: Branch, prices: Floats) -> _Node:
        return _Node((-bound, next(self._numbers)), branch, prices)

    def _explore(self, node: _Node) -> None:
        scaled, pricer = self._scaled, self._pricer
        pricer.enter(node.branch.region)
        priced = self._price(node)
        bound = min(priced.bound, node.bound)
        self._branching.learn(node.branch, node.bound - max(bound, scaled.floor))
        if bound > scaled.floor and self._explored % _NODES_BETWEEN_ROUNDS == 0:
            self._negotiation.run(priced.prices, _ROUNDS_AT_NODE)
        self._explored += 1
        if bound <= scaled.floor or self._enumerated(priced.prices):
            return
        region = pricer.narrowed(priced.bound - scaled.floor)
        branches = self._branching.divide(region, priced.mix, bound - scaled.floor) if priced.mix else []
        if not branches:
            self._undecided = max(self._undecided, bound)
            return
        likelier, other = (self._node(bound, branch, priced.prices) for branch in branches)
        heapq.heappush(self._open, other)
        if bound - scaled.floor >= _WORTH_A_DIVE * (self._open[0].bound - scaled.floor):
            self._dive = likelier
        else:
            heapq.heappush(self._open, likelier)

    def _price(self, node: _Node) -> _Priced:
        """Column generation: the lowest bound on the region, its prices, and the best mix if there is a gap left."""
        scaled = self._scaled
        best = _Priced(self._pricer.bound_at(node.prices), node.prices)
        if best.bound <= scaled.floor:
            return best
        self._master.follow_region()
        while not scaled.over() and (mix := self._master.solve(scaled.budget)):
            if len(mix.weights) == len(mix.patient_prices) and not mix.uses_artificials:
                scaled.offer(mix.used.itineraries)
            best, added = self._add_itineraries(best, mix)
            if best.bound <= scaled.floor:
                break
            near = min(best.bound, node.bound) - mix.value < _CLOSE_ENOUGH * (mix.value - scaled.floor)
            if (near or not added) and not (mix.uses_artificials and self._master.raise_artificial_cost()):
                return best._replace(mix=mix)
        return best

    def _add_itineraries(self, best: _Priced, mix: MasterSolution) -> tuple[_Priced, int]:
        for smoothing in (_SMOOTHING, 0):
            prices = smoothing * best.prices + (1 - smoothing) * mix.prices
            if (bound := self._pricer.bound_at(prices)) < best.bound:
                best = _Priced(bound, prices)
            if best.bound > self._scaled.floor and (added := self._master.add(self._pricer.best_itineraries(), mix)):
                return best, added
        return best, 0

    def _enumerated(self, prices: Floats) -> bool:
        """Whether the region entered is now known to hold no better plan. It leaves the pricer at these prices."""
        scaled = self._scaled
        bound = self._pricer.bound_at(prices)
        if bound <= scaled.floor:
            return True
        outcome = self._enumerator.enumerate(prices, bound - scaled.floor, scaled.margin)
        kept = outcome.itineraries is None or scaled.offer(outcome.itineraries)
        return outcome.proven and kept
