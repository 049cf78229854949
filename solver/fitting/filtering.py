"""An extended Kalman filter, run on a patient's scores for every cell of the grid at once."""

from typing import NamedTuple

import numpy as np

from solver.fitting import recovery
from solver.fitting.evidence import Evidence
from solver.fitting.grid import LOG_PACES, MIXES, SHAPE, TINY, TOP, Floats

_OCCASIONS_FOR_A_PLATEAU = 6
"""With fewer occasions, a ceiling below the top of the scale is ruled out, because noise looks too much like one."""
_ASSUMED_INTERVAL = 600.0
"""The assumed minutes between scores for a patient with only one. It sets how fast their level drifts."""
_LEAST_ROOM = 1.0
"""The least distance to the top. Without it, a first score at the very top would make every pace the same."""
_LOWEST_CEILING = 0.01
_STRENGTH_ERROR = 0.25
"""The relative error of a strength of recovery. It is about half of the step between the few that are weighed."""


class States(NamedTuple):
    """The filter's state at the last score, for each cell of the grid. All the arrays have the same shape.

    For a patient who is recovering with time, the grid's rows are repeated for each strength of recovery.
    """

    level: Floats
    level_variance: Floats
    ceiling: Floats
    rate: Floats
    """Each minute of training adds `rate` to the reciprocal of the gap to the ceiling.

    That is the paper's hyperbola.
    """
    wander_variance: Floats
    """The process noise: the variance that each minute of training adds to the level."""
    error_variance: Floats
    """The measurement noise: the variance of one score's error."""
    strength: Floats
    """How strongly the patient recovers with time."""

    @property
    def gap(self) -> Floats:
        return np.maximum(self.ceiling - self.level, TINY)

    def gain(self, minutes: float | Floats) -> Floats:
        progress = self.rate * self.gap * minutes
        return self.gap * progress / (1 + progress)


class Filtered(NamedTuple):
    log_likelihood: Floats
    states: States


def filtered(evidence: Evidence) -> Filtered:
    """The likelihood includes the weight of each strength of recovery, which no prior learns."""
    evidence = evidence.thinned()
    if evidence.days is None:
        return _filtered_at(evidence, strength=0)
    each = [_filtered_at(evidence, strength) for strength in recovery.STRENGTHS]
    weighted = [
        one.log_likelihood + np.log(weight) for one, weight in zip(each, recovery.STRENGTH_WEIGHTS, strict=True)
    ]
    by_field = zip(*(one.states for one in each), strict=True)
    return Filtered(np.concatenate(weighted), States(*map(np.concatenate, by_field)))


def _filtered_at(evidence: Evidence, strength: float) -> Filtered:
    states = _at_first_score(evidence, strength)
    log_likelihood = np.zeros(SHAPE)
    if evidence.occasions < _OCCASIONS_FOR_A_PLATEAU:
        log_likelihood[MIXES.headroom.ravel() < 1] = -np.inf
    for last, (minutes, score) in enumerate(zip(np.diff(evidence.minutes), evidence.scores[1:], strict=True)):
        states = _after_training(states, minutes)
        if evidence.days is not None:
            states = _after_recovery(
                states, recovery.share_left(evidence.days[last], evidence.days[last + 1], strength)
            )
        innovation = score - states.level
        innovation_variance = states.level_variance + states.error_variance
        log_likelihood -= 0.5 * (np.log(innovation_variance) + innovation * innovation / innovation_variance)
        kalman_gain = states.level_variance / innovation_variance
        states = states._replace(
            level=states.level + kalman_gain * innovation, level_variance=kalman_gain * states.error_variance
        )
    return Filtered(log_likelihood, states)


def _at_first_score(evidence: Evidence, strength: float) -> States:
    first, best = evidence.scores[0], evidence.scores.max()
    ceiling = np.maximum(best + MIXES.headroom * (TOP - best), _LOWEST_CEILING)
    slope = max(TOP - first, _LEAST_ROOM) / np.exp(LOG_PACES)
    usual_interval = evidence.span / (evidence.occasions - 1) if evidence.occasions > 1 else _ASSUMED_INTERVAL
    rounding_variance = evidence.resolution**2 / 12  # of a uniform error
    error_variance = MIXES.noise**2 * (1 - MIXES.wandering_share) + rounding_variance
    states = States(
        level=np.array(first),
        level_variance=error_variance,
        ceiling=ceiling,
        rate=slope / np.maximum(ceiling - first, _LEAST_ROOM) ** 2,
        wander_variance=MIXES.noise**2 * MIXES.wandering_share / usual_interval,
        error_variance=error_variance,
        strength=np.array(strength),
    )
    return States(*(np.broadcast_to(values, SHAPE) for values in states))


def _after_training(states: States, minutes: float) -> States:
    gap = states.gap
    share_left = 1 / (1 + states.rate * gap * minutes)
    sensitivity = share_left * share_left  # of the new level to the old one
    return states._replace(
        level=states.ceiling - gap * share_left,
        level_variance=states.level_variance * sensitivity * sensitivity + states.wander_variance * minutes,
    )


def _after_recovery(states: States, share_left: Floats) -> States:
    """Time draws the whole curve towards the top, so training still closes the same share of what is left.

    The recovery is itself uncertain. If it were taken as exact, the pace would have to explain whatever it misses.
    """
    distance = (TOP - states.level) * share_left
    recovery_variance = (_STRENGTH_ERROR * np.log(share_left) * distance) ** 2
    return states._replace(
        level=TOP - distance,
        level_variance=states.level_variance * share_left**2 + recovery_variance,
        ceiling=np.round(TOP - (TOP - states.ceiling) * share_left, 9),
        rate=states.rate / share_left,
    )
