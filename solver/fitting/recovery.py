"""Recovery with time after a stroke, which comes whether or not the patient trains.

Time shrinks the distance to the top of the scale by a factor. The factor depends on the days since the stroke, and on
the patient's *strength* of recovery, which is 1 on average and is learnt from their scores along with their pace.
"""

import numpy as np

from solver.fitting.grid import Floats

_TIME_CONSTANT_DAYS = 49.0
"""Five published groups of patients have time constants from 1.2 to 10.1 weeks (van der Vliet et al. 2020)."""
_WHOLE_EFFECT = 2.2
"""Minus the log of the share of the distance that is left in the end. Both figures are fitted to Fugl-Meyer scores."""
_OVER_AFTER_DAYS = 365
_GOAL_SPREAD, _GOAL_IS_NO_GUIDE = 0.4, 0.05

STRENGTHS = np.array([0.0, 0.4, 0.9, 1.5, 2.7])
STRENGTH_WEIGHTS = np.array([0.2, 0.2, 0.22, 0.22, 0.16])
"""Some patients hardly recover with time, and some regain nearly all. The mean strength is about 1."""


def share_left(first_day: float, last_day: float | Floats, strength: float | Floats = 1.0) -> Floats:
    """Return the share of the distance to the top that time alone leaves between two days after the stroke."""
    first = max(first_day, 0)
    faded = np.exp(-first / _TIME_CONSTANT_DAYS) - np.exp(-np.maximum(last_day, first) / _TIME_CONSTANT_DAYS)
    left: Floats = np.exp(-strength * _WHOLE_EFFECT * faded * (not is_over(first)))
    return left


def agreement(strength: float) -> Floats:
    """Return a factor for the weight of each strength, given the one that a goal implies. Scores can overrule it."""
    nearness: Floats = np.exp(-0.5 * ((STRENGTHS - strength) / _GOAL_SPREAD) ** 2)
    return nearness + _GOAL_IS_NO_GUIDE


def is_over(day: float) -> bool:
    """Whether so little recovery is still to come that it is taken as none: about a thousandth of the distance."""
    return day > _OVER_AFTER_DAYS
