"""Classifies a series of scores for the therapist, allowing for their noise."""

import math
from typing import Literal, NamedTuple

import numpy as np

from solver.fitting.evidence import Evidence
from solver.fitting.grid import TOP
from solver.fitting.past_curve import PastCurve

Finding = Literal["ceiling", "falling", "flat", "guess", "poor", "good"]

_OCCASIONS_FOR_A_CURVE = 3
_UNCHANGED = 1.0
"""Scores that all lie within this of each other have not changed."""
_SCORES_BEHIND_USUAL_NOISE = 4
"""In estimating a patient's noise, the usual noise counts as this many scores."""
_NORMAL_95 = 1.645
_POOR_NOISES = 2.0
_POOR_AT_LEAST = 7.0
"""A curve is poor when it misses the scores by `_POOR_NOISES` times the usual noise, and by this much."""


class _Trend(NamedTuple):
    """The least-squares line through the scores."""

    rise: float
    """The line's rise from the first score to the last."""
    margin: float
    """Noise alone gives a larger rise once in twenty times, and a larger fall as often."""
    noise: float


def finding(evidence: Evidence, past: PastCurve, usual_noise: float) -> Finding:
    if evidence.scores[-1] >= TOP:
        return "ceiling"
    if evidence.occasions == 1:
        return "guess"
    trend = _trend(evidence, usual_noise)
    if trend.rise < -trend.margin:
        return "falling"
    if np.ptp(evidence.scores) <= _UNCHANGED:
        return "flat"
    if evidence.occasions < _OCCASIONS_FOR_A_CURVE:
        return "guess"
    residuals = past.level_at(evidence.minutes) - evidence.scores
    if math.sqrt(np.mean(residuals**2)) > max(_POOR_NOISES * usual_noise, _POOR_AT_LEAST):
        return "poor"
    return "flat" if trend.rise < min(trend.noise, trend.margin) else "good"


def _trend(evidence: Evidence, usual_noise: float) -> _Trend:
    times = (evidence.minutes - evidence.minutes[0]) / evidence.span
    times -= times.mean()
    scores = evidence.scores - evidence.scores.mean()
    rise = float(times @ scores / (times @ times))
    squared_residuals = float(((scores - rise * times) ** 2).sum())
    freedom = len(evidence) - 2 + _SCORES_BEHIND_USUAL_NOISE
    noise = math.sqrt((squared_residuals + _SCORES_BEHIND_USUAL_NOISE * usual_noise**2) / freedom)
    return _Trend(rise, _student_95(freedom) * noise / math.sqrt(times @ times), noise)


def _student_95(freedom: int) -> float:
    """The 95th percentile of Student's t, by its Cornish-Fisher series: within 1% from four degrees of freedom."""
    z = _NORMAL_95
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
