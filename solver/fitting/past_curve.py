"""The curve that a chart draws through past scores, up to the fitted level at the last score."""

from dataclasses import dataclass

import numpy as np

from solver.fitting.evidence import Evidence
from solver.fitting.grid import TINY, Floats

_BENDS = np.geomspace(0.02, 100, 200)
"""The halfway times that are tried, as multiples of the scores' span: from a sharp knee to a straight line."""


@dataclass(frozen=True)
class PastCurve:
    """A rising hyperbola that ends at `level`, after `minutes` of training."""

    level: float
    minutes: float
    span: float
    bend: float
    rise: float
    """The rise over the whole span."""

    @classmethod
    def nearest(cls, evidence: Evidence, level: float) -> "PastCurve":
        """Return the least-squares fit to the scores, among the curves that end at `level`."""
        end, span = float(evidence.minutes[-1]), max(evidence.span, TINY)
        shapes = _rise_to_come((end - evidence.minutes) / span, _BENDS[:, None])
        shortfalls = level - evidence.scores
        rises = np.maximum(shapes @ shortfalls, 0) / np.maximum((shapes**2).sum(axis=1), TINY)
        best = np.argmin(((rises[:, None] * shapes - shortfalls) ** 2).sum(axis=1))
        return cls(level, end, span, float(_BENDS[best]), float(rises[best]))

    def level_at(self, minutes: Floats) -> Floats:
        return self.level - self.rise * _rise_to_come((self.minutes - minutes) / self.span, self.bend)


def _rise_to_come(span_to_come: Floats, bend: float | Floats) -> Floats:
    """Return the share of the whole rise that lies in the last fraction `span_to_come` of the span."""
    span_to_come = np.clip(span_to_come, 0, 1)
    return span_to_come * bend / (1 - span_to_come + bend)
