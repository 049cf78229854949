"""Where Tab and Enter lead in a table, as in a spreadsheet."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from rehabgym_gui.ui.widgets.field import ENTER

Cell = tuple[int, int]
"""A row and a column."""
TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_MODIFIER = Qt.KeyboardModifier


def is_step(event: QKeyEvent) -> bool:
    others = _MODIFIER.ControlModifier | _MODIFIER.AltModifier | _MODIFIER.MetaModifier
    return event.key() in (*TABS, *ENTER) and not event.modifiers() & others


def is_backwards(event: QKeyEvent) -> bool:
    return event.key() == Qt.Key.Key_Backtab or bool(event.modifiers() & _MODIFIER.ShiftModifier)


class CellWalk:
    """Finds the next cell among the editable `rows` and `columns`. Each method returns None at the table's end."""

    def __init__(self) -> None:
        self._tabbed_from: int | None = None

    def forget(self) -> None:
        self._tabbed_from = None

    def tab(self, cell: Cell, rows: Sequence[int], columns: Sequence[int], *, back: bool) -> Cell | None:
        """Return the next cell in the row, or the first cell of the next row."""
        cells = [(row, column) for row in rows for column in columns]
        if back:
            return max((each for each in cells if each < cell), default=None)
        target = min((each for each in cells if each > cell), default=None)
        if target and target[0] != cell[0]:
            self.forget()
        elif self._tabbed_from is None:
            self._tabbed_from = cell[1]
        return target

    def enter(self, cell: Cell, rows: Sequence[int], *, back: bool) -> Cell | None:
        """Return the cell below. After a series of Tabs, it is in the column where the series began."""
        column = cell[1] if self._tabbed_from is None or back else self._tabbed_from
        self.forget()
        if back:
            return max(((row, column) for row in rows if row < cell[0]), default=None)
        return min(((row, column) for row in rows if row > cell[0]), default=None)
