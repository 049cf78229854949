"""Fits one curve to a patient's scores, given a prior."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.fitting import recovery
from solver.fitting.evidence import MOST_SCORES, Evidence
from solver.fitting.filtering import States, filtered
from solver.fitting.findings import Finding, finding
from solver.fitting.forecast import Forecast, Range
from solver.fitting.grid import SHAPE, TINY, TOP, Floats, normalised
from solver.fitting.past_curve import PastCurve
from solver.fitting.prior import Goal, Prior
from solver.fitting.remaining_curve import STEP_MINUTES, RemainingCurve
from solver.model.curve import Curve

_LEAST_HORIZON = 60.0
"""The curve is matched to the posterior as far ahead as the scores reach back, and at least these minutes."""
_INFORMATIVE_SPAN = 0.05
"""A fraction of the prior's pace. Over fewer minutes than this, the expected gain is lost in the noise."""
_ODDS_FOR_TOP = 5
"""Goals and presets level off at the top of the scale. Another ceiling must be this many times as likely."""
_LEAST_HEADROOM = 0.01


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted curve that starts at the last score, after `minutes` of training. Methods use total minutes trained.

    The curve holds the gain from training alone. Methods that take `days` since the last score add recovery with time.
    """

    curve: Curve
    minutes: float
    finding: Finding
    prior: Prior
    _past: PastCurve
    _forecast: Forecast
    _strength: float

    @property
    def is_recovering(self) -> bool:
        return self._forecast.day is not None

    def share_left(self, days: float | Floats) -> Floats:
        """Return the share of the distance to the top that time alone leaves, so many days after the last score."""
        day = self._forecast.day
        return np.ones_like(days, float) if day is None else recovery.share_left(day, day + days, self._strength)

    def predicted(self, minutes: Floats, days: float | Floats = 0) -> Floats:
        ahead = minutes - self.minutes
        to_come = self.curve.level(np.maximum(ahead, 0) / STEP_MINUTES)
        trained = np.clip(np.where(ahead < 0, self._past.level_at(minutes), to_come), 0, TOP)
        return trained + (TOP - trained) * (1 - self.share_left(days))

    def band(self, minutes: Floats, days: float | Floats = 0) -> tuple[Floats, Floats]:
        """Return the 5th and 95th percentiles of a score measured at `minutes`, from the last score onwards."""
        low, high = self._forecast.band(np.maximum(minutes - self.minutes, 0), days)
        predicted = self.predicted(minutes, days)
        return np.minimum(low, predicted), np.maximum(high, predicted)

    def reaches(self, level: float) -> Range:
        """Return the minutes at which the curve reaches a level.

        They are the last score's minutes if the level is already reached, and infinite if it never is.
        """
        return Range(*(self.minutes + ahead for ahead in self._forecast.minutes_to(level)))

    def first_at(self, level: float, minutes: Floats, days: Floats) -> Range:
        """Return the index of the first of these moments at which training and time together reach a level."""
        return self._forecast.first_at(level, np.maximum(minutes - self.minutes, 0), days)


class _Posterior(NamedTuple):
    states: States
    weight: Floats
    remaining: RemainingCurve


def fit(evidence: Evidence, prior: Prior) -> Fit:
    evidence = _from_the_goals_start(evidence, prior.goal)
    posterior = _posterior(evidence, prior)
    remaining = _never_steepened(posterior.remaining, evidence, prior)
    minutes = float(evidence.minutes[-1])
    past = PastCurve.nearest(evidence.thinned(), remaining.level)
    last_day = None if evidence.days is None else float(evidence.days[-1])
    return Fit(
        remaining.curve(minutes),
        minutes,
        finding(evidence.thinned(), past, prior.noise),
        prior,
        past,
        Forecast.drawn(posterior.states, posterior.weight, evidence.span, last_day),
        float((posterior.weight * posterior.states.strength).sum()),
    )


def _from_the_goals_start(evidence: Evidence, goal: Goal | None) -> Evidence:
    """If the goal was set before any score, add its starting level to the evidence as the baseline score.

    That level has no date, so for a patient who is recovering, all of the rise since would be credited to training.
    """
    if goal is None or evidence.days is not None or evidence.minutes[0] <= goal.minutes + TINY:
        return evidence
    baseline = min(goal.curve.level(0), TOP)
    return Evidence([goal.minutes, *evidence.minutes], [baseline, *evidence.scores], evidence.point)


def _posterior(evidence: Evidence, prior: Prior) -> _Posterior:
    log_likelihood, states = filtered(evidence)
    by_strength = log_likelihood.reshape(-1, *SHAPE) + prior.log_density()
    if evidence.days is not None and prior.goal and prior.goal.strength is not None:
        by_strength += np.log(recovery.agreement(prior.goal.strength))[:, None, None]
    weight = normalised(by_strength).reshape(log_likelihood.shape)
    level = float(np.clip((weight * states.level).sum(), 0, TOP))
    if evidence.scores[-1] >= TOP or level >= TOP:
        remaining = RemainingCurve(TOP, gap=0, slope=0)
    elif evidence.occasions == 1:
        remaining = _at_the_priors_pace(level, prior)
    else:
        horizon = max(_LEAST_HORIZON, evidence.span)
        gains = states.gain(horizon)
        if _uses_median(evidence, prior):
            gain, odds_for_top = _median(gains, weight), _ODDS_FOR_TOP
        else:
            gain, odds_for_top = float((gains * weight).sum()), 1
        ceiling = _likeliest_ceiling(states, weight, level + gain, odds_for_top)
        remaining = RemainingCurve.gaining(gain, horizon, level, gap=ceiling - level)
    return _Posterior(states, weight, remaining)


def _uses_median(evidence: Evidence, prior: Prior) -> bool:
    """Return whether to use the median gain rather than the mean.

    Paces are skewed, so the mean gain is above a goal's or a preset's even if the scores follow it exactly.
    """
    return prior.goal is not None or evidence.span < _INFORMATIVE_SPAN * prior.pace


def _at_the_priors_pace(level: float, prior: Prior) -> RemainingCurve:
    """Return exactly the preset's or the goal's curve, for scores that show no pace."""
    ceiling = prior.goal.curve.c1 if prior.goal and prior.goal.curve.c1 > level else TOP
    return RemainingCurve(level, ceiling - level, (TOP - level) / prior.pace)


def _likeliest_ceiling(states: States, weight: Floats, above: float, odds_for_top: float) -> float:
    ceilings, row_weights = states.ceiling[:, 0], weight.sum(axis=1)
    chances = {float(each): row_weights[ceilings == each].sum() for each in np.unique(ceilings[ceilings > above])}
    odds = {each: chance * (odds_for_top if math.isclose(each, TOP) else 1) for each, chance in chances.items()}
    return max(odds, key=odds.__getitem__, default=above + _LEAST_HEADROOM)


def _median(values: Floats, weight: Floats) -> float:
    order = np.argsort(values, axis=None)
    weights = weight.ravel()[order]
    return float(np.interp(0.5, np.cumsum(weights) - weights / 2, values.ravel()[order]))


def _never_steepened(
    remaining: RemainingCurve, evidence: Evidence, prior: Prior, depth: int = MOST_SCORES
) -> RemainingCurve:
    """If the last score fell below its prediction, limit the curve so that it is no steeper than that prediction."""
    for predicted in (_goals_prediction(evidence, prior.goal), _earlier_prediction(evidence, prior, depth)):
        if predicted and evidence.scores[-1] < predicted.level:
            remaining = remaining.no_steeper_than(predicted)
    return remaining


def _goals_prediction(evidence: Evidence, goal: Goal | None) -> RemainingCurve | None:
    """Return the goal's curve at the last score, or None if an earlier score after more training has superseded it."""
    if goal is None or evidence.minutes[-1] < goal.minutes - TINY:
        return None
    superseded = len(evidence) > 1 and evidence.minutes[-2] > goal.minutes + TINY
    return None if superseded else goal.remaining_at(float(evidence.minutes[-1]))


def _earlier_prediction(evidence: Evidence, prior: Prior, depth: int) -> RemainingCurve | None:
    """Return the fit to all but the last score, advanced to that score.

    Return None if the score is surely not below it.
    """
    if len(evidence) == 1 or depth == 0:
        return None
    earlier = evidence.before_last()
    trained = float(evidence.minutes[-1] - earlier.minutes[-1])
    unchecked = _posterior(earlier, prior).remaining
    if evidence.scores[-1] >= unchecked.after(trained).level:  # its own check could only lower it
        return None
    return _never_steepened(unchecked, earlier, prior, depth - 1).after(trained)
