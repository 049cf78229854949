"""Ranges of cells on the clipboard, as spreadsheets put them there."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtGui import QGuiApplication

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.numbers import plain

_MOST_CHARACTERS = 100_000


@dataclass(frozen=True)
class Copied:
    rows: list[list[str]]
    is_own: bool = False
    """Whether the range was copied from a table of this app, and so has its columns in this app's order."""

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)


def copy(rows: Iterable[Iterable[str]]) -> None:
    csv.writer(text := io.StringIO(), "excel-tab", lineterminator="\n").writerows(rows)
    clipboard = QGuiApplication.clipboard()
    clipboard.setText(text.getvalue())
    clipboard.setProperty("own_cells", text.getvalue())


def copied() -> Copied:
    clipboard = QGuiApplication.clipboard()
    text = clipboard.text()
    if len(text) > _MOST_CHARACTERS:
        raise InputError("That is too much to paste. Copy only the cells that belong here.")
    return Copied(_rows_of(text), is_own=text == clipboard.property("own_cells"))


def _rows_of(text: str) -> list[list[str]]:
    """Split clipboard text into cells. Drop the trailing empty rows that come with a whole copied column."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:  # a quotation mark that is only text
        rows = [line.split("\t") for line in text.splitlines()]
    rows = [[cell.strip() if plain(cell) else "" for cell in row] or [""] for row in rows]
    while rows and not any(rows[-1]):
        rows.pop()
    return rows
