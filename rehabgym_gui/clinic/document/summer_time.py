"""A session counts real minutes, while the clock on the wall may jump by an hour in the middle of it."""

import datetime


def moment_of(day: datetime.date, minutes: float) -> float | None:
    """When this computer's clock shows so many minutes past midnight on that day, in seconds since 1970."""
    try:
        return (datetime.datetime.combine(day, datetime.time()) + datetime.timedelta(minutes=minutes)).timestamp()
    except (OverflowError, OSError, ValueError):  # a year that the system's clock does not know
        return None


def clock_gains(moment: float, minutes: float) -> float:
    """The minutes that the clock is put forward, or back, in so many real minutes from a moment."""
    try:
        before, after = (datetime.datetime.fromtimestamp(moment + 60 * each) for each in (0, minutes))
    except (OverflowError, OSError, ValueError):
        return 0
    return round((after - before).total_seconds() / 60 - minutes)
