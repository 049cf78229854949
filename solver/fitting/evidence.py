"""One patient's scores in one skill."""

from collections.abc import Sequence

import numpy as np

from solver.fitting import recovery
from solver.fitting.grid import TINY, Floats

MOST_SCORES = 40
"""A longer series is thinned to this many before it is filtered."""
_COARSE_STEP = 5.0
"""Some scales, such as Barthel's, go in fives."""


class Evidence:
    """Scores in percent of their scale, in the order of the minutes trained before each.

    `point` is the percent that one point of the scale is worth. `days` are those from the stroke to each score.
    """

    def __init__(
        self,
        minutes: Sequence[float] | Floats,
        scores: Sequence[float] | Floats,
        point: float = 1,
        days: Sequence[float] | Floats | None = None,
    ) -> None:
        order = np.argsort(minutes, kind="stable") if days is None else np.lexsort(np.array([days, minutes]))
        self.days: Floats | None = None
        """They never fall. They are None if they are unknown, or if recovery was over by the first score."""
        if days is not None and not recovery.is_over(min(days)):
            self.days = np.maximum.accumulate(np.asarray(days, float)[order])
        self.minutes: Floats = np.asarray(minutes, float)[order]
        self.scores: Floats = np.asarray(scores, float)[order]
        self.point = point
        self.occasions = len(np.unique(self.minutes))
        """The number of distinct training totals. Scores with no training between them say nothing about the pace."""

    def __len__(self) -> int:
        return len(self.scores)

    @property
    def span(self) -> float:
        """The minutes from the first score to the last."""
        return float(self.minutes[-1] - self.minutes[0])

    @property
    def resolution(self) -> float:
        """The step that the scores were rounded to, if any. Equal scores may hide a gain of nearly that much."""
        steps = [step for step in (_COARSE_STEP, self.point) if _all_whole(self.scores / step)]
        return max(steps, default=0.0)

    def before_last(self) -> "Evidence":
        return Evidence(self.minutes[:-1], self.scores[:-1], self.point, None if self.days is None else self.days[:-1])

    def thinned(self) -> "Evidence":
        """Return at most `MOST_SCORES` scores: the last one unchanged, and the earlier ones averaged in runs."""
        if len(self) <= MOST_SCORES:
            return self
        days = None if self.days is None else _averaged_in_runs(self.days)
        return Evidence(_averaged_in_runs(self.minutes), _averaged_in_runs(self.scores), self.point, days)


def _all_whole(values: Floats) -> bool:
    return bool(np.abs(values - values.round()).max() < TINY)


def _averaged_in_runs(values: Floats) -> list[float]:
    runs = np.array_split(values[:-1], MOST_SCORES - 1)
    return [*(run.mean() for run in runs), values[-1]]
