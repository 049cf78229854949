"""The paper's disjunctive model, equations (10) to (16), made exactly linear.

The paper multiplies each constraint by the activation variables `z`; here they switch it off through the
large multiplier `V`. The gain is a table over a one-hot length, so an unused pair earns nothing.
"""

from collections.abc import Callable, Iterable
from itertools import combinations, product
from typing import Any

import pyomo.core as pyo

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.methods.paper import algebra
from solver.methods.placing import baselines
from solver.methods.placing.fill import fill_gaps
from solver.methods.search import Search

MOST_ROWS = 30_000
"""Pyomo takes about five seconds to build and hand over this many."""


def fits(space: Space) -> bool:
    pairs = sum(len(slots) ** 2 for slots in (*space.of_patient, *space.of_robot))
    starts = space.steps * len(space.pools)
    return pairs + sum(len(slot.lengths) + starts for slot in space.slots) // 3 <= MOST_ROWS


def run(search: Search) -> None:
    space = search.space
    if not fits(space):
        algebra.refuse(search, "disjunctive")
        return
    if any(need.handling or need.training for pool in space.pools for need in pool.needs):
        search.message = "The disjunctive model cannot plan with staff. Use the method auto."
        return
    baselines.offer_both(search)
    model, slots, every = pyo.ConcreteModel(), space.slots, range(len(space.slots))
    rivals = [pair for own in (*space.of_patient, *space.of_robot) for pair in combinations(own, 2)]
    model.used = pyo.Var(every, domain=pyo.Binary)  # z
    model.start = pyo.Var(every, domain=pyo.Integers, bounds=lambda _, s: (slots[s].first_start, slots[s].last_start))
    model.lasts = pyo.Var([(s, n) for s in every for n in slots[s].lengths], domain=pyo.Binary)
    model.first = pyo.Var([(a, b) for a, b in rivals if slots[a].task != slots[b].task], domain=pyo.Binary)  # a and b

    def total(worth: Callable[[int, int], float]) -> Any:
        return pyo.Expression(
            every, rule=lambda m, s: pyo.quicksum(worth(s, n) * m.lasts[s, n] for n in slots[s].lengths)
        )

    model.length = total(lambda s, n: n)
    model.trained = total(lambda s, n: slots[s].trained(n))
    model.gain = total(lambda s, n: slots[s].gain(n))  # equation (16)
    model.cost = total(lambda s, n: space.costs.of(slots[s], n))

    def read(value: Callable[[Any], float]) -> list[Placement]:
        return [Placement(s, round(value(model.start[s])), n) for (s, n), x in model.lasts.items() if value(x) > 0.5]

    def found(placements: list[Placement]) -> None:
        search.offer(space.plan(fill_gaps(search, placements)))

    given = space.placements(search.best or ())
    lengths = {(s, n) for s, _, n in given}
    start = [(x, float(key in lengths)) for key, x in model.lasts.items()] if given else []
    start += [(model.start[s], step) for s, step, _ in given]
    families = [_spans, algebra.one_block_per_skill, algebra.one_visit, _disjunctions, _loads, algebra.doses]
    families += [_two_hands, _banned_switches]
    algebra.solve_model(model, families, search, start, read, found)


def _spans(model: Any, space: Space) -> Iterable[Any]:
    """Constraint (11)."""
    for s, slot in enumerate(space.slots):
        yield pyo.quicksum(model.lasts[s, n] for n in slot.lengths) == model.used[s]
        yield model.start[s] + model.length[s] <= slot.last_end
        yield model.start[s] + model.length[s] >= slot.first_end * model.used[s]


def _before(model: Any, a: int, b: int) -> Any:
    return model.first[a, b] if a < b else 1 - model.first[b, a]


def _disjunctions(model: Any, space: Space) -> Iterable[Any]:
    """Constraints (12) to (15), but a block starts only after the other's last step and its exit: rule 2."""
    for pair in model.first:
        for a, b in (pair, pair[::-1]):
            gap = space.slots[a].exit + space.slots[b].enter
            large = space.steps + gap  # V
            off = 3 - _before(model, a, b) - model.used[a] - model.used[b]
            yield model.start[a] + model.length[a] + gap <= model.start[b] + large * off


def _loads(model: Any, space: Space) -> Iterable[Any]:
    """Not in the paper, and implied by rule 2: held steps fit the horizon plus one exit. They give HiGHS a bound."""
    for own in filter(None, (*space.of_patient, *space.of_robot)):
        handling = {s: space.slots[s].enter + space.slots[s].exit for s in own}
        held = pyo.quicksum(model.length[s] + handling[s] * model.used[s] for s in own)
        yield held <= space.steps + max(space.slots[s].exit for s in own)


def _two_hands(model: Any, space: Space) -> Iterable[Any]:
    """Rule 7, which needs to know the very step of each start."""
    if not space.pools:
        return
    steps = [range(slot.first_start, slot.last_start + 1) for slot in space.slots]
    model.at = pyo.Var([(s, t) for s, own in enumerate(steps) for t in own], domain=pyo.Binary)
    for s, own in enumerate(steps):
        yield pyo.quicksum(model.at[s, t] for t in own) == model.used[s]
        yield model.start[s] == own[0] + pyo.quicksum((t - own[0]) * model.at[s, t] for t in own)
    for pool in space.pools:
        for t in pool.steps:
            if starting := [pool.needs[s].starting * model.at[s, t] for s, own in enumerate(steps) if t in own]:
                yield pyo.quicksum(starting) <= pool.capacity[t]


def _banned_switches(model: Any, space: Space) -> Iterable[Any]:
    """Where a ban's source comes before its target, another block lies between."""
    model.between = pyo.VarList(bounds=(0, 1))
    for patient, source, target in space.bans:
        for a, b in product(space.of_pair.get((patient, source), ()), space.of_pair.get((patient, target), ())):
            tasks, ways = {space.slots[a].task, space.slots[b].task}, []
            if len(tasks) == 1:
                continue
            for c in (c for c in space.of_patient[patient] if space.slots[c].task not in tasks):
                ways.append(model.between.add())
                yield from (ways[-1] <= each for each in (model.used[c], _before(model, a, c), _before(model, c, b)))
            yield model.used[a] + model.used[b] + _before(model, a, b) - pyo.quicksum(ways) <= 2
