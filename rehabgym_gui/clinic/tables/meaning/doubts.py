"""Asks, once for each kind, about values that can be read but look wrong."""

import re
from itertools import pairwise
from statistics import median_low

from rehabgym_gui.clinic.basics.input_error import AmbiguityError
from rehabgym_gui.clinic.tables.columns.hints import INCLUDE, SKIP, Hints
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, Skipped, by_series, listed

CALENDAR = "calendar"
WEEKS = {CALENDAR: "Weeks of the calendar, over New Year", "count": "Weeks from the start of therapy"}
_WEEKS_IN_A_YEAR = 52
_LONG_VISIT_MINUTES = 8 * 60
_TIMES_THE_USUAL_VISIT = 5


def is_code(value: float) -> bool:
    """Whether a number looks like a code for a missing value, as 999 and 8888 do."""
    return re.fullmatch(r"(\d)\1\1+", f"{value:g}") is not None


def drop_scores_outside(lines: list[Line], hints: Hints, notes: Notes) -> None:
    """Empty the scores that their scale or measure cannot have. Their visits' minutes still count."""
    if not (outside := [(line, reason) for line in lines if (reason := _why_outside(line))]):
        return
    line, reason = outside[0]
    others = f" So it is in {listed(each.row for each, _ in outside)}." * bool(outside[1:])
    message = f"{line.place}: {reason}{others} Correct it, unless such a number means no score."
    hints.choice("doubtful", "scores", message, {SKIP: "Leave out the numbers that are outside the scale"})
    for line, reason in outside:
        notes.skipped.append(Skipped(line.row, f"{line.skill}: {reason} It is taken as no score."))
        line.score = None


def _why_outside(line: Line) -> str:
    top = line.measure.top or 1e9 if line.measure else line.top
    if line.score is None:
        return ""
    if not 0 <= line.score <= top:
        return f"{line.score:g} must be at {'least 0' if line.score < 0 else f'most {top:g}'}."
    is_timed_code = line.measure and line.measure.unit and is_code(line.score) and f"{line.score:g}"[0] == "9"
    return f"{line.score:g} looks like a code." if is_timed_code else ""


def without_long_visits(lines: list[Line], hints: Hints, notes: Notes) -> list[Line]:
    """For lines whose minutes are each visit's own. A robot that was left running logs a visit of many hours."""
    minutes = [line.minutes for line in lines if line.minutes]
    longest = max(_LONG_VISIT_MINUTES, _TIMES_THE_USUAL_VISIT * median_low(minutes) if minutes[1:] else 0)
    if not (rows := {line.row: line.minutes or 0 for line in lines if (line.minutes or 0) > longest}):
        return lines
    message = f"{listed(rows)}: {next(iter(rows.values())):,g} minutes is very long for one visit."
    if hints.choice("doubtful", "minutes", message, {SKIP: "Leave out such rows", INCLUDE: "Import them"}) == INCLUDE:
        return lines
    notes.skipped += [Skipped(row, f"{length:,g} minutes is very long for one visit.") for row, length in rows.items()]
    return [line for line in lines if line.row not in rows]


def put_weeks_in_order(lines: list[Line], hints: Hints) -> None:
    """Weeks of the calendar begin again at New Year. If the user says that these are such, count them on."""
    for series in by_series(line for line in lines if line.week is not None).values():
        weeks = [line.week or 0 for line in series]
        if not (new_year := _in_a_new_year(weeks)):
            continue
        if not hints.weeks:
            message = f"row {series[0].row}: weeks {max(weeks):g} and {min(weeks):g} could be either side of New Year."
            raise AmbiguityError(message, "weeks", WEEKS)
        for line in series if hints.weeks == CALENDAR else ():
            if line.week and line.week in new_year:
                line.week += max(_WEEKS_IN_A_YEAR, *weeks)


def _in_a_new_year(weeks: list[float]) -> list[float]:
    """Return the weeks that follow a fall of over half a year, as they are written or else from the highest down."""
    for order in (weeks, sorted(weeks, reverse=True)) if min(weeks) >= 1 and max(weeks) <= _WEEKS_IN_A_YEAR + 1 else ():
        for place, (before, after) in enumerate(pairwise(order), 1):
            if before - after > _WEEKS_IN_A_YEAR / 2 and max(order[place:]) < min(order[:place]):
                return order[place:]
    return []
