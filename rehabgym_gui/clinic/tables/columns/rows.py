"""A table's rows, read cell by cell. An error names its row and column."""

import datetime
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain
from typing import Any, TypeVar

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.basics.numbers import Score
from rehabgym_gui.clinic.tables.columns.headers import GOALS, PARAMETERS, REPEATED, SCORES, VISIT_DATE, VISIT_MINUTES
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.files import cells, dates
from rehabgym_gui.clinic.tables.files.sheets import Row
from rehabgym_gui.clinic.tables.files.workbooks import Unreadable

_NUMERIC = (
    *(*SCORES, *GOALS, *PARAMETERS, "goal hours", "scale max"),
    *("minutes", "minutes per visit", VISIT_MINUTES, "minutes a week"),
)
_Value = TypeVar("_Value")
Column = str | int
"""A role, or the index of a column."""


def place(row: int, title: str) -> str:
    return f"row {row}, column {quoted(title)}"


def check_range(value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise InputError(f"{value:g} must be at {f'least {low:g}' if value < low else f'most {high:g}'}.")
    return value


def _date_reader(table: Table) -> Callable[[Any], datetime.date]:
    columns = (table.column(i) for i, role in enumerate(table.matches) if role in ("date", "onset", VISIT_DATE))
    written = chain((each.date for each in table.headings), *columns)
    checks_weekday = table.hints.answer("doubtful", dates.WEEKDAYS) != dates.DATES_ARE_RIGHT
    return dates.reader(written, table.hints.dates, table.sheet.epoch, checks_weekday=checks_weekday)


class Readers:
    """Parses cells in the number and date style of the whole table. Results are cached, as long tables repeat cells."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.index: dict[Column, int] = {index: index for index in range(len(table.matches))}
        self.index |= {role: index for index, role in enumerate(table.matches) if role and role not in REPEATED}
        numeric = (cell for i, role in enumerate(table.matches) if role in _NUMERIC for cell in table.column(i))
        self.style = table.hints.decimal or cells.decimal_style(numeric, table.sheet.delimiter)
        self.date = cache(_date_reader(table))
        self.number = cache(partial(cells.number, style=self.style))
        self.score = cache(partial(cells.score, style=self.style))
        self.minutes = cache(partial(cells.minutes, style=self.style))
        self.hours_as_minutes = cache(partial(cells.minutes, style=self.style, in_hours=True))
        self.text, self.has_no_value = cache(cells.shown), cache(cells.has_no_value)
        self.name = cache(self._name)
        self._spellings: dict[str, str] = {}

    def _name(self, cell: Any) -> str:
        """Read a name, and return it in the spelling in which it first appeared."""
        name = cells.text(cell)
        if not 0 < len(name) <= 200:
            raise InputError("is over 200 characters long." if name else "is empty, and needs a name.")
        return self._spellings.setdefault(cells.name_key(name), name)

    def records(self) -> Iterator["Record"]:
        delimiter, width = self.table.sheet.delimiter, len(self.table.titles)
        for row in self.table.rows:
            if delimiter and any(map(cells.text, row[1][width:])):
                raise InputError(f"row {row[0]}: has more cells than the header. Is there a stray {quoted(delimiter)}?")
            yield Record(row, self)


class Record:
    """One row."""

    __slots__ = ("_cells", "_readers", "row")

    def __init__(self, row: Row, readers: Readers) -> None:
        (self.row, self._cells), self._readers = row, readers

    def _cell(self, column: Column) -> Any:
        index = self._readers.index.get(column)
        return self._cells[index] if index is not None and index < len(self._cells) else None

    def title(self, column: Column) -> str:
        index = self._readers.index.get(column)
        return str(column) if index is None else self._readers.table.titles[index]

    def place(self, column: Column) -> str:
        return place(self.row, self.title(column))

    def read(self, column: Column, reader: Callable[[Any], _Value]) -> _Value:
        try:
            if isinstance(cell := self._cell(column), Unreadable):
                raise InputError(cell.reason)
            return reader(cell)
        except InputError:
            with at(self.place(column)):
                raise

    def text(self, column: Column) -> str:
        return self._readers.text(self._cell(column)) if column in self._readers.index else ""

    def has_value(self, column: Column) -> bool:
        return not self._readers.has_no_value(self._cell(column))

    def name(self, column: Column) -> str:
        """Return the name in a column, or "" if the cell is empty."""
        return self.read(column, self._readers.name) if self.text(column) else ""

    def identifier(self) -> str:
        """Return the patient's id. Some exports write a whole number as 101.0, so that ending is removed."""
        return re.sub(r"^(\d+)[.,]0$", r"\1", self.name("id"))

    def date(self, column: Column) -> datetime.date | None:
        return self.read(column, self._readers.date) if self.has_value(column) else None

    def score(self, column: Column) -> Score | None:
        return self.read(column, self._readers.score) if self.has_value(column) else None

    def number(self, column: Column, default: float | None = None) -> float:
        return default if default is not None and not self.text(column) else self.read(column, self._readers.number)

    def minutes(self, column: Column, *, in_hours: bool) -> float:
        reader = self._readers.hours_as_minutes if in_hours else self._readers.minutes
        return self.read(column, lambda cell: check_range(reader(cell), 0, 1e9))
