"""Updates a curve with a score that is seen during a session."""

from dataclasses import replace

import numpy as np

from solver.fitting.grid import TOP, normalised
from solver.fitting.prior import GOAL_SPREAD
from solver.model.curve import Curve

SCORE_NOISE = 2.0
"""The assumed error of one score, in percent of its scale."""
_SPREADS = np.linspace(-4, 4, 161)
"""The paces that are weighed, in standard deviations from the entered one."""
_LEAST_GAP = 1e-9


def observed(curve: Curve, steps: float, level: float) -> Curve:
    """The curve that passes through a level seen after `steps` of training today.

    One score is weak evidence of a pace, so the pace moves only part of the way. A level below the curve's never
    adds to the gain still to come, so the ceiling comes down with it. A level above lifts a low ceiling again.
    """
    units = curve.c2 + curve.c4 * (curve.u + steps)
    residual = level - curve.level(steps)
    expected_gap = max(curve.c1 * curve.c3 / (units + curve.c3), _LEAST_GAP)
    halfway_units, speed_up = units + curve.c3, _speed_up(curve, steps, level)
    if residual <= 0:
        gap, speed_up = expected_gap, min(speed_up, 1)
    else:
        gap = min(expected_gap, max(max(curve.c1, TOP) - level, _LEAST_GAP))
        halfway_units *= expected_gap / gap  # further along a hyperbola, it is flatter
    ceiling = level + gap
    units_seen = halfway_units * level / ceiling
    c4 = curve.c4 * speed_up
    if steps and units_seen:
        c4 = min(c4, units_seen / steps)  # it cannot have begun below zero
    units_at_start = max(units_seen - c4 * steps, 0)
    return replace(curve, c1=ceiling, c2=units_at_start - c4 * curve.u, c3=halfway_units * gap / ceiling, c4=c4)


def _speed_up(curve: Curve, steps: float, level: float) -> float:
    """Estimate, by Bayes' rule, how many times faster the patient gains than the entered curve says."""
    log_factors = _SPREADS * GOAL_SPREAD
    residuals = curve.level(steps * np.exp(log_factors)) - level
    residual_variance = 2 * SCORE_NOISE**2  # this score's error, and that of the score at the start
    weight = normalised(-0.5 * (_SPREADS**2 + residuals**2 / residual_variance))
    return float(np.exp(weight @ log_factors))
