"""Recovery with time after a stroke: the part of a goal that it accounts for, and what to say about it."""

import datetime

from solver.fitting import share_left

USUAL_WEEK_MINUTES = 150.0
"""Turns hours of training into days where a skill has no weekly dose."""
_FUGL_MEYER_ARM_TOP = 66


def days_for(hours: float, week_minutes: float) -> float:
    return 7 * hours * 60 / (week_minutes or USUAL_WEEK_MINUTES)


def share_by_goal(onset: datetime.date | None, start: datetime.date, hours: float, week_minutes: float) -> float:
    """Return the share of the way to the top that time alone covers from `start`, while these hours are trained."""
    if onset is None:
        return 0
    day = (start - onset).days
    return 1 - float(share_left(day, day + days_for(hours, week_minutes)))


def caveat(scale_max: float) -> str:
    source = "is from" if scale_max == _FUGL_MEYER_ARM_TOP else "is borrowed from"
    return (
        f"Recovery with time {source} Fugl-Meyer arm scores after a stroke, which cannot fully tell time from therapy."
    )
