"""A dialog's table of minutes: a few columns that name each row, and then those that take minutes."""

from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QStandardItem, QStandardItemModel, QUndoCommand, QUndoStack
from PySide6.QtWidgets import QHeaderView

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.widgets.cell_grid import CellGrid, Index, Typed
from rehabgym_gui.ui.widgets.cell_walk import Cell
from rehabgym_gui.ui.widgets.copied_cells import Copied
from rehabgym_gui.ui.widgets.field import bind_undo
from rehabgym_gui.ui.widgets.text import tip

_NAMING_COLUMNS = 2
Minutes = dict[Cell, float]


class MinutesTable(CellGrid):
    def __init__(self, name: str, titles: Sequence[str], rows: Sequence[Sequence[str]], most: float) -> None:
        """`titles` has one title for each text in a row, followed by one for each column of minutes."""
        super().__init__(name)
        self.minutes: Minutes = {}
        self._rows, self._titles, self._most = rows, titles, most
        self._columns = range(len(rows[0]) if rows else len(titles) - 1, len(titles))
        self._zero_text = self._closed = ""
        self._history = QUndoStack(self)
        bind_undo(self, self._history)
        self._cells = QStandardItemModel(self)
        self._cells.setHorizontalHeaderLabels(list(titles))
        for texts in rows:
            self._cells.appendRow([*map(_read_only, texts), *(QStandardItem() for _ in self._columns)])
        self.setModel(self._cells)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def fill(self, minutes: Mapping[Cell, float], *, nothing: str = "0", closed: str = "") -> None:
        """Show `minutes`, with zero written as `nothing`.

        A cell without an entry shows `closed` and refuses minutes.
        """
        self._zero_text, self._closed, bold = nothing, closed, self.font()
        bold.setBold(True)
        for cell in ((row, column) for row in range(len(self._rows)) for column in self._columns):
            item = self._cells.item(*cell)
            if cell in minutes:
                item.setFont(bold)
            else:
                item.setText(closed)
                item.setForeground(self.palette().placeholderText())
        self._show(dict(minutes))

    def add_ticks(self, title: str, ticked: Sequence[bool]) -> list[QStandardItem]:
        """Append a column with a tick box in each row. The arrow keys reach a box, and Space ticks it."""
        boxes = [QStandardItem() for _ in ticked]
        for box, is_ticked in zip(boxes, ticked, strict=True):
            box.setEditable(False)
            box.setCheckable(True)
            box.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self._cells.appendColumn(boxes)
        last = self._cells.columnCount() - 1
        self._cells.setHeaderData(last, Qt.Orientation.Horizontal, title)
        self.horizontalHeader().setSectionResizeMode(last, QHeaderView.ResizeMode.ResizeToContents)
        return boxes

    def shown_rows(self) -> list[int]:
        return [row for row in range(len(self._rows)) if not self.isRowHidden(row)]

    def currentChanged(self, current: Index, previous: Index) -> None:
        """A name is not editable, so a click on it selects the minutes of its row."""
        super().currentChanged(current, previous)
        if current.isValid() and current.column() < self._columns.start:
            QTimer.singleShot(0, self, self._select_minutes_cell)

    def _select_minutes_cell(self) -> None:
        current = self.currentIndex()
        self.select((current.row(), max(current.column(), self._columns.start)))

    def _show(self, minutes: Minutes) -> None:
        self.minutes = minutes
        for cell, value in minutes.items():
            self._cells.item(*cell).setText(typed_values.shown(value) if value else self._zero_text)

    def put(self, action: str, cells: Sequence[Typed]) -> None:
        minutes = dict(self.minutes)
        for row, column, text in cells:
            cell = row, max(column, self._columns.start)
            try:
                if cell in minutes:
                    minutes[cell] = self._read(text)
                elif text.strip() not in ("", "0", self._closed):
                    raise InputError(f"No minutes can go here{f': {self._closed}' if self._closed else ''}.")
            except InputError as error:
                place = ", ".join(
                    (*self._rows[row][:_NAMING_COLUMNS], self._cells.horizontalHeaderItem(cell[1]).text())
                )
                raise InputError(f"{place}: {error} Nothing was changed.") from None
        if minutes != self.minutes:
            self._history.push(_SetMinutes(self._show, self.minutes, minutes))

    def _read(self, text: str) -> float:
        if not 0 <= (minutes := typed_values.optional_minutes(text) or 0) <= self._most:
            raise InputError(f"The minutes must be from 0 to {self._most:g}.")
        return minutes

    def put_range(self, copied: Copied, corner: Cell) -> None:
        """Paste a range. Rows are matched by name and columns by title, or else by position from `corner`."""
        lines = [line + [""] * (copied.width - len(line)) for line in copied.rows]
        titles = lines.pop(0) if self._is_header(lines[0]) else []
        named = self._naming_columns(lines)
        if named:
            lines = [line for line in lines if any(line)]
            rows = [self._row_named(line[:named]) for line in lines]
        else:
            rows = [row for row in self.shown_rows() if row >= corner[0]]
        if len(lines) > len(rows):
            raise InputError(f"The copied range has {len(lines)} rows, and only {len(rows)} fit from here.")
        targets = self._targets(titles, range(named, copied.width), corner[1])
        cells = [
            (row, column, line[place]) for row, line in zip(rows, lines, strict=False) for place, column in targets
        ]
        self.put("Paste", [cell for cell in cells if cell[2] or not named])

    def _is_header(self, line: Sequence[str]) -> bool:
        """Return whether a pasted line holds a known column title.

        Any other word must be reported as a mistake. If it counted as a header, the minutes below would move up a row.
        """
        words = {_without_unit(cell) for cell in line}
        return not words.isdisjoint({"minutes", "min", "name", *map(_without_unit, self._titles)})

    def _is_name(self, text: str) -> bool:
        return text[:1].isalpha() and text != self._closed

    def _naming_columns(self, lines: Sequence[Sequence[str]]) -> int:
        first = lines[0][:-1] if lines else []
        return len(list(takewhile(self._is_name, first[:_NAMING_COLUMNS])))

    def _targets(self, titles: Sequence[str], places: range, left: int) -> list[tuple[int, int]]:
        """Pair each pasted column with the column of the table that receives it."""
        if len(self._columns) == 1 and len(places) <= self._columns.start - places.start + 1 and places.start:
            return [(places[-1], self._columns.start)]  # whole rows, with what was planned before what was done
        if titles and len(self._columns) > 1:
            return [(place, self._column_called(titles[place])) for place in places]
        columns = range(max(left, self._columns.start), self._columns.stop)
        if len(places) > len(columns):
            raise InputError(f"The copied range has {len(places)} columns, and only {len(columns)} fit from here.")
        return list(zip(places, columns, strict=False))

    def _column_called(self, title: str) -> int:
        for column in self._columns:
            if _without_unit(self._titles[column]) == _without_unit(title):
                return column
        raise InputError(f"No column here is called {quoted(title)}.")

    def _row_named(self, names: Sequence[str]) -> int:
        wanted = {name.casefold() for name in names}
        rows = [row for row, texts in enumerate(self._rows) if wanted <= {text.casefold() for text in texts}]
        rows = [row for row in rows if not self.isRowHidden(row)] or rows
        if len(rows) != 1:
            raise InputError(f"{'Several rows are' if rows else 'No row is'} for {quoted(', '.join(names))}.")
        return rows[0]


class _SetMinutes(QUndoCommand):
    def __init__(self, show: Callable[[Minutes], None], before: Minutes, after: Minutes) -> None:
        super().__init__()
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


def _without_unit(title: str) -> str:
    return title.casefold().removesuffix("(min)").removesuffix("(minutes)").strip()


def _read_only(text: str) -> QStandardItem:
    item = QStandardItem(text)
    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
    item.setToolTip(tip(text))
    return item
