"""The grid of hypotheses that the fit weighs. It has a row for each mix, and a column for each pace.

A *pace* is the minutes that would reach the top of the scale at the first score's rate of gain. On a curve whose
ceiling is that top, it is also the minutes that cover half of the way. A *mix* is a noise and a ceiling.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

TOP = 100.0
"""The top of every scale, since scores are in percent."""
TINY = 1e-6
"""Stands in for zero where a curve may not quite stand still, or quite reach its ceiling."""

LOG_PACES = np.linspace(math.log(5), math.log(2e6), 160)

# Each of these gives a value's weight before any patient is seen.
_NOISES = {0.15: 0.03, 0.5: 0.07, 1.5: 0.25, 3: 0.35, 6: 0.25, 12: 0.05}
_WANDERING_SHARES = {0.1: 0.5, 0.9: 0.5}
# A task that is learnt in hours mostly levels off at the top of its scale. Recovery over weeks runs straighter.
_HEADROOMS_IF_QUICK = {1.0: 0.55, 2.0: 0.15, 6.0: 0.15, 0.5: 0.07, 0.25: 0.05, 0.08: 0.03}
_HEADROOMS_IF_SLOW = {1.0: 0.2, 2.0: 0.2, 6.0: 0.45, 0.5: 0.07, 0.25: 0.05, 0.08: 0.03}
_QUICK_PACE, _SLOW_PACE = 300, 1500


class Mixes(NamedTuple):
    """Column vectors, with an entry for each row of the grid."""

    noise: Floats
    """The standard deviation that one more score brings."""
    wandering_share: Floats
    """How much of that variance is a lasting change in the patient. The rest is the error of that one score."""
    headroom: Floats
    """The ceiling, as a share of the way from the best score to the top. A scale can end before recovery does."""


_KINDS_OF_NOISE = list(product(_NOISES, _WANDERING_SHARES))
_ROWS = [(*kind, headroom) for kind, headroom in product(_KINDS_OF_NOISE, _HEADROOMS_IF_QUICK)]
MIXES = Mixes(*np.array(_ROWS).T[:, :, None])
SHAPE = len(_ROWS), len(LOG_PACES)

NOISES = np.array([noise for noise, _ in _KINDS_OF_NOISE])
NOISE_WEIGHTS = np.array([_NOISES[noise] * _WANDERING_SHARES[share] for noise, share in _KINDS_OF_NOISE])
_HEADROOM_WEIGHTS = np.array(
    [
        np.interp(LOG_PACES, np.log([_QUICK_PACE, _SLOW_PACE]), [if_quick, _HEADROOMS_IF_SLOW[headroom]])
        for headroom, if_quick in _HEADROOMS_IF_QUICK.items()
    ]
)


def cell_weights(noise_weights: Floats, pace_weights: Floats) -> Floats:
    """Return the weight of each cell, given a weight for each kind of noise and one for each pace."""
    weights: Floats = noise_weights[:, None, None] * _HEADROOM_WEIGHTS * pace_weights
    return weights.reshape(SHAPE)


def by_noise(weights: Floats) -> Floats:
    """The cells' weights, added up for each kind of noise."""
    totals: Floats = weights.reshape(len(_KINDS_OF_NOISE), -1).sum(axis=1)
    return totals


def normalised(log_weight: Floats) -> Floats:
    """Turn log weights into weights that add up to one."""
    weight: Floats = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()
    return weight
