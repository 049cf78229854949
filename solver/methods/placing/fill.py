"""Closing a plan's gaps: the paper's gap-filling pass, and starting blocks sooner."""

from collections.abc import Iterable

import numpy as np

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.methods.placing.partial_plan import PartialPlan
from solver.methods.search import Search


def fill_gaps(search: Search, placements: Iterable[Placement]) -> list[Placement]:
    """Start each block as soon as its patient and robot are free, and run it on while both would be idle.

    More gain can lower the `even` objective, and a longer block can cost more. So a fill is kept only where the
    objective does not fall.
    """
    space, partial = search.space, PartialPlan(search.space, placements)
    gains = np.array(space.earned)
    for s, _, steps in partial.placed.values():
        gains[space.slots[s].patient] += space.slots[s].gain(steps)
    for old in sorted(partial.placed.values(), key=lambda placement: placement[1:]):
        if (new := partial.grown(old)) != old:
            slot, after = space.slots[old[0]], gains.copy()
            after[slot.patient] += slot.gain(new.steps) - slot.gain(old.steps)
            cost = space.costs.of(slot, new.steps) - space.costs.of(slot, old.steps)
            if search.goal.score(after) - cost >= search.goal.score(gains):
                partial.replace(old, new)
                gains = after
    return list(partial.placed.values())


def without_needless_waits(space: Space, placements: Iterable[Placement]) -> list[Placement]:
    """The same blocks, each as early as it can be. No gain changes."""
    partial = PartialPlan(space, placements)
    for old in sorted(partial.placed.values(), key=lambda placement: placement.start):
        partial.remove(old)
        earlier = (fit for fit in partial.fits(old.slot, most=old.steps) if fit.steps == old.steps)
        partial.add(min((old, *earlier), key=lambda placement: placement.start))
    return list(partial.placed.values())
