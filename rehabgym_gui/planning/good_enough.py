"""Ends planning by itself, once more time could bring next to nothing."""

import time
from collections.abc import Callable

GOOD_ENOUGH = 0.005
"""The share of its bound by which a plan may fall short."""
_PROOF_SECONDS = 1.0
"""Planning goes on for at least this long, since most proofs come within it."""


def is_good_enough(objective: float | None, bound: float | None) -> bool:
    """Whether a plan is within half a percent of its bound."""
    return objective is not None and bound is not None and bound - objective <= GOOD_ENOUGH * abs(bound)


class StopWhenGoodEnough:
    """A `should_stop` for the solver. It is told of each better plan and bound through `note`."""

    def __init__(self, asked_to_stop: Callable[[], bool], *, enabled: bool = True) -> None:
        self._asked_to_stop, self._enabled = asked_to_stop, enabled
        self._earliest = time.perf_counter() + _PROOF_SECONDS
        self._is_good_enough = False

    def note(self, objective: float | None, bound: float | None) -> None:
        self._is_good_enough = self._enabled and is_good_enough(objective, bound)

    def __call__(self) -> bool:
        return self._asked_to_stop() or (self._is_good_enough and time.perf_counter() >= self._earliest)
