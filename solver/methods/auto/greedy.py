"""A valid plan at once."""

from collections.abc import Iterable

from solver.compiling.slot import Placement
from solver.methods.placing.board import Board
from solver.methods.placing.fill import fill_gaps
from solver.methods.search import Search


def offer_greedy(search: Search, *, once: bool = False) -> None:
    """Try blocks of a few typical lengths."""
    for parts in (2,) if once else (2, 4, 8):
        if not search.best or not search.over():
            search.offer(search.space.plan(completed(search, (), max(1, search.space.steps // parts))))


def completed(search: Search, given: Iterable[Placement], typical: int) -> list[Placement]:
    """Those of the given blocks that fit; then what the rules call for; then the best of the rest."""
    space, board = search.space, Board(search.space)
    slots, weights = space.slots, search.goal.weights

    def place(s: int, most: int, begin: int = 0) -> None:
        if fit := next(board.fits(s, begin, most=max(most, slots[s].shortest)), None):
            board.add(fit)

    def rate(s: int) -> float:
        steps = min(max(typical, slots[s].shortest), slots[s].longest)
        return (weights[slots[s].patient] * slots[s].gain(steps) + slots[s].bonus) / (
            slots[s].enter + steps + slots[s].exit
        )

    for s, start, steps in given:
        place(s, steps, start)
    board.place_required()
    ranked = sorted(range(len(slots)), key=lambda s: (-slots[s].bonus, -rate(s)))
    for s in ranked:
        if slots[s].bonus:
            place(s, typical)
        elif (short := space.doses[slots[s].patient].min_steps - board.trained[slots[s].patient]) > 0:
            place(s, slots[s].pattern.shortest(short, within=slots[s].longest))
    for s in ranked:
        place(s, typical)
    return fill_gaps(search, board.placed.values())
