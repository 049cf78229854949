"""The prior for a patient's pace. It comes from their scale, their clinic's other patients, or their goal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.fitting.evidence import Evidence
from solver.fitting.filtering import filtered
from solver.fitting.grid import (
    LOG_PACES,
    NOISE_WEIGHTS,
    NOISES,
    SHAPE,
    TINY,
    TOP,
    Floats,
    by_noise,
    cell_weights,
    normalised,
)
from solver.fitting.remaining_curve import RemainingCurve
from solver.model.curve import Curve

CLINICAL_SPREAD = 0.8
"""The standard deviation of the log of the pace on a clinical scale.

One trial's quartiles give 0.6, and clinics differ from that trial.
"""
TASK_SPREAD = 2.0
"""The same spread for a score of which nothing is known. Its pace may be minutes, or months."""
GOAL_SPREAD = 0.8
"""The same spread around a therapist's goal. About half of all goals are assumed right within a factor of two."""

_OUTLIER_SHARE = 0.05
_OUTLIER_SPREAD = 2.5
"""`_OUTLIER_SHARE` of the patients have this wider spread, so that clear scores can overrule any prior pace."""
_UNLIKE_PEERS_SHARE = 0.25
"""The chance that the clinic's other patients are no guide to this one's pace."""
_FEWEST_PEERS = 2
_MOST_PEERS = 100
_NO_ROOM_ABOVE = 99.0
"""A patient who starts this high says nothing about paces."""
_LEARNING_ROUNDS = 30
_DENSITY_FLOOR = 1e-200


@dataclass(frozen=True)
class Goal:
    """The curve that a therapist expected, for steps of `STEP_MINUTES`. It starts after `minutes` of training."""

    curve: Curve
    minutes: float = 0
    strength: float | None = None
    """The strength of recovery with time that the goal implies, if it counts on any. `curve` is without it."""

    def remaining_at(self, minutes: float) -> RemainingCurve:
        return RemainingCurve.of(self.curve).after(max(minutes - self.minutes, 0))

    @property
    def pace(self) -> float:
        start = RemainingCurve.of(self.curve)
        return max(TOP - start.level, TINY) / max(start.slope, TINY**2)


@dataclass(frozen=True, eq=False)
class Prior:
    """A belief about the pace, and a weight for each kind of noise."""

    pace: float
    """The median: the minutes that cover half of the way to the top of the scale."""
    spread: float
    noise_weights: Floats = field(default_factory=NOISE_WEIGHTS.copy)
    peers: int = 0
    """How many patients it was learnt from."""
    default: "Prior | None" = None
    """The prior from before those patients were seen."""
    goal: Goal | None = None

    def centred_on(self, goal: Goal) -> "Prior":
        """Return a prior whose pace is the goal's. It keeps the noise that was learnt from other patients."""
        return replace(self, pace=goal.pace, spread=GOAL_SPREAD, default=None, goal=goal)

    @property
    def noise(self) -> float:
        """The standard deviation to expect of a score."""
        return float(self.noise_weights @ NOISES)

    def log_density(self) -> Floats:
        """Return the log prior density of each cell of the grid, up to a constant."""
        return np.log(cell_weights(self.noise_weights, self._pace_weights()))

    def _pace_weights(self) -> Floats:
        usual, outlying = _log_normal(self.pace, self.spread), _log_normal(self.pace, _OUTLIER_SPREAD)
        weights = (1 - _OUTLIER_SHARE) * usual + _OUTLIER_SHARE * outlying
        if self.default is None:
            return weights
        return (1 - _UNLIKE_PEERS_SHARE) * weights + _UNLIKE_PEERS_SHARE * self.default._pace_weights()


def _log_normal(pace: float, spread: float) -> Floats:
    """A log-normal weight for each pace of the grid."""
    centre = min(max(math.log(pace), LOG_PACES[0]), LOG_PACES[-1])
    return normalised(-0.5 * ((LOG_PACES - centre) / spread) ** 2)


def learn_prior(peers: Sequence[Evidence], default: Prior) -> Prior:
    """Learn the paces and the noise among a clinic's patients, by empirical Bayes.

    The weights of the ceilings are not learnt, because short series cannot tell ceilings apart.
    """
    useful = [peer for peer in peers if peer.occasions > 1 and peer.scores[0] < _NO_ROOM_ABOVE][:_MOST_PEERS]
    if len(useful) < _FEWEST_PEERS:
        return default
    likelihoods = np.array([_likelihood(peer).ravel() for peer in useful])
    prior = default
    for _ in range(_LEARNING_ROUNDS):
        prior = _improved(prior, likelihoods, default)
    return prior


def _likelihood(peer: Evidence) -> Floats:
    """Return the likelihood of each cell of the grid, added up over the strengths of recovery."""
    likelihood: Floats = normalised(filtered(peer).log_likelihood).reshape(-1, *SHAPE).sum(axis=0)
    return likelihood


def _improved(prior: Prior, likelihoods: Floats, default: Prior) -> Prior:
    """One round of expectation-maximisation. `likelihoods` has a row for each peer; the default counts as one more."""
    density = cell_weights(prior.noise_weights, _log_normal(prior.pace, prior.spread)).ravel() + _DENSITY_FLOOR
    chance_of_each_peer = likelihoods @ density
    peers_in_cell = (density * ((1 / chance_of_each_peer) @ likelihoods)).reshape(SHAPE)
    count = len(likelihoods) + 1

    peers_at_pace = peers_in_cell.sum(axis=0)
    log_pace = (peers_at_pace @ LOG_PACES + math.log(default.pace)) / count
    variance = (peers_at_pace @ (LOG_PACES - log_pace) ** 2 + default.spread**2) / count
    noise_weights = (by_noise(peers_in_cell) + default.noise_weights) / count
    return Prior(math.exp(log_pace), math.sqrt(variance), noise_weights, peers=len(likelihoods), default=default)
