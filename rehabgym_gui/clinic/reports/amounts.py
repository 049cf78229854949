"""Predicted gains as text, at any pace: a session may add 20 points, or 0.02."""

import math

_SMALLEST = 0.001
_SAME = 0.0005
"""Two totals that differ by less than this fraction are called the same."""


def figure(number: float) -> str:
    """A size with one decimal, or as many as its first two digits need. Only nothing is shown as 0."""
    size = abs(number)
    if size < _SMALLEST:
        return f"<{_SMALLEST}" if size else "0"
    decimals = min(3, max(1, 1 - math.floor(math.log10(size))))
    return f"{size:.{decimals}f}"


def signed(number: float) -> str:
    if abs(number) < _SMALLEST:
        return figure(number)
    return ("+" if number > 0 else "−") + figure(number)


def points(number: float) -> str:
    """A change in a score, in its scale's points."""
    return f"{signed(number)} points"


def of_scale(gain: float) -> str:
    """A gain as the curves hold it. Only in this form can gains on different scales be added up."""
    return f"{figure(gain)}% of scale"


def percent(fraction: float) -> str:
    size = abs(fraction)
    return f"{size:.0%}" if size >= 0.095 else f"{size:.1%}"


def change(new: float, old: float) -> float:
    """How much more `new` is, as a fraction of `old`. It is 0 where the two would be called the same."""
    if old <= 0:
        return math.inf if new > 0 else 0.0
    fraction = new / old - 1
    return fraction if abs(fraction) >= _SAME else 0.0


def signed_change(new: float, old: float) -> str:
    """Such as `−2.4%`."""
    fraction = change(new, old)
    if not fraction:
        return "unchanged"
    if math.isinf(fraction):
        return "up from nothing"
    return ("+" if fraction > 0 else "−") + percent(fraction)
