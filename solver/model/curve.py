"""A patient's skill curve, and how tiring bends it."""

import math
import sys
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Steps = TypeVar("Steps", float, NDArray[np.float64])

LARGEST = 1e100
"""No parameter may exceed this, so that sums and squares of gains stay finite."""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Skill against steps of training: the paper's equations (9) and (16).

    `c1` is the ceiling, `c2` and `c3` the shape, `c4` the progress per step, and `u` the steps
    trained before today, plus one.
    """

    c1: float = 100
    c2: float
    c3: float
    c4: float = 1
    u: float = 1

    def __post_init__(self) -> None:
        for name in ("c1", "c2", "c3", "c4", "u"):
            if not abs(getattr(self, name)) <= LARGEST:
                raise ValueError(f"{name} must be a finite number no larger than {LARGEST:g}")
        for name in ("c1", "c3", "c4"):
            if getattr(self, name) <= 0:
                raise ValueError(f"{name} must be greater than 0")
        if self.u < 0:
            raise ValueError("u must be at least 0")
        if self.c2 + self.c4 * self.u < 0:
            raise ValueError("c2 + c4 * u must be at least 0")

    def level(self, steps: Steps) -> Steps:
        """The skill level after `steps` of training today."""
        units = self.c2 + self.c4 * (steps + self.u)
        return self.c1 * (units / (units + self.c3))

    def gain(self, steps: Steps) -> Steps:
        """`level(steps) - level(0)`, in a form that keeps its digits on a nearly flat curve."""
        before = self.c2 + self.c4 * self.u + self.c3
        added = self.c4 * steps
        return self.c1 * (self.c3 / before) * (added / (before + added))

    def slope(self, steps: float) -> float:
        """The gain for each step, at that point."""
        before = self.c2 + self.c4 * self.u + self.c3
        after = before + self.c4 * steps
        return self.c1 * (self.c3 / after) * (self.c4 / after)

    def advanced(self, steps: float) -> "Curve":
        """The same curve, seen from `steps` further along it."""
        return replace(self, u=self.u + steps)

    def rescaled(self, factor: float) -> "Curve":
        """The same curve for steps that are `factor` times as long."""
        c4, u = self.c4 * factor, self.u / factor
        return replace(self, c2=max(self.c2, -(c4 * u)), c4=c4, u=u)


@dataclass(frozen=True)
class Tiring:
    """After `half_after` steps on one skill, a step is worth half of the first.

    A block of `full_steps` counts in full, a shorter one for more and a longer one for less. Gym files use the
    steps in half an hour. Neither number needs to be whole.
    """

    half_after: float
    full_steps: float

    def __post_init__(self) -> None:
        for name in ("half_after", "full_steps"):
            if not 0 < getattr(self, name) <= LARGEST:
                raise ValueError(f"{name} must be a finite number greater than 0")

    @property
    def _h(self) -> float:
        return self.half_after / (math.sqrt(2) - 1)

    def counted(self, steps: Steps) -> Steps:
        """How far a block of so many steps moves a patient along their curve."""
        return steps * (self._h + self.full_steps) / (self._h + steps)

    def bend(self, curve: Curve) -> Curve:
        """The curve against a block's real steps. A hyperbola of a hyperbola is again a hyperbola."""
        start = curve.level(0)
        most_counted = self._h + self.full_steps
        most_gain = curve.gain(most_counted)
        units_before = curve.c2 + curve.c4 * curve.u + curve.c3
        steps_to_half = self._h * units_before / (units_before + curve.c4 * most_counted)
        ceiling = min(max(start + most_gain, sys.float_info.min), LARGEST)
        c3 = max(steps_to_half * (most_gain / ceiling), sys.float_info.min)
        return Curve(c1=ceiling, c2=steps_to_half * (start / ceiling), c3=c3, u=0)
