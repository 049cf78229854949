"""Formats predicted gains of any size: a session may add 20 points, or 0.02."""

import math

_SMALLEST = 0.001
_SAME = 0.0005
"""Two totals that differ by less than this fraction are called the same."""


def figure(number: float) -> str:
    """Format a magnitude with one decimal, or as many as two significant digits need. Only zero is shown as 0."""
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
    """Format a change in a score, in its scale's points."""
    return f"{signed(number)} points"


def percent(fraction: float) -> str:
    size = abs(fraction)
    return f"{size:.0%}" if size >= 0.095 else f"{size:.1%}"


def change(new: float, old: float) -> float:
    """Return how much larger `new` is, as a fraction of `old`. It is 0 if the two differ by less than `_SAME`."""
    if old <= 0:
        return math.inf if new > 0 else 0.0
    fraction = new / old - 1
    return fraction if abs(fraction) >= _SAME else 0.0


def signed_change(new: float, old: float, *, same: str = "unchanged") -> str:
    """Format a relative change, such as `−2.4%`. Return `same` if there is none."""
    fraction = change(new, old)
    if not fraction:
        return same
    if math.isinf(fraction):
        return "up from nothing"
    return ("+" if fraction > 0 else "−") + percent(fraction)
