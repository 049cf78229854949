"""The order of `auto`'s stages, and their share of the two cores."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from solver.methods.auto.exact.pricer import Pricer
from solver.methods.auto.exact.tree import Tree
from solver.methods.auto.greedy import offer_greedy
from solver.methods.auto.lengths import LengthRelaxation
from solver.methods.auto.negotiation import Negotiation
from solver.methods.auto.options import Options
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.backends.intervals import find_any
from solver.methods.placing import baselines
from solver.methods.placing.fill import without_needless_waits
from solver.methods.search import Search
from solver.model.objectives import Criterion
from solver.model.result import Result

_FIRST_ROUNDS, _ROUNDS_IN_A_TURN = 20, 60
"""Of negotiation."""
_FIRST_NODES, _BRIEF_NODES, _NODES_IN_A_TURN = 5, 10, 50
_LEAST_TOLERANCE, _MOST_TOLERANCE = 0.001, 0.005
"""A tolerance is kept between these shares of the plan's value."""
_LONGEST_PROVEN_AT_ONCE = 48
"""In steps of a visit. With more, the first nodes seldom give a proof, so a tolerance holds from the start."""
_IDLE_TURNS = 5
"""The second thread stops after so many turns without a better plan, since it slows the proof down."""
_FIRST_EFFORT = 0.05
"""CP-SAT's deterministic seconds in the first turn without a plan. They double with each turn."""


def run(search: Search, tolerance: float = 0) -> None:
    """With a `tolerance`, a plan that the first stages do not prove is good enough within that much of the bound."""
    offer_greedy(search, once=search.best is not None)
    if not search.goal.keep:  # they would move everyone
        baselines.offer_both(search)
    if search.best is None:
        find_plan(search)
    if search.best is not None and not search.over():
        stages = _Stages(search)
        if stages.options.longest_visit > _LONGEST_PROVEN_AT_ONCE:
            _tolerate(search, tolerance)
        stages.begin()
        stages.explore(_FIRST_NODES)
        if tolerance:
            _tolerate(search, tolerance)
            stages.explore(_BRIEF_NODES)  # that often ends it, sooner than a second thread would
        if not search.over():
            _go_on_with_both_cores(search, stages)
    _close_gaps(search)


def _tolerate(search: Search, tolerance: float) -> None:
    if tolerance:
        least, most = (share * abs(search.value) for share in (_LEAST_TOLERANCE, _MOST_TOLERANCE))
        search.tolerance = min(max(tolerance, least), most)


def run_briefly(search: Search, nodes: int = _BRIEF_NODES) -> None:
    """From a valid plan: the first stages, with a fixed effort. They prove most gyms of a clinic's size."""
    stages = _Stages(search)
    stages.begin()
    stages.explore(nodes)
    _close_gaps(search)


def _close_gaps(search: Search) -> None:
    if search.best is not None:
        search.prefer(search.space.plan(without_needless_waits(search.space, search.best_placements)))


def find_plan(search: Search, *, quickly: bool = False) -> None:
    """Offer the search some valid plan, or prove that there is none. `quickly` gives up after a fixed effort."""
    any_plan = Search(search.problem, Criterion((0.0,) * len(search.problem.patients)), search.budget)
    space = any_plan.space
    any_plan.tighten(-math.inf if space.hopeless else 0)
    if not any_plan.settled:
        offer_greedy(any_plan, once=True)
    if not any_plan.over() and not any(dose.min_steps for dose in space.doses):
        # With lengths as good as given, only their order is left, which is what CP-SAT does best.
        find_any(any_plan, **({"max_deterministic_time": _FIRST_EFFORT} if quickly else {}))
    elif not any_plan.over():
        stages = _Stages(any_plan)
        stages.begin()
        if not quickly:
            stages.go_on()
    if any_plan.best is not None:
        search.offer(any_plan.best)
    elif any_plan.settled:
        search.tighten(-math.inf)


class _Stages:
    def __init__(self, search: Search) -> None:
        self.options = Options(search.space, search.goal)
        self.scaled = ScaledSearch(search, self.options)
        self._estimate = LengthRelaxation(self.options).estimate(search)
        self.options.tables.options["reduced_cost"] = self._estimate.reduced_costs
        self.prices = self._estimate.prices
        self._tree: Tree | None = None
        self._fewest_refused = math.inf

    @property
    def proving(self) -> bool:
        return self._tree is not None and not self._tree.finished

    def begin(self) -> None:
        """Negotiate from the prices of the tree's root; or first, if there is no plan or the tree is too large."""
        if not self.scaled.over():
            self._negotiation = Negotiation(self.scaled, seed=0)
            if self.scaled.search.best is not None:
                self._negotiation.fill_free_cells()
                self._start_tree()
            if not self._tree:
                self._negotiation.run(self.prices, _FIRST_ROUNDS)
                self._start_tree()

    def explore(self, nodes: int) -> None:
        if self._tree:
            self._tree.explore(nodes)

    def go_on(self) -> None:
        for turn in itertools.count():
            if self.scaled.over():
                return
            if self.proving:
                self.explore(_NODES_IN_A_TURN)
            else:
                self._negotiation.run(self.prices, _ROUNDS_IN_A_TURN)
                self._start_tree()
            if self.scaled.search.best is None and not self.scaled.over():
                find_any(self.scaled.search, max_deterministic_time=_FIRST_EFFORT * 2 ** min(turn // 2, 20))

    def _start_tree(self) -> None:
        """The better the plan, the fewer options can beat it. Once they are few enough, the proof can begin."""
        candidates = self._estimate.candidates(self.scaled.floor)
        if self._tree or self.scaled.over() or len(candidates) >= self._fewest_refused:
            return
        if pricer := Pricer.of(self.options, candidates):
            self._tree = Tree(self.scaled, pricer, self._negotiation)
            self.prices = self._tree.solve_root(self.prices)
        else:
            self._fewest_refused = len(candidates)


def _go_on_with_both_cores(search: Search, stages: _Stages) -> None:
    """One core goes on with the stages, and the other only negotiates.

    The first never sees the second's plans, and a proof ends on the first one's plan. So which plan comes
    with a proof does not depend on how the two were timed.
    """

    def forward(result: Result) -> None:
        search.offer(result.blocks)
        search.tighten(proving.bound)

    done = threading.Event()
    proving = stages.scaled.search = search.fork(search.budget, forward)
    helping = search.fork(replace(search.budget, stop=done.is_set), lambda result: search.offer(result.blocks))
    negotiation = Negotiation(ScaledSearch(helping, stages.options), seed=1)

    def help_out() -> None:
        idle_turns = 0
        while not helping.over() and not (stages.proving and idle_turns >= _IDLE_TURNS):
            before = helping.value
            negotiation.run(stages.prices, _ROUNDS_IN_A_TURN)
            idle_turns = 0 if helping.value > before else idle_turns + 1

    with ThreadPoolExecutor(1) as pool:
        helper = pool.submit(help_out)
        try:
            stages.go_on()
        finally:
            done.set()
        helper.result()
    search.tighten(proving.bound)
    if proving.settled:
        search.best, search.value = proving.best, proving.value
