"""Finds the minutes trained before each score: from the table, its visits' sum, the records or a weekly rate."""

import datetime
from itertools import pairwise

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import AmbiguityError, FileAmbiguityError, InputError
from rehabgym_gui.clinic.tables.columns.headers import VISIT_MINUTES
from rehabgym_gui.clinic.tables.columns.rows import check_range
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.meaning.known import History, Known
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, by_series

TOTAL, PER_VISIT = "total", "per-visit"
MINUTES = {PER_VISIT: "Each visit’s own: add them up", TOTAL: "All the training so far"}
_MINUTES_IN_A_WEEK = 7 * 24 * 60


def are_per_visit(table: Table) -> bool:
    return not table.has_any("minutes", VISIT_MINUTES) or table.hints.minutes == PER_VISIT


def fill_in(lines: list[Line], table: Table, known: Known, notes: Notes) -> None:
    """Give each line with a score the total minutes trained in its skill by then."""
    series = by_series(lines)
    if any(line.minutes is None for line in lines if not line.is_empty):
        scored = by_series(line for line in lines if not line.is_empty)
        sources = {_from_dates(own, known.history(*key), table.hints.minutes_a_week) for key, own in scored.items()}
        notes.remarks += sorted(sources - {""})
    elif are_per_visit(table):
        for key, own in series.items():
            _add_up(own, known.history(*key))
        notes.remarks.append("Minutes are each visit’s own, and are added up. A score counts as after its visit.")
    elif not table.hints.minutes:
        for own in series.values():
            _check_running_total([line for line in own if line.minutes is not None])


def _check_running_total(series: list[Line]) -> None:
    dated = sorted((line.date, line.minutes or 0, line.row) for line in series if line.date)
    for (_, before, _), (_, after, row) in pairwise(dated):
        if after < before:
            raise _per_visit_or_total(row, f"fall from {before:g} to {after:g} as the dates rise")
    visits = len({line.date for line in series}) if dated else len(series) - 1
    if visits > 1 and series[0].minutes and len({line.minutes for line in series}) == 1:
        raise _per_visit_or_total(series[-1].row, f"are {series[0].minutes:g} at every visit")


def _per_visit_or_total(row: int, finding: str) -> AmbiguityError:
    return AmbiguityError(f"row {row}: the minutes {finding}. Are they per visit?", "minutes", MINUTES)


def _add_up(series: list[Line], history: History) -> None:
    """Turn minutes per visit into running totals, starting from the last earlier score on record."""
    dates = [line.date for line in series if line.date]
    if len(dates) == len(series):
        series = sorted(series, key=lambda line: line.date or datetime.date.min)
    earlier = [minutes for date, minutes in history.scored if dates and date < min(dates)]
    total = earlier[-1] if earlier else 0.0
    for line in series:
        line.minutes = total = total + (line.minutes or 0)


def _from_dates(series: list[Line], history: History, minutes_a_week: str) -> str:
    """Set the minutes from the dates or weeks of the visits. Return a remark on where they came from."""
    if all(line.date is None and line.week is not None for line in series):
        weeks = [line.week or 0 for line in series]
        return _by_the_week(series, [week - min(weeks) for week in weeks], 0, minutes_a_week)
    if undated := next((line for line in series if line.date is None), None):
        raise InputError(f"{undated.place}: needs a date, since the table has no minutes for it.")
    dates = [line.date for line in series if line.date]
    earlier = [(date, minutes) for date, minutes in history.scored if date <= min(dates)]
    start, at_start = earlier[-1] if earlier else (min(dates), _trained(history, datetime.date.min, min(dates)))
    if not _trained(history, start, max(dates)):
        return _by_the_week(series, [(date - start).days / 7 for date in dates], at_start, minutes_a_week)
    for line, date in zip(series, dates, strict=True):
        line.minutes = at_start + _trained(history, start, date)
    return "Minutes are taken from the training on record."


def _trained(history: History, after: datetime.date, until: datetime.date) -> float:
    return sum(minutes for date, minutes in history.training if after < date <= until)


def _by_the_week(series: list[Line], weeks: list[float], at_start: float, answer: str) -> str:
    weekly = next((line.minutes_a_week for line in series if line.minutes_a_week is not None), None)
    remark = "Minutes are reckoned from the table’s minutes a week." if any(weeks) else ""
    if weekly is None and any(weeks):
        weekly = _minutes_a_week(answer, series[0])
        remark = f"Where no training is on record, minutes are reckoned at {weekly:g} a week."
    for line, week in zip(series, weeks, strict=True):
        line.minutes = round(at_start + week * (weekly or 0), 6)
    return remark


def _minutes_a_week(answer: str, line: Line) -> float:
    if not answer:
        message = f"has no minutes, and no training is on record for {line.person.label} between these visits."
        raise FileAmbiguityError(f"{message} How many minutes a week is each skill trained?", "minutes_a_week", {})
    with at("the minutes a week"):
        return check_range(numbers.minutes(answer), 0, _MINUTES_IN_A_WEEK)
