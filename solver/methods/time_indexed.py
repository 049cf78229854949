"""The paper's time-indexed model, equations (1) to (9), made exactly linear.

The paper has a binary for each start and an integer length, inside a nonlinear gain. Lengths are whole
steps, so the gain is a table: one binary for each (patient, robot, start, length) needs no approximation.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import pyomo.core as pyo

from solver.methods import algebra
from solver.search import Search
from solver.slots import Placement, Space

MOST_ENTRIES = 1_200_000
"""Pyomo takes about five seconds to build and hand over this many coefficients."""


def fits(space: Space) -> bool:
    """Whether the model is small enough to build."""
    entries = 0
    for slot in space.slots:
        entries += sum(len(slot.starts(n)) * (2 * min(n + slot.exit, space.steps) + 4) for n in slot.lengths)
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
    model.length = total(lambda s, n: n)
    model.gain = total(lambda s, n: space.slots[s].curve.gain(n))  # equation (9)

    def read(value: Callable[[Any], float]) -> list[Placement]:
        return [key for key, x in model.x.items() if value(x) > 0.5]

    given = set(space.placements(search.best or ()))
    start = [(x, float(key in given)) for key, x in model.x.items()] if given else []
    families = (algebra.one_block_per_skill, _one_at_a_time, algebra.doses, _two_hands, _banned_switches)
    algebra.solve_model(model, families, search, start, read, lambda found: search.offer(space.plan(found)))


def _one_at_a_time(model: Any, space: Space) -> Iterable[Any]:
    """Constraints (2) to (5) and (7): rule 2. Constraint (6), rule 1, is in the slots."""
    holding = defaultdict(list)
    for (s, start, steps), x in model.x.items():
        slot = space.slots[s]
        for step in range(start, min(start + steps + slot.exit, space.steps)):
            holding["patient", slot.patient, step].append(x)
            holding["robot", slot.robot, step].append(x)
    return (pyo.quicksum(blocks) <= 1 for blocks in holding.values())


def _two_hands(model: Any, space: Space) -> Iterable[Any]:
    """Rule 7."""
    if space.max_starts is not None:
        starting = defaultdict(list)
        for (_, start, _), x in model.x.items():
            starting[start].append(x)
        yield from (pyo.quicksum(blocks) <= space.max_starts for start, blocks in starting.items() if start)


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
            change = pyo.quicksum(x if robot == source else -x for robot, x in starting[step])
            yield model.latest[ban, step] >= before + change
            if arrivals := [x for robot, x in starting[step] if robot == target]:
                yield before + pyo.quicksum(arrivals) <= 1
