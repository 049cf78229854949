"""Shows the first rows of the file unchanged, with a choice of what each column holds."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from rehabgym_gui.clinic.tables.columns.headers import ROLES
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.ui.importing.cell_choice import CellChoice
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.grid import Grid

_ROWS_SHOWN = 100
_NARROWEST, _WIDEST = 110, 220
_CHOICES = ("", *ROLES)


class Columns(Grid):
    corrected = Signal(int, str)
    """Sends a column's index and the role that the user has chosen for it."""

    def __init__(self) -> None:
        super().__init__("Preview")
        self._numbers: list[int] = []
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.verticalHeader().show()

    def show_table(self, table: Table) -> None:
        rows = table.rows[:_ROWS_SHOWN]
        self._numbers = [number for number, _ in rows]
        blanks = [""] * len(table.titles)
        self.show_rows(table.titles, [[], *([*map(cells.shown, row), *blanks] for _, row in rows)])
        self.setVerticalHeaderLabels(["Holds", *map(str, self._numbers)])
        self.resizeColumnsToContents()
        for index, title in enumerate(table.titles):
            box = CellChoice(f"Column {title}")
            box.addItems(["(leave out)", *ROLES])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 20)
            box.setMaxVisibleItems(len(_CHOICES))
            box.setCurrentIndex(_CHOICES.index(table.matches[index]))
            box.currentIndexChanged.connect(partial(self._correct, index))
            self.setCellWidget(0, index, box)
            self.setRowHeight(0, box.sizeHint().height() + 2)
            least = max(_NARROWEST, self.fontMetrics().horizontalAdvance(box.currentText()) + 44)
            self.setColumnWidth(index, max(least, min(_WIDEST, self.columnWidth(index))))

    def grey_out(self, rows: Collection[int]) -> None:
        colours = theme.current()
        for line, number in enumerate(self._numbers, 1):
            for column in range(self.columnCount()):
                if item := self.item(line, column):
                    item.setForeground(QColor(colours.muted if number in rows else colours.text))
                    item.setBackground(QColor(colours.window if number in rows else colours.surface))

    def _correct(self, column: int, choice: int) -> None:
        self.corrected.emit(column, _CHOICES[choice])
