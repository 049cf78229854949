"""The exact stages of `auto`. Their limits count work, not time, so they always take the same path."""

import math

import numpy as np

from solver.methods.auto.lengths import Lengths, Prices
from solver.methods.auto.placements import Placements
from solver.methods.backends import highs
from solver.methods.backends.highs import Floats, Ints
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Search
from solver.model.result import slack

MOST_PLACEMENTS = 12_000
MOST_STEPS = 72
_WIDTHS = (0.004, 0.02, 0.08, math.inf)
"""How far below the bound to look, in turn, as a share of it."""

# On models this small, each of these costs more than it saves.
_LEAN_HIGHS = highs.LEAN | {"presolve": "off"}
_LEAN_CP_SAT: dict[str, object] = {"cp_model_presolve": False, "cp_model_probing_level": 0, "symmetry_level": 0}
_WITH_LP: dict[str, object] = {"linearization_level": 2, "cut_level": 0}


def contenders(lengths: Lengths, prices: Prices, floor: float) -> Ints:
    """The lengths that can be in a plan worth at least `floor`."""
    return np.flatnonzero(prices.regrets[: lengths.size] <= prices.bound - floor + slack(prices.bound) / 100)


def is_crowded(lengths: Lengths, prices: Prices) -> bool:
    """Whether many lengths tie, as with equal curves, so that regrets rule little out."""
    return len(contenders(lengths, prices, prices.bound)) >= len(lengths.space.slots)


def order_best_lengths(search: Search, lengths: Lengths) -> None:
    """Find the best lengths and try to put them in order. If that works, the plan is optimal."""

    def order(solution: Floats) -> None:
        chosen = np.flatnonzero(solution[: lengths.size] > 0.5)
        model = IntervalModel(search.space, {int(lengths.slot[c]): [int(lengths.length[c])] for c in chosen})
        model.model.add_bool_and([choice.used for choice in model.choices.values()])
        model.solve(search.budget, search.offer, max_deterministic_time=0.05, **_LEAN_CP_SAT)

    if search.goal.penalty:
        highs.maximise(lengths.program, search, order, options=_LEAN_HIGHS)
    elif (
        best := highs.maximise(lengths.program, search, len, options=_LEAN_HIGHS | {"mip_max_nodes": 20})
    ) is not None:
        order(best)


def close_gap(search: Search, lengths: Lengths, prices: Prices, effort: float) -> None:
    """Look for a plan just below the bound, then a little lower, and so on. Each miss lowers the bound.

    Near the bound, regrets rule out nearly every placement, so the searches that matter are tiny.
    Each has `effort` deterministic seconds.
    """
    constant, step = search.space.constant, 0.0
    for width in _WIDTHS[-1:] if search.goal.penalty else _WIDTHS:
        lowest = max(search.value, search.bound - width * max(search.bound - constant, 1e-9))
        columns = contenders(lengths, prices, lowest)
        if search.over() or not 0 < lengths.starts[columns].sum() <= MOST_PLACEMENTS or search.space.steps > MOST_STEPS:
            return
        placements = Placements(search, lengths, columns)
        if search.goal.penalty:
            placements.solve_on_highs(_LEAN_HIGHS)
            return
        if (relaxed := placements.regrets()) is None:
            return
        bound, regrets = relaxed
        search.tighten(max(bound, lowest))
        # With a plan this near, one search down to it is cheaper than several on the way.
        step = max(step / 2, (0.001 if lowest > search.value else _WIDTHS[0]) * (search.bound - constant))
        while not search.over() and search.bound > lowest:
            floor = search.bound - step if search.bound - step > constant else lowest
            floor, step = max(floor, lowest, search.value), max(3 * step, 1e-9)
            near = np.flatnonzero(regrets <= bound - floor + slack(bound) / 100)
            if (found := placements.search(near, floor, effort, **_LEAN_CP_SAT, **_WITH_LP)) is None:
                return
            search.tighten(found)
            if found > floor:
                return
