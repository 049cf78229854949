"""Curves as a therapist gives them: the score now, and the score expected after one more hour."""

from rehabgym_gui.clinic.entries import Scale
from rehabgym_gui.clinic.errors import InputError
from solver import Curve

SCALES = (
    Scale(),
    Scale(name="Fugl-Meyer arm", max=66),
    Scale(name="Fugl-Meyer leg", max=34),
    Scale(name="ARAT", max=57),
    Scale(name="Berg", max=56),
)
PACES = {"Slow": 0.08, "Typical": 0.18, "Fast": 0.32}
"""The share of the way to the ceiling that one hour covers. Placeholders, not clinical norms."""

_NEARLY = 1e-12
_FASTEST = 0.999


def from_pace(percent: float, pace: float, step_minutes: float, ceiling: float = 100) -> Curve:
    """The curve that starts at `percent`, and covers `pace` of the way to the ceiling in an hour.

    A curve never stands still and never reaches its ceiling, so those two cases are met very nearly.
    """
    level = min(percent / ceiling, 1 - _NEARLY)
    pace = min(max(pace, _NEARLY), _FASTEST)
    c4 = step_minutes / 5  # so an hour is 12 units, as in the paper
    whole = 12 * (1 - pace) / pace
    u = min(1.0, whole * level / c4)
    return Curve(c1=ceiling, c2=max(0.0, whole * level - c4 * u), c3=whole * (1 - level), c4=c4, u=u)


def from_scores(now: float, after: float, scale: Scale, step_minutes: float, ceiling: float = 100) -> Curve:
    """The curve through two scores, in the scale's points. A lower `ceiling` is kept if they fit under it."""
    for score in (now, after):
        check_score(score, scale, ceiling)
    if after < now:
        raise InputError(f"The score after one hour ({after:g}) must not be below the score now ({now:g}).")
    now, after = scale.percent(now), scale.percent(after)
    ceiling = ceiling if after < ceiling else max(ceiling, 100)
    return from_pace(now, (after - now) / (ceiling - now) if now < ceiling else 0, step_minutes, ceiling)


def check_score(score: float, scale: Scale, ceiling: float = 100) -> None:
    top = max(scale.max, scale.points(ceiling))
    if not 0 <= score <= top:
        raise InputError(f"The score {score:g} is outside the scale, 0 to {top:g}.")


def to_scores(curve: Curve, scale: Scale, step_minutes: float) -> tuple[float, float]:
    """The scores now and after one hour, in the scale's points."""
    return scale.points(curve.level(0)), scale.points(curve.level(60 / step_minutes))


def pace_of(curve: Curve, step_minutes: float) -> float:
    hour = curve.c4 * 60 / step_minutes
    return hour / (curve.c2 + curve.c4 * curve.u + curve.c3 + hour)


def at_ceiling(curve: Curve) -> bool:
    return curve.level(0) >= curve.c1 * (1 - 1e-6)


def shown(score: float) -> str:
    return f"{round(score, 1):g}"
