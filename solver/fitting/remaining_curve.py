"""A curve as its level, gap and slope, and the rule that a low score never makes it steeper."""

from dataclasses import dataclass, replace

from solver.fitting.grid import TINY
from solver.model.curve import Curve

STEP_MINUTES = 5
"""The step length that fitted curves are given for."""


@dataclass(frozen=True)
class RemainingCurve:
    """The rest of a curve from one point on. The reciprocal of its gain is `1 / (slope * minutes) + 1 / gap`."""

    level: float
    gap: float
    """The distance from the level up to the ceiling."""
    slope: float
    """The gain in a minute, at this point."""

    @classmethod
    def of(cls, curve: Curve) -> "RemainingCurve":
        """Convert a curve for steps of `STEP_MINUTES`, from its start."""
        whole = curve.c2 + curve.c4 * curve.u + curve.c3
        gap = curve.c1 * curve.c3 / whole
        return cls(curve.level(0), gap, gap * curve.c4 / whole / STEP_MINUTES)

    @classmethod
    def gaining(cls, gain: float, minutes: float, level: float, gap: float) -> "RemainingCurve":
        """Return the curve that gains `gain` in `minutes`. The gain must be less than the gap."""
        share_left = max(1 - gain / gap, TINY) if gap else 1.0
        return cls(level, gap, slope=gain / minutes / share_left)

    def curve(self, minutes_trained: float) -> Curve:
        """Return this curve in the paper's parameters, for steps of `STEP_MINUTES`."""
        gap = max(self.gap, TINY)
        ceiling = self.level + gap
        halfway_steps = gap / max(self.slope * STEP_MINUTES, gap * TINY**2)
        u = 1 + minutes_trained / STEP_MINUTES
        return Curve(c1=ceiling, c2=halfway_steps * self.level / ceiling - u, c3=halfway_steps * gap / ceiling, u=u)

    def after(self, minutes: float) -> "RemainingCurve":
        share_left = self.gap / (self.gap + self.slope * minutes) if self.gap else 1.0
        gap = self.gap * share_left
        return RemainingCurve(self.level + self.gap - gap, gap, self.slope * share_left**2)

    def no_steeper_than(self, other: "RemainingCurve") -> "RemainingCurve":
        """Return this curve, limited to gain no more than `other` over any length of training.

        A hyperbola is steeper lower down. Without this limit, a disappointing score would predict more gain, and so win
        the patient more time on the robot.
        """
        return replace(self, gap=min(self.gap, other.gap), slope=min(self.slope, other.slope))
