"""The sets of plans into which branching divides the search."""

from dataclasses import dataclass

from solver.methods.auto.kernels.arrays import Flags
from solver.methods.backends.highs import Ints


@dataclass(frozen=True)
class MeanRange:
    """A range for the patients' mean gain.

    The variance joins all patients. But the squares of their distances from the middle of this range overstate it
    by a known amount at most, and each square concerns one patient alone.
    """

    low: float
    high: float

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def radius(self) -> float:
        return (self.high - self.low) / 2


@dataclass(frozen=True)
class Region:
    """The plans that use no barred start, have all the required tasks, and have a mean gain in a range."""

    barred: Flags
    """By choice, and by start counted from the option's first."""
    required: Ints
    """For each patient, as bits."""
    means: MeanRange
