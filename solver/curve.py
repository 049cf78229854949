"""A patient's skill curve."""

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

    def advanced(self, steps: float) -> "Curve":
        """The same curve, seen from `steps` further along it."""
        return replace(self, u=self.u + steps)

    def rescaled(self, factor: float) -> "Curve":
        """The same curve for steps that are `factor` times as long."""
        c4, u = self.c4 * factor, self.u / factor
        return replace(self, c2=max(self.c2, -(c4 * u)), c4=c4, u=u)
