"""Scales, and curves as a therapist gives them: the score now, and the score expected after so much training."""

import re

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Scale
from solver import Curve

TASK_SCORE = Scale()
_USUAL_SCALES = {
    "arm": Scale(name="Fugl-Meyer arm", max=66),
    "gait": Scale(name="Fugl-Meyer leg", max=34),
    "hand": Scale(name="ARAT", max=57),
    "balance": Scale(name="Berg", max=56),
}
SCALES = (TASK_SCORE, *_USUAL_SCALES.values())
_SYNONYMS = {"upper limb": "arm", "leg": "gait", "lower limb": "gait", "walking": "gait"}

_NEARLY = 1e-12
_FASTEST = 0.999


def usual_scale(skill: str) -> Scale | None:
    """The clinical scale that a skill's name suggests."""
    name = re.sub(r"^(left|right) | \(?(left|right|l|r)\)?$", "", skill.casefold())
    return _USUAL_SCALES.get(_SYNONYMS.get(name, name))


def usual_skill(scale: Scale) -> str | None:
    return next((skill.title() for skill, usual in _USUAL_SCALES.items() if usual == scale), None)


def from_pace(percent: float, share: float, step_minutes: float, ceiling: float = 100, minutes: float = 60) -> Curve:
    """The curve that starts at `percent`, and covers `share` of the way to the ceiling in so many minutes.

    A curve never stands still and never reaches its ceiling, so those two cases are met very nearly.
    """
    level = min(percent / ceiling, 1 - _NEARLY)
    share = min(max(share, _NEARLY), _FASTEST)
    c4 = step_minutes / 5  # so an hour is 12 units, as in the paper
    whole = minutes / 5 * (1 - share) / share
    u = min(1.0, whole * level / c4)
    return Curve(c1=ceiling, c2=max(0.0, whole * level - c4 * u), c3=whole * (1 - level), c4=c4, u=u)


def from_scores(
    now: float, after: float, scale: Scale, step_minutes: float, ceiling: float = 100, minutes: float = 60
) -> Curve:
    """The curve through two scores, in the scale's points. A lower `ceiling` is kept if they fit under it."""
    for score in (now, after):
        check_score(score, scale, ceiling)
    if after < now:
        what = "score after one hour" if minutes == 60 else "goal"
        raise InputError(f"The {what} ({after:g}) must not be below the score now ({now:g}).")
    now, after = scale.percent(now), scale.percent(after)
    ceiling = ceiling if after < ceiling else max(ceiling, 100)
    return from_pace(now, (after - now) / (ceiling - now) if now < ceiling else 0, step_minutes, ceiling, minutes)


def check_score(score: float, scale: Scale, ceiling: float = 100) -> None:
    top = max(scale.max, scale.points(ceiling))
    if not 0 <= score <= top:
        raise InputError(f"The score {score:g} is outside the scale, 0 to {top:g}.")


def to_scores(curve: Curve, scale: Scale, step_minutes: float, minutes: float = 60) -> tuple[float, float]:
    """The scores now and after so many minutes, in the scale's points."""
    return scale.points(curve.level(0)), scale.points(curve.level(minutes / step_minutes))


def pace_of(curve: Curve, step_minutes: float) -> float:
    """The share of the way to the ceiling that the next hour covers."""
    hour = curve.c4 * 60 / step_minutes
    return hour / (curve.c2 + curve.c4 * curve.u + curve.c3 + hour)


def at_ceiling(curve: Curve) -> bool:
    return curve.level(0) >= curve.c1 * (1 - 1e-6)


def shown(score: float) -> str:
    return f"{round(score, 1):g}"
