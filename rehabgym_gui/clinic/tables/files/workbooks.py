"""Reads an xlsx workbook's cells as its user sees them: merged, formatted, hidden or struck through."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import MEGABYTE

MAX_UNPACKED_MEGABYTES = 80
MAX_COLUMNS = 16_384
"""As many as a spreadsheet has."""
_WIDEST_MERGE = 200
_MOST_SHEETS = 50
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|[_*].')
_UNIT = re.compile(r"%|/ ?\d+|h|hrs?|hours?|mins?", re.IGNORECASE)
_FRACTION = re.compile(r"[?#0] ?/ ?(?:([1-9]\d*)|[?#0])")
# openpyxl's streaming reader drops these marks, and its other reader needs many times the memory.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^<>]*?hidden=["'](?:1|true)["'][^<>]*)>""")
_ATTRIBUTE = re.compile(rb"""\s(r|min|max)=["'](\d+)""")
_UNCOMPUTED = re.compile(
    rb"""<(?:\w+:)?c\s(?![^<>]*t=["']str)[^<>]*?\br=["']([A-Z]+\d+)[^<>]*>\s*"""
    rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?:\w+:)?f>)\s*(?!\s|<(?:\w+:)?v>[^<])"
)


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value cannot be known. It is an error only where the value is needed."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


class Worksheet:
    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        sheet.reset_dimensions()
        self.epoch: datetime.date = sheet.parent.epoch.date()
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()

    @cached_property
    def _marks(self) -> tuple[dict[int, list[tuple[int, int, int]]], dict[int, dict[int, str]]]:
        """Scan the sheet's XML, and note its hidden rows and columns.

        Return the merged ranges (first column, last column, last row) and the formulas without a value, both keyed by
        their first row.
        """
        from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

        with self._sheet._get_source() as source:
            xml = source.read()
        merged: dict[int, list[Any]] = {}
        for cells in _MERGED.findall(xml):
            left, top, right, bottom = map(int, map(str, range_boundaries(cells.decode())))
            merged.setdefault(top, []).append((left - 1, min(right, left + _WIDEST_MERGE) - 1, bottom))
        formulas: dict[int, dict[int, str]] = {}
        for name in _UNCOMPUTED.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else ():
            row, column = coordinate_to_tuple(name.decode())
            formulas.setdefault(row, {})[column - 1] = name.decode()
        for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
            numbers = {key: int(value) for key, value in _ATTRIBUTE.findall(attributes)}
            if kind == b"row":
                self.hidden_rows.add(numbers.get(b"r", 0))
            else:
                self.hidden_columns.update(range(max(numbers[b"min"] - 1, 0), min(numbers[b"max"], MAX_COLUMNS)))
        return merged, formulas

    def rows(self) -> Iterator[list[Any]]:
        """Yield the values of each row. A merged cell's value is repeated in every cell that it covers."""
        merged, formulas = self._marks
        covering: dict[int, tuple[Any, int]] = {}
        for number, cells in enumerate(self._sheet.iter_rows(), 1):
            values = [_as_shown(cell) for cell in cells[:MAX_COLUMNS]]
            first = next((cell for cell in cells[:MAX_COLUMNS] if cell.value is not None), None)
            if first is not None and first.font and first.font.strike:
                self.hidden_rows.add(number)
            for column, name in formulas.get(number, {}).items():
                reason = f"cell {name} is a formula with no stored value. Save the workbook again, or type it."
                _put(values, column, Unreadable("=…", reason))
            for left, right, bottom in merged.get(number, ()):
                value = values[left] if left < len(values) else None
                covering |= dict.fromkeys(range(left, right + 1), (value, bottom))
            covering = {column: cover for column, cover in covering.items() if number <= cover[1]}
            for column, (value, _) in covering.items():
                _put(values, column, value)
            yield values


def _put(values: list[Any], column: int, value: object) -> None:
    if column < MAX_COLUMNS:
        values.extend([None] * (column + 1 - len(values)))
        values[column] = value


def _as_shown(cell: Any) -> Any:
    """Return a cell's value as its number format shows it: 45% may be stored as 0.45, and 24/66 as 0.36."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float) or cell.number_format == "General":
        return value
    positive = cell.number_format.split(";")[0]
    digits = _LITERALS.sub("", positive)
    if "%" in digits:
        return f"{_exactly(value * 100)}%"
    if fraction := _FRACTION.search(digits):
        if fraction[1] and (value <= 1 or " " not in digits[: fraction.start()].strip()):
            return f"{round(value * int(fraction[1]))}/{fraction[1]}"
        reason = f"cell {cell.coordinate} is a fraction, which holds {value:g}. Type the points alone."
        return value if value > 1 else Unreadable(f"{value:g}", reason)
    words = "".join(each for each in _LITERALS.findall(positive) if each[0] in '"\\')
    if _UNIT.fullmatch(unit := re.sub(r'["\\]', "", words).strip()):
        return f"{_exactly(value)} {unit}"
    if re.fullmatch("00+", positive) and value == int(value):  # an id with leading zeros
        return f"{int(value):0{len(positive)}}"
    return value


def _exactly(value: float) -> str:
    """Format a number, but never with exactly three decimals, which could be read as thousands."""
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.10g}")


@contextmanager
def opened(data: bytes, most_rows: int) -> Iterator[dict[str, Worksheet]]:
    """Open a workbook, and yield its visible sheets by name."""
    import openpyxl

    _check_size(data, most_rows)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        yield {each.title: Worksheet(each) for each in book.worksheets[:_MOST_SHEETS] if each.sheet_state == "visible"}


def _check_size(data: bytes, most_rows: int) -> None:
    """Refuse an oversized workbook before it is parsed. zipfile never unpacks more than an entry declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if len(entries) > 5000 or sum(entry.file_size for entry in entries) > MAX_UNPACKED_MEGABYTES * MEGABYTE:
            raise InputError(f"is over the limit of {MAX_UNPACKED_MEGABYTES} MB for an unpacked workbook.")
        for entry in entries:
            with archive.open(entry) as file:
                content = file.read(entry.file_size)
            if b"<!DOCTYPE" in content or b"<!ENTITY" in content:
                raise InputError("holds XML definitions that no spreadsheet writes.")
            if content.count(b"c></row>") > most_rows:
                raise InputError(f"is over the limit of {round(most_rows, -3):,} rows for a table.")
            if content.count(b"<") > (40 * most_rows if "sheet" in entry.filename else 4 * most_rows):
                raise InputError("holds too many cells to be a table of curves or scores.")
