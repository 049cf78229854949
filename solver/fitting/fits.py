"""One curve from a patient's scores and a prior."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.fitting.evidence import MOST_SCORES, Evidence
from solver.fitting.filtering import States, filtered
from solver.fitting.findings import Finding, finding
from solver.fitting.forecast import Forecast, Range
from solver.fitting.grid import TINY, TOP, Floats, normalised
from solver.fitting.history import History
from solver.fitting.outlook import STEP_MINUTES, Outlook
from solver.fitting.prior import Goal, Prior
from solver.model.curve import Curve

_LEAST_REACH = 60.0
"""The curve is matched to the posterior as far ahead as the scores reach back, and at least these minutes."""
_TELLING_SPAN = 0.05
"""As a share of the prior's pace. Over fewer minutes, the gain to be expected is lost in the noise."""
_ODDS_FOR_TOP = 5
"""Goals and presets level off at the top of the scale. Another ceiling must be this many times as likely."""
_LEAST_HEADROOM = 0.01


@dataclass(frozen=True, eq=False)
class Fit:
    """`curve` stands at the last score, after `minutes` of training. Methods take and give minutes trained in all."""

    curve: Curve
    minutes: float
    finding: Finding
    prior: Prior
    _history: History
    _forecast: Forecast

    def predicted(self, minutes: Floats) -> Floats:
        ahead = minutes - self.minutes
        to_come = self.curve.level(np.maximum(ahead, 0) / STEP_MINUTES)
        return np.clip(np.where(ahead < 0, self._history.level_at(minutes), to_come), 0, TOP)

    def band(self, minutes: Floats) -> tuple[Floats, Floats]:
        """The 5th and 95th percentiles of a score measured then, at the last score's minutes or later."""
        low, high = self._forecast.band(np.maximum(minutes - self.minutes, 0))
        predicted = self.predicted(minutes)
        return np.minimum(low, predicted), np.maximum(high, predicted)

    def reaches(self, level: float) -> Range:
        """When the patient's curve gets to a level: at the last score if it is there, and infinite for never."""
        return Range(*(self.minutes + ahead for ahead in self._forecast.minutes_to(level)))


class _Posterior(NamedTuple):
    states: States
    weight: Floats
    outlook: Outlook


def fit(evidence: Evidence, prior: Prior) -> Fit:
    evidence = _from_the_goals_start(evidence, prior.goal)
    posterior = _posterior(evidence, prior)
    outlook = _never_steepened(posterior.outlook, evidence, prior)
    minutes = float(evidence.minutes[-1])
    history = History.nearest(evidence.thinned(), outlook.level)
    return Fit(
        outlook.curve(minutes),
        minutes,
        finding(evidence.thinned(), history, prior.noise),
        prior,
        history,
        Forecast.drawn(posterior.states, posterior.weight, evidence.span),
    )


def _from_the_goals_start(evidence: Evidence, goal: Goal | None) -> Evidence:
    """A goal that was set before any score starts from the score of that day, which is the baseline."""
    if goal is None or evidence.minutes[0] <= goal.minutes + TINY:
        return evidence
    baseline = min(goal.curve.level(0), TOP)
    return Evidence([goal.minutes, *evidence.minutes], [baseline, *evidence.scores], evidence.point)


def _posterior(evidence: Evidence, prior: Prior) -> _Posterior:
    log_likelihood, states = filtered(evidence)
    weight = normalised(log_likelihood + prior.log_density())
    level = float(np.clip((weight * states.level).sum(), 0, TOP))
    if evidence.scores[-1] >= TOP or level >= TOP:
        outlook = Outlook(TOP, gap=0, slope=0)
    elif evidence.occasions == 1:
        outlook = _at_the_priors_pace(level, prior)
    else:
        reach = max(_LEAST_REACH, evidence.span)
        gains = states.gain(reach)
        if _keeps_to_the_centre(evidence, prior):
            gain, odds_for_top = _median(gains, weight), _ODDS_FOR_TOP
        else:
            gain, odds_for_top = float((gains * weight).sum()), 1
        ceiling = _likeliest_ceiling(states, weight, level + gain, odds_for_top)
        outlook = Outlook.gaining(gain, reach, level, gap=ceiling - level)
    return _Posterior(states, weight, outlook)


def _keeps_to_the_centre(evidence: Evidence, prior: Prior) -> bool:
    """Paces are skewed, so the mean gain is above a goal's or a preset's even where the scores follow it exactly."""
    return prior.goal is not None or evidence.span < _TELLING_SPAN * prior.pace


def _at_the_priors_pace(level: float, prior: Prior) -> Outlook:
    """With no pace to be seen, the curve is exactly the preset's or the goal's."""
    ceiling = prior.goal.curve.c1 if prior.goal and prior.goal.curve.c1 > level else TOP
    return Outlook(level, ceiling - level, (TOP - level) / prior.pace)


def _likeliest_ceiling(states: States, weight: Floats, above: float, odds_for_top: float) -> float:
    ceilings, row_weights = states.ceiling[:, 0], weight.sum(axis=1)
    chances = {float(each): row_weights[ceilings == each].sum() for each in np.unique(ceilings[ceilings > above])}
    odds = {each: chance * (odds_for_top if math.isclose(each, TOP) else 1) for each, chance in chances.items()}
    return max(odds, key=odds.__getitem__, default=above + _LEAST_HEADROOM)


def _median(values: Floats, weight: Floats) -> float:
    order = np.argsort(values, axis=None)
    weights = weight.ravel()[order]
    return float(np.interp(0.5, np.cumsum(weights) - weights / 2, values.ravel()[order]))


def _never_steepened(outlook: Outlook, evidence: Evidence, prior: Prior, depth: int = MOST_SCORES) -> Outlook:
    """If the last score fell below what was predicted for it, the outlook is no steeper than that prediction."""
    for predicted in (_goals_prediction(evidence, prior.goal), _earlier_prediction(evidence, prior, depth)):
        if predicted and evidence.scores[-1] < predicted.level:
            outlook = outlook.no_steeper_than(predicted)
    return outlook


def _goals_prediction(evidence: Evidence, goal: Goal | None) -> Outlook | None:
    """The goal's curve at the last score, unless a score after more training has been seen since it was set."""
    if goal is None or evidence.minutes[-1] < goal.minutes - TINY:
        return None
    superseded = len(evidence) > 1 and evidence.minutes[-2] > goal.minutes + TINY
    return None if superseded else goal.outlook_at(float(evidence.minutes[-1]))


def _earlier_prediction(evidence: Evidence, prior: Prior, depth: int) -> Outlook | None:
    """The fit to all but the last score, at that score; or None where the score is surely not below it."""
    if len(evidence) == 1 or depth == 0:
        return None
    earlier = evidence.before_last()
    trained = float(evidence.minutes[-1] - earlier.minutes[-1])
    unchecked = _posterior(earlier, prior).outlook
    if evidence.scores[-1] >= unchecked.after(trained).level:  # its own check could only lower it
        return None
    return _never_steepened(unchecked, earlier, prior, depth - 1).after(trained)
