"""The paper's gap-filling pass."""

from collections.abc import Iterable

from solver.methods.board import Board
from solver.search import Search
from solver.slots import Placement


def fill_gaps(search: Search, placements: Iterable[Placement]) -> list[Placement]:
    """Start each block as soon as its patient and robot are free, and run it on while both would be idle.

    More gain can lower the `even` objective, so a fill is kept only where the objective does not fall.
    """
    space, board = search.space, Board(search.space, placements)

    def value() -> float:
        return search.goal.value(search.problem, space.plan(board.placed.values())) if search.goal.penalty else 0.0

    for old in sorted(board.placed.values(), key=lambda placement: placement[1:]):
        if (new := board.grown(old)) != old:
            before = value()
            board.replace(old, new)
            if value() < before:
                board.replace(new, old)
    return list(board.placed.values())
