"""Branch and price: searches through regions of plans, the most promising first, until none can hold a better plan."""

import heapq
import itertools
import math
from dataclasses import dataclass, field

from solver.methods.auto.exact.branching import Branching
from solver.methods.auto.exact.enumeration import Enumerator
from solver.methods.auto.exact.master import Master, WarmStart
from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.exact.region import Region
from solver.methods.auto.negotiation import Negotiation
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.backends.highs import Floats

_ROUNDS_AT_ONCE, _MOST_ROUNDS_AT_ROOT, _MOST_ROUNDS = 10, 100, 300
"""Of column generation."""
_MANY_EDGES = 100_000
"""With more, a stop is heeded after every round."""
_CLOSE_AT_ROOT = 0.1
"""The root is solved once more rounds could close no more than this share of its gap."""
_WORTH_A_DIVE = 0.5
"""A branch is followed at once if it has this share of the largest gap."""
_NEGOTIATION_STEPS, _FEWEST_NEGOTIATION_ROUNDS, _MOST_NEGOTIATION_ROUNDS = 600, 12, 50
"""A negotiation has this many rounds times steps of a visit, since a round takes longer the more steps there are."""
_NODES_BEFORE_NEGOTIATION, _RARER = 20, 1.5
"""Negotiation starts from the prices of the root, and of ever rarer nodes."""
_MOST_BYTES = 300e6
"""For the open nodes. Beyond that, the least promising are given up, and only their bound is kept."""


@dataclass(order=True)
class _Node:
    rank: tuple[float, int]
    """The highest bound first, and of equals the newest."""
    region: Region = field(compare=False)
    start: WarmStart = field(compare=False)

    @property
    def bound(self) -> float:
        return -self.rank[0]

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(array.nbytes for array in (self.region.barred, self.start.prices, *(self.start.columns or ())))


class Tree:
    def __init__(self, scaled: ScaledSearch, pricer: Pricer, negotiation: Negotiation) -> None:
        self._scaled, self._pricer, self._negotiation = scaled, pricer, negotiation
        self._master, self._branching = Master(pricer, scaled.typical), Branching(pricer)
        self._enumerator = Enumerator.of(pricer)
        rounds = _NEGOTIATION_STEPS // scaled.options.longest_visit
        self._negotiation_rounds = min(max(rounds, _FEWEST_NEGOTIATION_ROUNDS), _MOST_NEGOTIATION_ROUNDS)
        if scaled.search.goal.keep:  # a calm re-plan starts near its answer
            self._negotiation_rounds //= 2
        self._open: list[_Node] = []
        self._dive: _Node | None = None
        self._numbers = itertools.count(0, -1)
        self._explored, self._next_negotiation = 0, float(_NODES_BEFORE_NEGOTIATION)
        self._given_up = -math.inf
        """The highest bound of a region that was left undecided, for lack of memory or of precision."""

    @property
    def finished(self) -> bool:
        return not self._open and not self._dive

    def solve_root(self, prices: Floats) -> Floats:
        """Find good prices, and a plan that they suggest. That settles many gyms. Gives the prices."""
        scaled, master = self._scaled, self._master
        master.begin(WarmStart(prices))
        while True:
            self._generate_columns()
            scaled.tighten(master.bound)
            is_close = abs(master.bound - master.estimate) < _CLOSE_AT_ROOT * (master.bound - scaled.floor)
            if is_close or master.rounds >= _MOST_ROUNDS_AT_ROOT or scaled.over():
                break
        start = master.warm_start()
        self._negotiation.run(start.prices, self._negotiation_rounds, briefly=True)
        self._dive = self._node(scaled.bound, self._pricer.everything, start)
        self._publish_bound()
        return start.prices

    def explore(self, nodes: int) -> None:
        for _ in range(nodes):
            if self.finished or self._scaled.over():
                return
            node, self._dive = self._dive or heapq.heappop(self._open), None
            if node.bound > self._scaled.floor:
                self._explore(node)
            self._publish_bound()

    def _publish_bound(self) -> None:
        waiting = (*self._open[:1], *filter(None, [self._dive]))
        self._scaled.tighten(max([self._given_up, *(node.bound for node in waiting)]))

    def _node(self, bound: float, region: Region, start: WarmStart) -> _Node:
        return _Node((-bound, next(self._numbers)), region, start)

    def _explore(self, node: _Node) -> None:
        self._pricer.enter(node.region)
        self._master.begin(node.start)
        regions = self._bound_and_divide(node.bound)
        bound, start = min(self._master.bound, node.bound), self._master.warm_start()
        self._explored += 1
        if regions and self._enumerated(start.prices):
            return
        if not regions:
            self._given_up = max(self._given_up, bound)
            return
        if self._explored >= self._next_negotiation:
            self._negotiation.run(start.prices, self._negotiation_rounds, briefly=True)
            self._next_negotiation = self._explored * _RARER + _NODES_BEFORE_NEGOTIATION
        self._queue(*(self._node(bound, region, start) for region in regions))

    def _bound_and_divide(self, known_bound: float) -> list[Region]:
        """Lower the bound until it clearly stays above the floor, and then divide the region. Or else give no parts."""
        scaled, master = self._scaled, self._master
        while True:
            self._generate_columns()
            bound, is_last = min(master.bound, known_bound), master.rounds >= _MOST_ROUNDS
            if bound <= scaled.floor or scaled.over():
                return []
            if is_last or abs(bound - master.estimate) < master.estimate - scaled.floor:
                region = self._pricer.narrowed(master.warm_start().prices, scaled.floor)
                if (regions := self._branching.divide(region, master.solution(), bound - scaled.floor)) or is_last:
                    return regions

    def _enumerated(self, prices: Floats) -> bool:
        """Whether the region is now known to hold no better plan. The pricer must be at these prices."""
        scaled = self._scaled
        if self._enumerator is None:
            return False
        outcome = self._enumerator.enumerate(prices, self._master.bound - scaled.floor, scaled.margin)
        is_kept = outcome.itineraries is None or scaled.offer(outcome.itineraries)
        return outcome.proven and is_kept

    def _generate_columns(self) -> None:
        calls = _ROUNDS_AT_ONCE if len(self._pricer.graph.edges) > _MANY_EDGES else 1
        for _ in range(calls):
            self._master.improve(_ROUNDS_AT_ONCE // calls, self._scaled.floor)
            if self._master.bound <= self._scaled.floor or self._scaled.budget.spent():
                break
        if self._master.bound > self._scaled.floor and (rounded := self._master.rounded()) is not None:
            self._scaled.offer(rounded)

    def _queue(self, likelier: _Node, other: _Node) -> None:
        heapq.heappush(self._open, other)
        floor = self._scaled.floor
        if likelier.bound - floor >= _WORTH_A_DIVE * (self._open[0].bound - floor):
            self._dive = likelier
        else:
            heapq.heappush(self._open, likelier)
        if len(self._open) * other.size > _MOST_BYTES:
            ranked, kept = sorted(self._open), len(self._open) // 2
            self._open, self._given_up = ranked[:kept], max(self._given_up, ranked[kept].bound)
