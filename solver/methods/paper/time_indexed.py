"""The paper's time-indexed model, equations (1) to (9), made exactly linear.

The paper has a binary for each start and an integer length, inside a nonlinear gain. Lengths are whole
steps, so the gain is a table: one binary for each (patient, robot, start, length) needs no approximation.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import pyomo.core as pyo

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.methods.paper import algebra
from solver.methods.search import Search

MOST_ENTRIES = 1_200_000
"""Pyomo takes about five seconds to build and hand over this many coefficients."""


def fits(space: Space) -> bool:
    """Whether the model is small enough to build."""
    entries = 0
    for slot in space.slots:
        entries += sum(
            len(slot.starts(n)) * (2 * min(slot.enter + n + slot.exit, space.steps) + 4) for n in slot.lengths
        )
        if entries > MOST_ENTRIES:
            return False
    return True


def run(search: Search) -> None:
    space = search.space
    if not fits(space):
        algebra.refuse(search, "time-indexed")
        return
    of_slot = [[(s, t, n) for n in slot.lengths for t in slot.starts(n)] for s, slot in enumerate(space.slots)]
    model, slots = pyo.ConcreteModel(), range(len(space.slots))
    model.x = pyo.Var([placement for own in of_slot for placement in own], domain=pyo.Binary)

    def total(worth: Callable[[int, int], float]) -> Any:
        return pyo.Expression(slots, rule=lambda m, s: pyo.quicksum(worth(s, key[2]) * m.x[key] for key in of_slot[s]))

    model.used = total(lambda s, n: 1)
    model.trained = total(lambda s, n: space.slots[s].trained(n))
    model.gain = total(lambda s, n: space.slots[s].gain(n))  # equation (9)
    model.cost = total(lambda s, n: space.costs.of(space.slots[s], n))

    def read(value: Callable[[Any], float]) -> list[Placement]:
        return [Placement(*key) for key, x in model.x.items() if value(x) > 0.5]

    given = set(space.placements(search.best or ()))
    start = [(x, float(key in given)) for key, x in model.x.items()] if given else []
    families = (algebra.one_block_per_skill, algebra.one_visit, _one_at_a_time, algebra.doses, _pools, _banned_switches)
    algebra.solve_model(model, families, search, start, read, lambda found: search.offer(space.plan(found)))


def _one_at_a_time(model: Any, space: Space) -> Iterable[Any]:
    """Constraints (2) to (5) and (7): rule 2. Constraint (6), rule 1, is in the slots."""
    holding = defaultdict(list)
    for (s, start, steps), x in model.x.items():
        slot = space.slots[s]
        for step in range(start - slot.enter, min(start + steps + slot.exit, space.steps)):
            holding["patient", slot.patient, step].append(x)
            holding["robot", slot.robot, step].append(x)
    return (pyo.quicksum(blocks) <= 1 for blocks in holding.values())


def _pools(model: Any, space: Space) -> Iterable[Any]:
    """Rules 7 and 10."""
    for pool in space.pools:
        taken = defaultdict(list)
        for (s, start, steps), x in model.x.items():
            for begin, end, amount in pool.needs[s].spans(space.slots[s], start, steps):
                for step in range(begin, end):
                    taken[step].append(amount * x)
        yield from (pyo.quicksum(taken[step]) <= pool.capacity[step] for step in pool.steps if taken[step])


def _banned_switches(model: Any, space: Space) -> Iterable[Any]:
    """`latest` is 1 while the ban's source is the last robot that the patient started on."""
    model.latest = pyo.Var(range(len(space.bans)), range(space.steps), bounds=(0, 1))
    for ban, (patient, source, target) in enumerate(space.bans):
        starting = defaultdict(list)
        for (s, start, _), x in model.x.items():
            if space.slots[s].patient == patient:
                starting[start].append((space.slots[s].robot, x))
        for step in range(space.steps):
            before = model.latest[ban, step - 1] if step else 0
            elsewhere = pyo.quicksum(x for robot, x in starting[step] if robot != source)
            yield model.latest[ban, step] >= before - elsewhere
            yield model.latest[ban, step] >= pyo.quicksum(x for robot, x in starting[step] if robot == source)
            if arrivals := [x for robot, x in starting[step] if robot == target]:
                yield before + pyo.quicksum(arrivals) <= 1
