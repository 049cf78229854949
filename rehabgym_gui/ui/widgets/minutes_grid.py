"""A table whose last column takes the minutes trained."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QStandardItem, QStandardItemModel, QUndoCommand, QUndoStack
from PySide6.QtWidgets import QCheckBox, QHeaderView, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.tables import typed_values
from rehabgym_gui.ui.widgets.cell_grid import CellGrid, Index, Typed
from rehabgym_gui.ui.widgets.cell_walk import Cell
from rehabgym_gui.ui.widgets.copied_cells import Copied
from rehabgym_gui.ui.widgets.field import bind_undo
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import tip

_Key = TypeVar("_Key", bound=Hashable)


class MinutesGrid(QWidget, Generic[_Key]):
    """The rows that have no entry in `minutes` stay out of the way until they are asked for."""

    def __init__(
        self, titles: Sequence[str], rows: Mapping[_Key, Sequence[str]], minutes: Mapping[_Key, float]
    ) -> None:
        super().__init__()
        self._keys, self._given = list(rows), minutes
        self._table = _MinutesTable(titles, list(rows.values()), [minutes.get(key, 0) for key in rows])
        self._others = QCheckBox("Show the other robots")
        self.setLayout(column(self._table, self._others))
        self._others.setVisible(bool(minutes) and len(minutes) < len(rows))
        self._others.setChecked(not minutes)
        self._others.toggled.connect(self._show_rows)
        self._table.model().dataChanged.connect(self._show_rows)
        self._show_rows()
        self._table.go_to(next(iter(self._table.shown_rows()), 0), len(titles))
        self.setFocusProxy(self._table)

    def _show_rows(self) -> None:
        """A row in which something was typed never hides."""
        for row, key in enumerate(self._keys):
            self._table.setRowHidden(
                row, not (self._others.isChecked() or self._table.minutes[row] or key in self._given)
            )

    def entered(self) -> dict[_Key, float]:
        return {self._keys[row]: self._table.minutes[row] for row in self._table.shown_rows()}


class _MinutesTable(CellGrid):
    def __init__(self, titles: Sequence[str], rows: Sequence[Sequence[str]], minutes: list[float]) -> None:
        super().__init__("Minutes done")
        self.minutes, self._rows, self._last_column = minutes, rows, len(titles)
        self._history = QUndoStack(self)
        bind_undo(self, self._history)
        self._cells = QStandardItemModel(self)
        self._cells.setHorizontalHeaderLabels([*titles, "Done (min)"])
        for texts in rows:
            self._cells.appendRow([*map(_read_only, texts), self._box()])
        self.setModel(self._cells)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._show(minutes)

    def _box(self) -> QStandardItem:
        item, font = QStandardItem(), self.font()
        font.setBold(True)
        item.setFont(font)
        return item

    def _show(self, minutes: list[float]) -> None:
        self.minutes = minutes
        for row, value in enumerate(minutes):
            self._cells.item(row, self._last_column).setText(typed_values.shown(value))

    def currentChanged(self, current: Index, previous: Index) -> None:
        """Only the minutes can be typed in, so a click on a name goes to them."""
        super().currentChanged(current, previous)
        if current.isValid() and current.column() != self._last_column:
            QTimer.singleShot(0, self, lambda: self.go_to(self.currentIndex().row(), self._last_column))

    def shown_rows(self) -> list[int]:
        return [row for row in range(len(self._rows)) if not self.isRowHidden(row)]

    def put(self, action: str, cells: Sequence[Typed]) -> None:
        minutes = list(self.minutes)
        for row, _, text in cells:
            try:
                minutes[row] = _read(text)
            except InputError as error:
                raise InputError(f"{', '.join(self._rows[row][:2])}: {error} Nothing was changed.") from None
        if minutes != self.minutes:
            self._history.push(_SetMinutes(self._show, self.minutes, minutes))

    def put_range(self, copied: Copied, corner: Cell) -> None:
        """A column of minutes goes down from the corner. With names before them, each goes to the row so named."""
        lines = copied.rows
        if lines[0][-1] and not any(map(str.isdigit, lines[0][-1])):  # a header
            lines = lines[1:]
        rows = [row for row in self.shown_rows() if row >= corner[0]]
        if copied.width > 1:
            lines = [line + [""] * (copied.width - len(line)) for line in lines if any(line)]
            rows = [self._row_named(line[:-1]) for line in lines]
        if len(lines) > len(rows):
            raise InputError(f"The copied range has {len(lines)} rows, and only {len(rows)} fit from here.")
        self.put("Paste", [(row, self._last_column, line[-1]) for row, line in zip(rows, lines, strict=False)])

    def _row_named(self, names: Sequence[str]) -> int:
        wanted = {name.casefold() for name in names[:2]}
        rows = [row for row, texts in enumerate(self._rows) if wanted <= {text.casefold() for text in texts[:2]}]
        rows = [row for row in rows if not self.isRowHidden(row)] or rows
        if len(rows) != 1:
            raise InputError(f"{'Several rows are' if rows else 'No row is'} for {', '.join(names[:2])}.")
        return rows[0]


class _SetMinutes(QUndoCommand):
    def __init__(self, show: Callable[[list[float]], None], before: list[float], after: list[float]) -> None:
        super().__init__()
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


def _read_only(text: str) -> QStandardItem:
    item = QStandardItem(text)
    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
    item.setToolTip(tip(text))
    return item


def _read(text: str) -> float:
    if not 0 <= (minutes := typed_values.optional_minutes(text) or 0) <= DAY:
        raise InputError(f"The minutes must be from 0 to {DAY}.")
    return minutes
