"""How the patient came to where the fit has them: the line that a chart draws through past scores."""

from dataclasses import dataclass

import numpy as np

from solver.fitting.evidence import Evidence
from solver.fitting.grid import TINY, Floats

_BENDS = np.geomspace(0.02, 100, 200)
"""The halfway times that are tried, as multiples of the scores' span: from a sharp knee to a straight line."""


@dataclass(frozen=True)
class History:
    """A rising hyperbola that ends at `level`, after `minutes` of training."""

    level: float
    minutes: float
    span: float
    bend: float
    rise: float
    """Over the span."""

    @classmethod
    def nearest(cls, evidence: Evidence, level: float) -> "History":
        """By least squares, among those that end at this level."""
        end, span = float(evidence.minutes[-1]), max(evidence.span, TINY)
        shapes = _rise_to_come((end - evidence.minutes) / span, _BENDS[:, None])
        shortfalls = level - evidence.scores
        rises = np.maximum(shapes @ shortfalls, 0) / np.maximum((shapes**2).sum(axis=1), TINY)
        best = np.argmin(((rises[:, None] * shapes - shortfalls) ** 2).sum(axis=1))
        return cls(level, end, span, float(_BENDS[best]), float(rises[best]))

    def level_at(self, minutes: Floats) -> Floats:
        return self.level - self.rise * _rise_to_come((self.minutes - minutes) / self.span, self.bend)


def _rise_to_come(span_to_come: Floats, bend: float | Floats) -> Floats:
    """The share of the whole rise that lies in the last so much of the span."""
    span_to_come = np.clip(span_to_come, 0, 1)
    return span_to_come * bend / (1 - span_to_come + bend)
