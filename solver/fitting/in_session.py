"""A score seen during a session moves the curve."""

from dataclasses import replace

import numpy as np

from solver.curve import Curve

SCORE_NOISE = 2.0
"""The assumed error of one score, in percent of its scale."""
_PACE_SPREAD = 0.7
"""How wrong an entered pace is assumed to be: the standard deviation of its logarithm."""


def observed(curve: Curve, steps: int, level: float) -> Curve:
    """The curve that passes through a level seen after `steps` of training today.

    One score is weak evidence of a pace, so the pace moves only part of the way, by Bayes' rule.
    """
    shifts = np.linspace(-4, 4, 161) * _PACE_SPREAD
    misses = curve.level(steps * np.exp(shifts)) - level
    log_weight = -0.5 * (shifts / _PACE_SPREAD) ** 2 - 0.25 * (misses / SCORE_NOISE) ** 2  # two scores' errors
    weight = np.exp(log_weight - log_weight.max())
    c4 = curve.c4 * float(np.exp(weight @ shifts / weight.sum()))
    c1 = curve.c1 if level < curve.c1 else max(level, 100)
    units = curve.c3 * level / max(c1 - level, 1e-9)
    c4 = min(c4, units / steps) if steps and units else c4  # it cannot have begun below zero
    return replace(curve, c1=c1, c4=c4, c2=max(units - c4 * steps, 0) - c4 * curve.u)
