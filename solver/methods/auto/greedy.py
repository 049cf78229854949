"""Builds a valid plan at once, by placing the best block first."""

from collections.abc import Iterable

from solver.compiling.slot import Placement
from solver.methods.placing.fill import fill_gaps
from solver.methods.placing.partial_plan import PartialPlan
from solver.methods.search import Search


def offer_greedy(search: Search, *, once: bool = False) -> None:
    """Try blocks of a few typical lengths."""
    for parts in (2,) if once else (2, 4, 8):
        if not search.best or not search.over():
            search.offer(search.space.plan(completed(search, (), max(1, search.space.steps // parts))))


def completed(search: Search, given: Iterable[Placement], typical: int) -> list[Placement]:
    """Place the given blocks that fit, then those that the rules require, then the best of the others."""
    space, partial = search.space, PartialPlan(search.space)
    slots, weights = space.slots, search.goal.weights

    def place(s: int, most: int, begin: int = 0) -> None:
        if fit := next(partial.fits(s, begin, most=max(most, slots[s].shortest)), None):
            partial.add(fit)

    def rate(s: int) -> float:
        steps = min(max(typical, slots[s].shortest), slots[s].longest)
        return (weights[slots[s].patient] * slots[s].gain(steps) + slots[s].bonus) / (
            slots[s].enter + steps + slots[s].exit
        )

    for s, start, steps in given:
        place(s, steps, start)
    partial.place_required()
    ranked = sorted(range(len(slots)), key=lambda s: (-slots[s].bonus, -rate(s)))
    for s in ranked:
        if slots[s].bonus:
            place(s, typical)
        elif (short := space.doses[slots[s].patient].min_steps - partial.trained[slots[s].patient]) > 0:
            place(s, slots[s].pattern.shortest(short, within=slots[s].longest))
    for s in ranked:
        place(s, typical)
    return fill_gaps(search, partial.placed.values())
