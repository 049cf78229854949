"""Learns a curve from scores against minutes trained. Scores are in percent of their scale.

A patient moves along the paper's curve, wanders off it a little between scores, and is scored with error.
A Kalman filter gives the likelihood of the scores for each point of a grid over the pace, the noise and,
given enough scores, the ceiling. With a prior on the pace, what the scores cannot identify stays near the
prior instead of running wild, as it does under least squares.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from solver.curve import Curve

Floats = NDArray[np.float64]
Finding = Literal["ceiling", "falling", "flat", "guess", "poor", "good"]
STEP_MINUTES = 5
"""The step length that fitted curves are given for."""

_LOG_HALVES = np.linspace(math.log(5), math.log(2e6), 160)
"""The pace, as the minutes that would reach the top of the scale at the first score's rate of gain."""
_NOISES = {0.15: 0.03, 0.5: 0.07, 1.5: 0.25, 3: 0.35, 6: 0.25, 12: 0.05}
_WANDERING_SHARES = (0.1, 0.9)
_CEILINGS = {1.0: 0.45, 2.0: 0.2, 6.0: 0.2, 0.5: 0.07, 0.25: 0.05, 0.08: 0.03}
"""Shares of the way from the best score to the top of the scale, with their prior weights. A scale can end
before recovery does, so the ceiling may lie above it."""
_MIXES = np.array(list(product(_NOISES, _WANDERING_SHARES, _CEILINGS)))
_MIX_WEIGHTS = np.array([_NOISES[noise] * _CEILINGS[share] / 2 for noise, _, share in _MIXES])
_SCORES_FOR_A_PLATEAU = 6
_MOST_SCORES = 40
_ROUNDS = 30
_TINY = 1e-6


@dataclass(frozen=True, eq=False)
class Prior:
    """A normal belief about the log of the pace, and weights for the mixes of noise and ceiling.

    The default is the Typical preset, held very loosely.
    """

    mean: float = math.log(273)
    spread: float = 2.0
    mixes: Floats = field(default_factory=_MIX_WEIGHTS.copy)
    peers: int = 0

    def log_density(self) -> Floats:
        return np.log(self.mixes)[:, None] - 0.5 * ((_LOG_HALVES - self.mean) / self.spread) ** 2


class Evidence:
    """One patient's scores in one skill."""

    def __init__(self, minutes: Sequence[float], scores: Sequence[float]) -> None:
        order = np.argsort(minutes, kind="stable")
        self.minutes, self.scores = np.asarray(minutes, float)[order], np.asarray(scores, float)[order]
        if len(order) > _MOST_SCORES:  # average the earlier ones in runs
            self.minutes, self.scores = (
                np.array([*(run.mean() for run in np.array_split(each[:-1], _MOST_SCORES - 1)), each[-1]])
                for each in (self.minutes, self.scores)
            )
        self.distinct = len(set(self.minutes.tolist()))

    def filtered(self) -> "_Grid":
        """Arrays have a row for each mix of noise and ceiling, and a column for each pace."""
        noise, wandering, share = _MIXES.T[:, :, None]
        noise = noise**2
        ceiling = np.maximum(self.scores.max() + share * (100 - self.scores.max()), 0.01)
        slope = max(100 - self.scores[0], 1) / np.exp(_LOG_HALVES)
        rate = slope / np.maximum(ceiling - self.scores[0], 1) ** 2
        score = np.where((share < 1) & (self.distinct < _SCORES_FOR_A_PLATEAU), -math.inf, 0 * rate)
        error = noise * (1 - wandering)
        level, variance = self.scores[0] + 0 * rate, error + 0 * rate
        usual = np.ptp(self.minutes) / (self.distinct - 1) if self.distinct > 1 else 300  # minutes between scores
        for trained, seen in zip(np.diff(self.minutes), self.scores[1:], strict=True):
            gap = np.maximum(ceiling - level, _TINY)
            shrink = 1 / (1 + rate * gap * trained)
            level, variance = ceiling - gap * shrink, variance * shrink**4 + noise * wandering * trained / usual
            total, miss = variance + error, seen - level
            score -= 0.5 * (np.log(total) + miss * miss / total)
            level, variance = level + variance / total * miss, variance * error / total
        return _Grid(score, ceiling + 0 * rate, rate, level, variance, noise * wandering / usual + 0 * rate)


@dataclass(frozen=True)
class _Grid:
    log_weight: Floats
    ceiling: Floats
    rate: Floats
    level: Floats
    variance: Floats
    drift: Floats


def _normalised(log_weight: Floats) -> Floats:
    weight: Floats = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()
    return weight


