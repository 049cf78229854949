"""A table whose header has been found and whose columns have been matched."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables import cells
from rehabgym_gui.clinic.tables.sheets import HEAD_ROWS, MAX_ROWS, Row, read_sheet

COLUMNS = {
    "patient": ("patient name", "name"),
    "skill": (),
    **dict.fromkeys(("c1", "c2", "c3", "c4", "u"), ()),
    "score now": ("current score",),
    "score after one hour": ("score after 1 hour", "score after 1 h", "expected score"),
    "scale max": ("max score", "scale maximum"),
    "minutes": ("minutes trained", "minutes trained so far"),
    "score": (),
    "date": (),
}
"""Each column's name, and other names for it."""
_Value = TypeVar("_Value")


def _squashed(title: object) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"\(.*\)", "", cells.text(title)[:80].casefold()))


_KNOWN = {_squashed(alias): name for name, aliases in COLUMNS.items() for alias in (name, *aliases)}


def _recognised(row: Sequence[Any]) -> int:
    return len({_KNOWN.get(_squashed(cell)) for cell in row} - {None})


@dataclass(frozen=True)
class Hints:
    """The answers to what a file may leave open. An empty one is worked out, or asked for."""

    encoding: str = ""
    sheet: str = ""
    decimal: str = ""
    dates: str = ""


@contextmanager
def at(place: object, joint: str = ": ") -> Iterator[None]:
    """Put a place before the message of any input error."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{place}:"):
            error.args = (f"{place}{joint}{error}",)
        raise


class Table:
    def __init__(self, path: Path, hints: Hints) -> None:
        self.path, self._hints = path, hints
        with at(path):
            sheet = read_sheet(path, _recognised, hints.encoding, hints.sheet)
            if not sheet.rows:
                raise InputError("is empty.")
            head = [(_recognised(row), sum(bool(cells.text(c)) for c in row)) for _, row in sheet.rows[:HEAD_ROWS]]
            first = head.index(max(head, key=lambda merit: (merit[0] * (merit[0] > 1), merit[1])))
            header = sheet.rows[first][1]
            self.rows = [row for row in sheet.rows[first + 1 :] if row[1] != header]
            if len(self.rows) > MAX_ROWS:
                raise InputError(f"is over the limit of {MAX_ROWS:,} rows for a table.")
        self.header_row, self.titles = sheet.rows[first][0], [cells.text(cell) for cell in header]
        self.remark, self._delimiter = sheet.remark, sheet.delimiter
        self.matches: list[str] = [_KNOWN.get(_squashed(title), "") for title in self.titles]
        """For each of the file's columns, which of `COLUMNS` it is, or nothing."""
        self.confirmed = False
        """Whether the user has seen the matches, so that an unmatched column is left out on purpose."""

    def has(self, *names: str) -> bool:
        return all(name in self.matches for name in names)

    def records(self, required: Sequence[str], optional: Sequence[str], *, date_order: str = "") -> Iterator["Record"]:
        self._check_header(required, optional)
        columns = {name: self.matches.index(name) for name in (*required, *optional) if name in self.matches}

        def column(*names: str) -> Iterator[Any]:
            indexes = [columns[name] for name in names]
            return (row[index] for _, row in self.rows for index in indexes if index < len(row))

        numeric = [name for name in columns if name not in ("patient", "skill", "date")]
        style = self._hints.decimal or cells.decimal_style(column(*numeric), self._delimiter)
        order = self._hints.dates or (cells.date_order(column("date")) if "date" in columns else "") or date_order
        readers = _Readers(columns, style, order)
        for row in self.rows:
            if self._delimiter and any(map(cells.text, row[1][len(self.titles) :])):
                raise InputError(
                    f"row {row[0]}: has more cells than the header. Is there a stray {quoted(self._delimiter)}?"
                )
            yield Record(row, readers)

    def _check_header(self, required: Sequence[str], optional: Sequence[str]) -> None:
        place = f"row {self.header_row}"
        if missing := [name for name in required if name not in self.matches]:
            found = ", ".join(map(quoted, filter(None, self.titles[:12])))
            raise InputError(f"{place}: the column {quoted(missing[0])} is missing. The header has {found}.")
        if twice := [name for name in (*required, *optional) if self.matches.count(name) > 1]:
            raise InputError(f"{place}: two columns are {quoted(twice[0])}.")
        absent = [name for name in optional if name not in self.matches and len(name) > 2 and not self.confirmed]
        for title, match in zip(self.titles, self.matches, strict=True):
            if not match and (near := difflib.get_close_matches(title[:80].lower(), absent, 1, 0.8)):
                raise InputError(f"{place}: the column {quoted(title)} is not known. Is it {quoted(near[0])}?")
        if not self.rows:
            raise InputError(f"{place}: there are no rows under the header.")


class _Readers:
    """Long tables repeat their cells, so each is read once."""

    def __init__(self, columns: Mapping[str, int], style: str, order: str) -> None:
        self.columns, self._style, self._order = columns, style, order

    @cached_property
    def number(self) -> Callable[[Any], float]:
        return lambda cell: (
            float(cell)
            if isinstance(cell, str) and cell.isdecimal() and len(cell) < 16
            else cells.number(cell, self._style)
        )

    @cached_property
    def date(self) -> Callable[[Any], Any]:
        return cache(lambda cell: cells.date(cell, self._order))

    @cached_property
    def name(self) -> Callable[[Any], str]:
        """Names that differ only in case, width or a last full stop are one name, spelt as it first was."""
        spellings: dict[str, str] = {}

        @cache
        def read(cell: Any) -> str:
            name = cells.text(cell)
            if not 0 < len(name) <= 200:
                raise InputError("is over 200 characters long." if name else "is empty, and needs a name.")
            return spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)

        return read


class Record:
    """One row, read by column name."""

    def __init__(self, row: Row, readers: _Readers) -> None:
        (self.number_in_file, self._cells), self._readers = row, readers

    def place(self, column: str) -> str:
        return f"row {self.number_in_file}, column {quoted(column)}"

    def _cell(self, column: str) -> Any:
        index = self._readers.columns.get(column)
        return self._cells[index] if index is not None and index < len(self._cells) else None

    def given(self, column: str) -> bool:
        return bool(cells.text(self._cell(column)))

    def _read(self, column: str, reader: Callable[[Any], _Value]) -> _Value:
        try:
            return reader(self._cell(column))
        except InputError:
            with at(self.place(column)):
                raise

    def name(self, column: str) -> str:
        return self._read(column, self._readers.name)

    def date(self, column: str) -> Any:
        return self._read(column, self._readers.date) if self.given(column) else None

    def number(self, column: str, default: float | None = None, low: float = -1e100, high: float = 1e100) -> float:
        value = default if default is not None and not self.given(column) else self._read(column, self._readers.number)
        if not low <= value <= high:
            raise InputError(
                f"{self.place(column)}: {value:g} must be at {f'least {low:g}' if value < low else f'most {high:g}'}."
            )
        return value
