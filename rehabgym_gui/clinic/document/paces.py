"""How fast scores rise with training: Slow, Typical and Fast for each kind of scale, and where the figures are from."""

from dataclasses import dataclass, replace
from typing import Literal

PaceName = Literal["slow", "typical", "fast"]
NAMES: tuple[PaceName, ...] = ("slow", "typical", "fast")


@dataclass(frozen=True)
class Pace:
    """So many `minutes` of training cover this `share` of the way from the score now to the top of the scale."""

    share: float
    minutes: float

    @property
    def halfway_minutes(self) -> float:
        """The training that covers half of the way. It is one figure for the whole of a curve."""
        return self.minutes * (1 - self.share) / self.share

    def share_after(self, minutes: float) -> float:
        return minutes / (minutes + self.halfway_minutes)


@dataclass(frozen=True)
class Paces:
    """The presets for one scale."""

    slow: Pace
    typical: Pace
    fast: Pace
    basis: str
    """How the figures were arrived at, for a therapist to read."""
    source: str = ""
    borrowed: tuple[PaceName, ...] = ()
    """The paces that were measured on the Fugl-Meyer arm scale, and not on this one."""

    def named(self, name: PaceName) -> Pace:
        return {"slow": self.slow, "typical": self.typical, "fast": self.fast}[name]

    def explained(self) -> str:
        lines = []
        for name in NAMES:
            pace, mark = self.named(name), " (borrowed)" if name in self.borrowed else ""
            lines.append(
                f"{name.title()}: {pace.share:.0%} of the way to the top score in {pace.minutes / 60:g} h{mark}"
            )
        return "\n\n".join(filter(None, ("\n".join(lines), self.basis, self.source)))


_TRIAL_MINUTES = 18 * 60
_TRIAL = (
    "22 people, subacute to chronic after a stroke, had 18 sessions: each an hour on an arm robot, and half an hour"
    " of other therapy."
)

FUGL_MEYER_ARM = Paces(
    slow=Pace(0.11, _TRIAL_MINUTES),
    typical=Pace(0.16, _TRIAL_MINUTES),
    fast=Pace(0.23, _TRIAL_MINUTES),
    basis=f"{_TRIAL} Their Fugl-Meyer arm score rose by 4.4 points from 40. Typical is that trial’s 16% of the way to"
    " the top score, and Slow and Fast are its quartiles.",
    source="Budhota et al. 2021, doi:10.3389/fneur.2021.622014. We computed the figures from the authors’ public data.",
)
ARAT = replace(
    FUGL_MEYER_ARM,
    typical=Pace(5.3 / (57 - 27), _TRIAL_MINUTES),
    basis=f"{_TRIAL} Their ARAT score rose by 5.3 points from 27, which gives Typical. Slow and Fast are borrowed from"
    " the same trial’s quartiles on the Fugl-Meyer arm scale.",
    borrowed=("slow", "fast"),
)
OTHER_CLINICAL = replace(
    FUGL_MEYER_ARM,
    basis="We have no trial’s figures for this scale, so all three paces are borrowed from the Fugl-Meyer arm scale."
    f" {FUGL_MEYER_ARM.basis}",
    borrowed=NAMES,
)
TASK = Paces(
    slow=Pace(0.08, 60),
    typical=Pace(0.18, 60),
    fast=Pace(0.32, 60),
    basis="A robot’s own task score can rise within hours, far faster than a clinical scale does. These paces are"
    " placeholders, and come from no trial.",
)

_BY_TOP_SCORE = {66.0: FUGL_MEYER_ARM, 57.0: ARAT, 56.0: OTHER_CLINICAL, 34.0: OTHER_CLINICAL}


def for_scale(scale_max: float, *, clinical: bool = False) -> Paces:
    """A top score of 66, 57, 56 or 34 means that clinical scale. Any other is a task score, unless it is `clinical`."""
    return _BY_TOP_SCORE.get(scale_max, OTHER_CLINICAL if clinical else TASK)


def typical_pace(scale_max: float, *, clinical: bool = False) -> Pace:
    return for_scale(scale_max, clinical=clinical).typical
