"""A curve in the three numbers that the fit reasons with, and the rule that a low score never steepens it."""

from dataclasses import dataclass, replace

from solver.fitting.grid import TINY
from solver.model.curve import Curve

STEP_MINUTES = 5
"""The step length that fitted curves are given for."""


@dataclass(frozen=True)
class Outlook:
    """The rest of a curve from one point on it. One over its gain is `1 / (slope * minutes) + 1 / gap`."""

    level: float
    gap: float
    """Up to the ceiling."""
    slope: float
    """The gain in a minute, at this point."""

    @classmethod
    def of(cls, curve: Curve) -> "Outlook":
        """From the start of a curve for steps of `STEP_MINUTES`."""
        whole = curve.c2 + curve.c4 * curve.u + curve.c3
        gap = curve.c1 * curve.c3 / whole
        return cls(curve.level(0), gap, gap * curve.c4 / whole / STEP_MINUTES)

    @classmethod
    def gaining(cls, gain: float, minutes: float, level: float, gap: float) -> "Outlook":
        """The one that gains so much in these minutes. That must be less than the gap."""
        share_left = max(1 - gain / gap, TINY) if gap else 1.0
        return cls(level, gap, slope=gain / minutes / share_left)

    def curve(self, minutes_trained: float) -> Curve:
        """The same in the paper's parameters, for steps of `STEP_MINUTES`."""
        gap = max(self.gap, TINY)
        ceiling = self.level + gap
        halfway_steps = gap / max(self.slope * STEP_MINUTES, gap * TINY**2)
        u = 1 + minutes_trained / STEP_MINUTES
        return Curve(c1=ceiling, c2=halfway_steps * self.level / ceiling - u, c3=halfway_steps * gap / ceiling, u=u)

    def after(self, minutes: float) -> "Outlook":
        share_left = self.gap / (self.gap + self.slope * minutes) if self.gap else 1.0
        gap = self.gap * share_left
        return Outlook(self.level + self.gap - gap, gap, self.slope * share_left**2)

    def no_steeper_than(self, other: "Outlook") -> "Outlook":
        """From its own level, this gains no more than the other, over any length of training.

        Lower on a hyperbola is steeper. So without this, a disappointing score would promise more gain, and win
        the patient more of the robot.
        """
        return replace(self, gap=min(self.gap, other.gap), slope=min(self.slope, other.slope))
