"""Represents the fit's uncertainty by random samples from its posterior."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.fitting import recovery
from solver.fitting.filtering import States
from solver.fitting.grid import TOP, Floats

_DRAWS = 1000
_PERCENTILES = (5, 95)
_PACE_CHANGE = 0.5
"""The standard deviation of the log of the future pace around the pace so far. Patients have plateaus and spurts."""
_STRENGTH_CHANGE = 0.4
"""The same for the strength of recovery. It also fills the gaps between the few strengths that are weighed."""
_LONGEST_WANDER = 3
"""Drift accumulates for at most this many spans of the scores.

Ups and downs between scores that are minutes apart must not be added up over weeks.
"""


class Range(NamedTuple):
    """The 5th, 50th and 95th percentiles."""

    low: float
    middle: float
    high: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """Its arrays have a row for each draw. Minutes and days count from the last score."""

    states: States
    deviates: Floats
    """A standard normal value for each draw. It sets how far drift and error put a score above the curve."""
    longest_wander: float
    day: float | None
    """The days from the stroke to the last score, or None if no recovery with time is predicted."""

    @classmethod
    def drawn(cls, states: States, weight: Floats, span: float, day: float | None) -> "Forecast":
        random = np.random.default_rng(0)  # the same scores always give the same band
        cells = random.choice(weight.size, (_DRAWS, 1), p=weight.ravel())
        chosen = States(*(values.ravel()[cells] for values in states))
        level = random.normal(chosen.level, np.sqrt(chosen.level_variance))
        rate = chosen.rate * random.lognormal(0, _PACE_CHANGE if span else 0, (_DRAWS, 1))
        deviates = random.standard_normal((_DRAWS, 1))
        strength = chosen.strength * random.lognormal(0, _STRENGTH_CHANGE, (_DRAWS, 1))
        drawn = chosen._replace(level=level, rate=rate, strength=strength)
        return cls(drawn, deviates, _LONGEST_WANDER * span if span else np.inf, day)

    def _levels(self, minutes: Floats, days: float | Floats) -> Floats:
        trained = self.states.level + self.states.gain(minutes)
        if self.day is None:
            return trained
        return TOP - (TOP - trained) * recovery.share_left(self.day, self.day + days, self.states.strength)

    def band(self, minutes: Floats, days: float | Floats) -> tuple[Floats, Floats]:
        """Return the bounds between which nine in ten scores lie, if measured after these minutes and days."""
        states = self.states
        wander_variance = states.wander_variance * np.minimum(minutes, self.longest_wander)
        scatter = np.sqrt(wander_variance + states.error_variance)
        scores = self._levels(minutes, days) + self.deviates * scatter
        low, high = np.percentile(np.clip(scores, 0, TOP), _PERCENTILES, axis=0)
        return low, high

    def minutes_to(self, level: float) -> Range:
        """Return the minutes of training until the curve reaches a level. They are infinite if it never does."""
        states = self.states
        to_gain = np.maximum(level - states.level, 0)
        gap_then = states.gap - to_gain
        minutes = np.full(to_gain.shape, np.inf)
        np.divide(to_gain, states.rate * states.gap * gap_then, out=minutes, where=gap_then > 0)
        low, high = _PERCENTILES
        return Range(*np.percentile(minutes, (low, 50, high), method="nearest").tolist())

    def first_at(self, level: float, minutes: Floats, days: Floats) -> Range:
        """Return the index of the first of these moments at which a level is reached. It is infinite if none is."""
        is_reached = self._levels(minutes, days) >= level
        first = np.where(is_reached.any(axis=1), is_reached.argmax(axis=1), np.inf)
        low, high = _PERCENTILES
        return Range(*np.percentile(first, (low, 50, high), method="nearest").tolist())
