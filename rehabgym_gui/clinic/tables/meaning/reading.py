"""What was understood of a table, before anything is changed."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, Scale
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.meaning import scaling, training_minutes
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.line_reader import LineReader
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, by_series
from rehabgym_gui.clinic.tables.meaning.people import Person


@dataclass(frozen=True)
class Reading:
    lines: list[Line]
    """Each has a score, a goal or a curve."""
    notes: Notes
    scale_sources: dict[str, scaling.Source]

    @cached_property
    def people(self) -> list[Person]:
        return list(dict.fromkeys(line.person for line in self.lines))

    @cached_property
    def scales(self) -> dict[str, Scale | None]:
        return {line.skill: line.scale for line in self.lines}


def for_gym(table: Table, known: Known) -> Reading:
    """Read one line for each patient and skill. If the table has scores over time, take the latest."""
    with at(table.path):
        reading, _ = _read(table, known, shared=True)
        _check_size(reading.lines)
        if not table.has_history:
            return reading
        latest = [max(reversed(series), key=_visit_order) for series in by_series(reading.lines).values()]
    if len(latest) < len(reading.lines):
        reading.notes.remarks.append("A gym takes only each latest score. The records keep all, and fit a curve.")
    return Reading(latest, reading.notes, reading.scale_sources)


def with_minutes(table: Table, known: Known, *, shared: bool = True) -> Reading:
    """Read every score, with the minutes trained by then.

    Unless scales are `shared`, each patient may have their own.
    """
    with at(table.path):
        reading, every_line = _read(table, known, shared)
        if table.has_history:
            training_minutes.fill_in(every_line, table, known, reading.notes)
    return reading


def _check_size(lines: list[Line]) -> None:
    patients, skills = set(), set()
    for line in lines:
        patients.add(line.person)
        skills.add(line.skill)
        if len(patients) > MAX_PATIENTS or len(skills) > MAX_ROBOTS:
            limits = f"{MAX_PATIENTS} patients and {MAX_ROBOTS} robots, one for each skill"
            raise InputError(f"row {line.row}: a gym has at most {limits}.")


def _visit_order(line: Line) -> tuple[datetime.date, float, float, int]:
    return line.date or datetime.date.min, line.week or 0, line.minutes or 0, line.row


def _read(table: Table, known: Known, shared: bool) -> tuple[Reading, list[Line]]:
    """Return the reading, and all lines including those without a score."""
    table.check_header()
    notes = Notes()
    every_line = LineReader(table, known, notes).lines()
    if not (lines := [line for line in every_line if not line.is_empty]):
        raise InputError(f"row {table.header_row}: there are no scores under the header.")
    _copy_scales_from_empty_lines(every_line)
    sources = scaling.settle(lines, known, table.hints.scale, shared=shared)
    if not table.has_history:
        _check_one_each(lines)
    notes.remarks += _oddities(lines)
    if table.left_out:
        notes.remarks.append(f"Columns left out: {', '.join(map(quoted, table.left_out))}.")
    notes.skipped.sort()
    return Reading(lines, notes, sources), every_line


def _oddities(lines: list[Line]) -> Iterator[str]:
    """Yield remarks on values that are read as written but may be mistakes."""
    scores = [line.score for line in lines if line.score]
    if scores and max(scores) < 1 < lines[0].top:
        yield "Every score is under 1. They are read as points, and not as shares of the scale."
    first_of_visit: dict[object, Line] = {}
    for line in lines:
        first = first_of_visit.setdefault((line.person, line.skill, line.date, line.minutes), line)
        if line.date and first.score != line.score:
            yield f"Rows {first.row} and {line.row} give two scores for one visit. Check that both are meant."
            return


def _copy_scales_from_empty_lines(lines: list[Line]) -> None:
    """Copy a scale from a row without a score to the other rows of that patient and skill, as it may be typed once."""
    donors = {(line.person, line.skill): line.stated for line in lines if line.is_empty and line.stated}
    for line in lines if donors else ():
        line.stated = line.stated or donors.get((line.person, line.skill), ())


def _check_one_each(lines: list[Line]) -> None:
    for (person, skill), series in by_series(lines).items():
        if len(series) > 1:
            over_time = " Scores over time need a column “minutes” or “date”." * (series[1].goal is None)
            raise InputError(
                f"{series[1].place}: {person.label} has {quoted(skill)} in row {series[0].row} already."
                f"{over_time} Two patients of one name need a column “id”."
            )
