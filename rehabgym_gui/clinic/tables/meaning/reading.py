"""What was understood of a table, before anything is changed."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, MAX_ROBOTS, Scale
from rehabgym_gui.clinic.tables.columns.table import HeaderError, Table, at
from rehabgym_gui.clinic.tables.meaning import doubts, repeats, scaling, training_minutes
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.line_reader import LineReader
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, by_series, listed, some
from rehabgym_gui.clinic.tables.meaning.people import Person


@dataclass(frozen=True)
class Reading:
    lines: list[Line]
    """Each has a score, a goal or a curve."""
    notes: Notes
    scale_sources: dict[str, scaling.Source]
    measured: list[Line]
    """The values of measures that plans do not use."""
    onsets: dict[Person, datetime.date]

    @cached_property
    def people(self) -> list[Person]:
        return list(dict.fromkeys(line.person for line in (*self.lines, *self.measured)))

    @cached_property
    def scales(self) -> dict[str, Scale | None]:
        return {line.skill: line.scale for line in self.lines}


def for_gym(table: Table, known: Known) -> Reading:
    """Read one line for each patient and skill. If the table has scores over time, take the latest."""
    with at(table.path):
        reading, _ = _read(table, known, shared=True)
        _check_size(reading.lines)
        _check_for_scores(reading)
        if not table.has_history:
            return replace(reading, measured=[])
        latest = [max(reversed(series), key=_visit_order) for series in by_series(reading.lines).values()]
    if len(latest) < len(reading.lines):
        reading.notes.remarks.append("A gym takes only each latest score. The records keep all, and fit a curve.")
    return replace(reading, lines=latest, measured=[])


def with_minutes(table: Table, known: Known, *, shared: bool = True) -> Reading:
    """Read every score, with the minutes trained by then.

    Unless scales are `shared`, each patient may have their own.
    """
    with at(table.path):
        reading, every_line = _read(table, known, shared)
        if table.has_history and reading.lines:
            training_minutes.fill_in(every_line, table, known, reading.notes)
    return reading


def _check_for_scores(reading: Reading) -> None:
    if not reading.lines:
        names = some([quoted(name) for name in dict.fromkeys(line.skill for line in reading.measured)])
        raise InputError(f"holds only measures that plans do not use: {names}. The window can record them.")


def for_fit(table: Table, known: Known) -> Reading:
    """Read as `with_minutes` does, but let each patient have a scale of their own."""
    reading = with_minutes(table, known, shared=False)
    with at(table.path):
        _check_for_scores(reading)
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
    """Return the reading, and all lines of skills, including those without a score."""
    table.check_header()
    notes, hints = Notes(), table.hints
    every_line = LineReader(table, known, notes).lines()
    onsets = _onsets(every_line)
    if training_minutes.are_per_visit(table):
        every_line = doubts.without_long_visits(every_line, hints, notes)
    doubts.put_weeks_in_order(every_line, hints)
    scaling.fill_blanks(every_line)
    every_line = repeats.settled(every_line, table, notes)
    of_skills = [line for line in every_line if not line.measure]
    sources = scaling.settle((line for line in of_skills if not line.is_empty), known, hints, shared=shared)
    doubts.drop_scores_outside(every_line, hints, notes)
    lines = [line for line in of_skills if not line.is_empty]
    measured = [line for line in every_line if line.measure and not line.is_empty]
    if not lines and not measured:
        raise HeaderError(f"{table.header_place}: there are no scores under the header.")
    notes.remarks += _remarks(table, lines, measured)
    notes.skipped.sort()
    return Reading(lines, notes, sources, measured, onsets), of_skills


def _onsets(lines: list[Line]) -> dict[Person, datetime.date]:
    """The date of a stroke may be typed in only one of a patient's rows."""
    onsets: dict[Person, datetime.date] = {}
    for line in lines:
        if line.onset and (first := onsets.setdefault(line.person, line.onset)) != line.onset:
            raise InputError(f"row {line.row}: {line.person.label}’s stroke is on {line.onset}, but on {first} above.")
    for line in lines:
        line.onset = onsets.get(line.person)
    return onsets


def _remarks(table: Table, lines: list[Line], measured: list[Line]) -> Iterator[str]:
    scores = [line.score for line in lines if line.score]
    if scores and max(scores) < 1 < lines[0].top:
        yield "Every score is under 1. They are read as points, and not as shares of the scale."
    if early := [line.row for line in lines if line.date and line.onset and line.date < line.onset]:
        yield f"The score is dated before the stroke in {listed(early)}. Check both dates."
    if names := [quoted(name) for name in dict.fromkeys(line.skill for line in measured)]:
        minutes = " The minutes beside them are not added to the training." * any(line.minutes for line in measured)
        yield f"Measures that only the records keep, and plans do not use: {some(names)}.{minutes}"
    if table.sheet.names[1:]:
        yield f"Read from {table.header_place}."
    used = {title for line in (*lines, *measured) for title in (line.title, line.goal_title)}
    if left_out := [quoted(title) for title in table.left_out(used)]:
        yield f"Columns left out: {some(left_out, most=20)}."
