"""Reads a table file into rows of cells."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from rehabgym_gui.clinic.basics.input_error import FileAmbiguityError, InputError, quoted
from rehabgym_gui.clinic.basics.safe_files import read_bytes
from rehabgym_gui.clinic.basics.text_encoding import decode
from rehabgym_gui.clinic.tables.files import dates, workbooks
from rehabgym_gui.clinic.tables.files.workbooks import MAX_COLUMNS

MAX_MEGABYTES = 20
MAX_ROWS = 200_000
_MOST_ROWS_WITH_EMPTY_ONES = 6 * MAX_ROWS
_MOST_CELLS = 25_000_000
HEAD_ROWS = 50
"""The header must lie within this many rows of the top."""

_OTHER_FORMATS = {
    "an old or password-protected Excel file": rb"^\xd0\xcf\x11\xe0",
    "an OpenDocument file, such as .ods": rb"^PK .*\bcontent\.xml",
    "a binary Excel workbook (.xlsb)": rb"^PK .*xl/workbook\.bin",
    "a Strict Open XML workbook": rb"(?s)^PK .*purl\.oclc\.org/ooxml",
    "an Apple Numbers file": rb"^PK .*\.iwa\b",
    "a web page (HTML), whatever its name says": rb"(?is)^(<|MIME-Version).*(<html|<table>|<tr\b|<td\b|text/html)",
    "an XML file, whatever its name says": rb"^<\?xml",
}
"""Libraries that read these formats do not tell a hidden row, or 45% from 0.45, so they are named and not read."""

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
    name: str = ""
    names: Sequence[str] = ()
    """All of the workbook's sheets that are not empty."""
    epoch: datetime.date = dates.USUAL_EPOCH


def read_sheet(path: Path, count_titles: TitleCounter, encoding: str = "", sheet: str = "") -> SheetContents:
    """Read a CSV, TSV or xlsx file. Errors do not name the file, unless it cannot be read at all."""
    data = read_bytes(path, MAX_MEGABYTES, "a table")
    mark = _opening(data)
    if kind := next((kind for kind, pattern in _OTHER_FORMATS.items() if re.search(pattern, mark)), None):
        raise InputError(f"is {kind}. Open it in a spreadsheet program, and save it as plain .xlsx or .csv.")
    return (
        _workbook(data, count_titles, sheet)
        if data.startswith(b"PK\x03\x04")
        else _text(*decode(data, encoding), count_titles)
    )


def _opening(data: bytes) -> bytes:
    """Return what tells a file's format: its first bytes, or an archive's names and the start of its workbook."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # damage is reported when it is read
        names = archive.namelist()
        workbook = archive.open("xl/workbook.xml").read(2000) if "xl/workbook.xml" in names else b""
        return b"PK " + " ".join(names).encode() + b" " + workbook
    return data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def _filled(rows: Iterable[Sequence[Any]]) -> list[Row]:
    """Return the rows that are not empty. Stop as soon as the table is too large."""
    found, count = [], 0
    for number, cells in enumerate(rows, 1):
        if (any(cells) or 0 in cells) and any(cell is not None and str(cell).strip() for cell in cells):
            found.append((number, cells[:MAX_COLUMNS]))
        if len(found) > MAX_ROWS + HEAD_ROWS or number > _MOST_ROWS_WITH_EMPTY_ONES:
            raise InputError(f"is over the limit of {MAX_ROWS:,} rows for a table.")
        if (count := count + len(cells)) > _MOST_CELLS:
            raise InputError(f"is over the limit of {_MOST_CELLS:,} cells for a table.")
        if any(cells[MAX_COLUMNS:]):
            raise InputError(f"row {number}: is over the limit of {MAX_COLUMNS:,} columns.")
    return found


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=""):
        if len(line) > 1_000_000:
            raise InputError("has a line of over 1,000,000 characters, so it is not a table.")
        yield line


def _text(text: str, remark: str, count_titles: TitleCounter) -> SheetContents:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("is not a text file.")

    def reader(source: str, delimiter: str) -> Any:
        return csv.reader(_lines(source), delimiter=delimiter, skipinitialspace=True)

    def delimiter_score(delimiter: str) -> tuple[int, int]:
        head = list(islice(reader(text[:50_000], delimiter), 3 * HEAD_ROWS))
        return max((count_titles(row[:MAX_COLUMNS]) for row in head), default=0), sum(len(row) > 1 for row in head)

    rows = reader(text, delimiter := max(",;\t|", key=delimiter_score))
    try:
        return SheetContents(_filled(rows), delimiter, remark)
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
            rows = _filled(sheet.rows())
            return SheetContents(
                rows,
                hidden_rows=frozenset(sheet.hidden_rows),
                hidden_columns=frozenset(sheet.hidden_columns),
                name=candidates[0],
                names=[name for name in sheets if heads[name]],
                epoch=sheet.epoch,
            )
    except InputError:
        raise
    except Exception:  # openpyxl and zipfile fail on damage in too many ways to list
        raise InputError("is damaged, or is not an Excel workbook (.xlsx).") from None
