"""`auto`: a valid plan at once, then better ones, then a proof where there is time. See docs/model.md."""

import itertools
import math
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from solver.compiling.space import Space
from solver.methods.auto import annealing, proof
from solver.methods.auto.greedy import offer_greedy
from solver.methods.auto.lengths import Lengths, Prices
from solver.methods.backends.intervals import find_any
from solver.methods.placing import baselines
from solver.methods.search import Search
from solver.model.result import Result

_FEW_LENGTHS = 500
_SOME_LENGTHS = 1200


def is_large(space: Space) -> bool:
    """Whether the annealer is likely to be needed."""
    return len(space.doses) > 1 and sum(len(slot.lengths) for slot in space.slots) > _FEW_LENGTHS


def find_plan(search: Search) -> None:
    """Offer the search some valid plan, or prove that there is none."""
    if not search.space.hopeless:
        offer_greedy(search)
    if search.best is None:
        find_any(search)


def run(search: Search) -> None:
    offer_greedy(search)
    baselines.offer_both(search)
    if search.best is None:
        find_any(search, max_deterministic_time=0.1 if is_large(search.space) else 5)
    if search.over():
        return
    lengths = Lengths(search)
    if prices := lengths.prices():
        alone, large = len(search.space.doses) == 1, is_large(search.space)
        if alone or (
            lengths.size <= _SOME_LENGTHS and (proof.is_crowded(lengths, prices) or (search.goal.penalty and not large))
        ):
            proof.order_best_lengths(search, lengths)
        if not large or (lengths.size <= _SOME_LENGTHS and not search.goal.penalty):
            proof.close_gap(search, lengths, prices, 0.1 if large else 1)
        if not search.over():
            _on_two_cores(search, lengths, prices)
    if search.best is None and not search.over():
        find_any(search)


def _on_two_cores(search: Search, lengths: Lengths, prices: Prices) -> None:
    """One core anneals and proves in turn, and the other only anneals.

    The first never sees the second's plans, and a proof ends on the first one's plan. So which plan comes
    with a proof does not depend on how the two were timed.
    """

    def forward(result: Result) -> None:
        search.offer(result.blocks)
        search.tighten(own.bound)

    own = Search(search.problem, search.goal, search.budget, forward)
    own.space, own.best, own.value, own.bound = search.space, search.best, search.value, search.bound
    done = threading.Event()
    second = Search(search.problem, search.goal, replace(search.budget, stop=done.is_set), lambda r: _offer(search, r))
    second.space = search.space
    with ThreadPoolExecutor(1) as pool:
        helping = pool.submit(lambda: list(_anneal(second, lengths, prices, first_seed=1000, rounds=25)))
        try:
            for turn in _anneal(own, lengths, prices, first_seed=0, rounds=40):
                if own.best is None:
                    find_any(own, max_deterministic_time=2.0**turn)
                if lengths.size <= _SOME_LENGTHS:
                    proof.close_gap(own, lengths, prices, math.inf)
                elif turn >= 2 and not own.goal.penalty:
                    proof.close_gap(own, lengths, prices, 3.0**turn)
        finally:
            done.set()
        helping.result()
    search.tighten(own.bound)
    if own.settled and own.best is not None:
        search.best, search.value = own.best, own.value


def _offer(search: Search, result: Result) -> None:
    search.offer(result.blocks)


def _anneal(search: Search, lengths: Lengths, prices: Prices, first_seed: int, rounds: int) -> Iterator[int]:
    """Longer and longer runs, with a pause after each."""
    for turn in itertools.count():
        if search.over():
            return
        if annealing.ready(search.budget):
            annealing.Annealer(search, lengths, prices, first_seed + turn).run(rounds * 4 ** min(turn, 3))
        yield turn
