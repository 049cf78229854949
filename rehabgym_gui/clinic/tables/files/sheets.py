"""Reads a table file into rows of cells."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from rehabgym_gui.clinic.basics.input_error import FileAmbiguityError, InputError, quoted
from rehabgym_gui.clinic.basics.safe_files import read_bytes
from rehabgym_gui.clinic.basics.text_encoding import decode
from rehabgym_gui.clinic.tables.files import workbooks
from rehabgym_gui.clinic.tables.files.workbooks import MAX_COLUMNS

MAX_MEGABYTES = 20
MAX_ROWS = 200_000
HEAD_ROWS = 50
"""The header must lie within this many rows of the top."""

Row = tuple[int, Sequence[Any]]
"""A row's number in the file, and its cells."""
TitleCounter = Callable[[Sequence[Any]], int]
"""Counts the column titles that are recognised in a row."""


@dataclass(frozen=True)
class SheetContents:
    rows: list[Row]
    """The rows that are not empty."""
    delimiter: str = ""
    remark: str = ""
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden, filtered out or struck through."""
    hidden_columns: frozenset[int] = frozenset()


def read_sheet(path: Path, count_titles: TitleCounter, encoding: str = "", sheet: str = "") -> SheetContents:
    """Read a CSV, TSV or xlsx file. Errors do not name the file, unless it cannot be read at all."""
    data = read_bytes(path, MAX_MEGABYTES, "a table")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected Excel file. Save it as plain .xlsx or .csv.")
    return (
        _workbook(data, count_titles, sheet)
        if data.startswith(b"PK\x03\x04")
        else _text(*decode(data, encoding), count_titles)
    )


def _too_many_rows() -> InputError:
    return InputError(f"is over the limit of {MAX_ROWS:,} rows for a table.")


def _filled(rows: Iterable[Sequence[Any]]) -> Iterator[Row]:
    for number, cells in enumerate(rows, 1):
        if number > 6 * MAX_ROWS:
            raise _too_many_rows()
        if any(cells) or 0 in cells:
            if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                raise InputError(f"row {number}: is over the limit of {MAX_COLUMNS} columns.")
            if (cells[0] and str(cells[0]).strip()) or any(cell is not None and str(cell).strip() for cell in cells):
                yield number, cells[:MAX_COLUMNS]


def _bounded(rows: Iterator[Row]) -> list[Row]:
    found = list(islice(rows, MAX_ROWS + HEAD_ROWS + 1))
    if len(found) > MAX_ROWS + HEAD_ROWS:
        raise _too_many_rows()
    return found


def _text(text: str, remark: str, count_titles: TitleCounter) -> SheetContents:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("is not a text file.")
    if max(text.count("\n"), text.count("\r")) > 6 * MAX_ROWS:
        raise _too_many_rows()
    lines = text.splitlines()
    if sum(bool(line.strip(',;\t| "')) for line in lines) > MAX_ROWS + HEAD_ROWS:
        raise _too_many_rows()
    if max(map(len, lines), default=0) > 100_000:
        raise InputError("has a line of over 100,000 characters, so it is not a table.")

    def reader(source: str, delimiter: str) -> Any:
        return csv.reader(io.StringIO(source, newline=""), delimiter=delimiter, skipinitialspace=True)

    def delimiter_score(delimiter: str) -> tuple[int, int]:
        head = list(islice(reader(text[:50_000], delimiter), 3 * HEAD_ROWS))
        return max((count_titles(row[:MAX_COLUMNS]) for row in head), default=0), sum(len(row) > 1 for row in head)

    rows = reader(text, delimiter := max(",;\t|", key=delimiter_score))
    try:
        return SheetContents(_bounded(_filled(rows)), delimiter, remark)
    except csv.Error as error:
        raise InputError(f"row {rows.line_num}: cannot be read ({error}). Is a quotation mark left open?") from None


def _workbook(data: bytes, count_titles: TitleCounter, wanted: str) -> SheetContents:
    try:
        with workbooks.opened(data, MAX_ROWS + HEAD_ROWS) as sheets:
            if wanted and wanted not in sheets:
                raise InputError(f"has no sheet called {quoted(wanted)}.")
            heads = {
                name: [cells for _, cells in _filled(islice(sheet.rows(), HEAD_ROWS))] for name, sheet in sheets.items()
            }
            known = [name for name in sheets if any(count_titles(cells) >= 2 for cells in heads[name])]
            candidates = [wanted] if wanted else known or [name for name in sheets if heads[name]]
            if len(candidates) > 1:
                names = ", ".join(map(quoted, candidates))
                raise FileAmbiguityError(
                    f"has several sheets with a table: {names}.", "sheet", {c: c for c in candidates}
                )
            if not candidates:
                return SheetContents([])
            sheet = sheets[candidates[0]]
            rows = _bounded(_filled(sheet.rows()))
            return SheetContents(
                rows, hidden_rows=frozenset(sheet.hidden_rows), hidden_columns=frozenset(sheet.hidden_columns)
            )
    except InputError:
        raise
    except Exception:  # openpyxl and zipfile fail on damage in too many ways to list
        raise InputError("is damaged, or is not an Excel workbook (.xlsx).") from None