def learn_prior(peers: Sequence[Evidence]) -> Prior:
    """The spread of paces among a clinic's patients, by empirical Bayes. The default counts as one more patient."""
    default = prior = Prior()
    useful = [peer for peer in peers if peer.distinct >= 2 and peer.scores[0] < 99][:100]
    if len(useful) < 2:
        return default
    likelihoods = np.array([_normalised(peer.filtered().log_weight).ravel() for peer in useful])
    for _ in range(_ROUNDS):
        density = _normalised(prior.log_density()) + 1e-200
        pooled = density * ((1 / (likelihoods @ density.ravel())) @ likelihoods).reshape(density.shape)
        paces, count = pooled.sum(axis=0), len(useful) + 1
        mean = (paces @ _LOG_HALVES + default.mean) / count
        variance = (paces @ (_LOG_HALVES - mean) ** 2 + default.spread**2) / count
        prior = Prior(float(mean), math.sqrt(variance), (pooled.sum(axis=1) + default.mixes) / count, len(useful))
    return prior


@dataclass(frozen=True, eq=False)
class Fit:
    """`curve` stands at the last score, after `minutes` of training."""

    curve: Curve
    minutes: float
    finding: Finding
    prior: Prior
    _draws: Floats

    def predicted(self, minutes: Floats) -> Floats:
        """The score at these minutes of training in all."""
        start = -(self.curve.c2 / self.curve.c4 + self.curve.u)
        return np.clip(self.curve.level(np.maximum((minutes - self.minutes) / STEP_MINUTES, start)), 0, 100)

    def band(self, minutes: Floats) -> tuple[Floats, Floats]:
        """The 5th and 95th percentiles of the score."""
        (ceiling, rate, level, wander), ahead = self._draws[:, :, None], minutes - self.minutes
        gap = 1 / np.maximum(1 / np.maximum(ceiling - level, _TINY) + rate * ahead, _TINY)
        low, high = np.percentile(np.clip(ceiling - gap + wander * np.sqrt(abs(ahead)), 0, 100), (5, 95), axis=0)
        return np.minimum(low, self.predicted(minutes)), np.maximum(high, self.predicted(minutes))


def fit(evidence: Evidence, prior: Prior) -> Fit:
    """The curve with the expected level now, and the expected level as far ahead as the scores reach back.

    From three scores on, the other patients inform only the noise and the ceiling, and not the pace.
    """
    grid, ahead = evidence.filtered(), max(60.0, float(np.ptp(evidence.minutes)))
    belief = prior if evidence.distinct < 3 else Prior(mixes=prior.mixes)
    weight = _normalised(grid.log_weight + belief.log_density())
    gaps = np.maximum(grid.ceiling - grid.level, _TINY)
    later = float((weight * (grid.ceiling - gaps / (1 + grid.rate * gaps * ahead))).sum())
    level = 100 if evidence.scores[-1] >= 100 else min(100, float((weight * grid.level).sum()))
    ceilings = grid.ceiling[:, 0]
    above = np.unique(ceilings[ceilings > max(level, later)])
    ceiling = float(max(above, key=lambda each: weight[ceilings == each].sum(), default=100)) if level < 100 else 100
    gap = min(max(ceiling - level, _TINY), ceiling)
    rate = max(1 / max(ceiling - later, _TINY) - 1 / gap, _TINY / gap) / ahead
    c3, u = 1 / (rate * ceiling * STEP_MINUTES), 1 + float(evidence.minutes[-1]) / STEP_MINUTES
    curve = Curve(c1=ceiling, c2=max(c3 * (ceiling / gap - 1), 0) - u, c3=c3, u=u)
    random = np.random.default_rng(0)
    drawn, normal = random.choice(weight.size, 400, p=weight.ravel()), random.standard_normal((2, 400))
    levels = grid.level.flat[drawn] + np.sqrt(grid.variance.flat[drawn]) * normal[0]
    draws = np.array(
        [grid.ceiling.flat[drawn], grid.rate.flat[drawn], levels, np.sqrt(grid.drift.flat[drawn]) * normal[1]]
    )
    trial = Fit(curve, float(evidence.minutes[-1]), "good", prior, draws)
    return Fit(curve, trial.minutes, _finding(evidence, trial), prior, draws)


def _finding(evidence: Evidence, fitted: Fit) -> Finding:
    scores = evidence.scores
    if scores[-1] >= 100:
        return "ceiling"
    if evidence.distinct > 1 and scores[-1] < scores[0] - 1:
        return "falling"
    if evidence.distinct > 1 and np.ptp(scores) <= 1:
        return "flat"
    if evidence.distinct < 3:
        return "guess"
    return "poor" if np.sqrt(np.mean((fitted.predicted(evidence.minutes) - scores) ** 2)) > 7 else "good"
