"""Shows the first rows of the file unchanged, with a choice of what each column holds."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from rehabgym_gui.clinic.tables.columns.headers import ROLES
from rehabgym_gui.clinic.tables.columns.table import MAX_COLUMNS_USED, Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.ui.importing.cell_choice import CellChoice
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.grid import Grid

_ROWS_SHOWN = 100
_COLUMNS_SHOWN = 400
"""Beyond these, a column is shown only if it is used."""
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
        shown = [index for index, role in enumerate(table.matches) if role or index < _COLUMNS_SHOWN][:MAX_COLUMNS_USED]
        texts = [[cells.shown(row[index]) if index < len(row) else "" for index in shown] for _, row in rows]
        self.show_rows([table.titles[index] for index in shown], [[], *texts])
        self.setVerticalHeaderLabels(["Holds", *map(str, self._numbers)])
        self.resizeColumnsToContents()
        for place, index in enumerate(shown):
            box = CellChoice(f"Column {table.titles[index]}")
            box.addItems(["(leave out)", *ROLES])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 20)
            box.setMaxVisibleItems(len(_CHOICES))
            box.setCurrentIndex(_CHOICES.index(table.matches[index]))
            box.currentIndexChanged.connect(partial(self._correct, index))
            self.setCellWidget(0, place, box)
            self.setRowHeight(0, box.sizeHint().height() + 2)
            least = max(_NARROWEST, self.fontMetrics().horizontalAdvance(box.currentText()) + 44)
            self.setColumnWidth(place, max(least, min(_WIDEST, self.columnWidth(place))))

    def grey_out(self, rows: Collection[int]) -> None:
        colours = theme.current()
        for line, number in enumerate(self._numbers, 1):
            for column in range(self.columnCount()):
                if item := self.item(line, column):
                    item.setForeground(QColor(colours.muted if number in rows else colours.text))
                    item.setBackground(QColor(colours.window if number in rows else colours.surface))

    def _correct(self, column: int, choice: int) -> None:
        self.corrected.emit(column, _CHOICES[choice])
