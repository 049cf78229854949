"""A table that edits the document like a spreadsheet: type, copy, paste a range, delete."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QStyle, QTableView, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.text import label, say, tip

Index = QModelIndex | QPersistentModelIndex
_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Look:
    """What sets a cell apart, and the tooltip that says why."""

    filled_in: bool = False
    doubtful: bool = False
    remark: str = ""


@dataclass(frozen=True)
class Column:
    title: str
    show: Callable[[Gym, Any], str]
    put: Callable[[Gym, Any, str], Gym]
    """Takes the row's entry and the typed text. May raise `InputError`."""
    hint: str = ""
    chars: int = 12
    rare: bool = False
    pick: Callable[[QWidget, Gym, Any], Gym] | None = None
    """Opens a picker in place of a text editor."""
    look: Callable[[Gym, Any], Look] | None = None


@dataclass(frozen=True)
class Layout:
    """What a sheet's rows and columns are."""

    name: str
    rows: Callable[[Gym], Sequence[Named]]
    columns: Callable[[Gym], list[Column]]
    add_row: Callable[[Gym], Gym]
    empty: str
    named_rows: bool = False


class Sheet(QTableView):
    def __init__(self, document: Document, layout: Layout) -> None:
        super().__init__()
        self._document, self._layout = document, layout
        self._show_rare = False
        self.errors = label(role="callout", wrap=True)
        self.errors.setParent(self)
        self.errors.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.cells = _Cells(self)
        self.setModel(self.cells)
        self.setAccessibleName(layout.name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setVisible(layout.named_rows)
        self.verticalHeader().setMaximumWidth(220)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.errors.hide()
        self.selectionModel().currentChanged.connect(self.errors.hide)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def rows(self) -> Sequence[Named]:
        return self._layout.rows(self._document.gym)

    def show_rare(self, shown: bool) -> None:
        """A rare column that holds a value is always shown: a limit must never be out of sight."""
        self._show_rare = shown
        for index, each in enumerate(self.cells.columns):
            self.setColumnHidden(index, each.rare and not shown and not any(row[index] for row in self.cells.texts))

    def go_to(self, row: int, column: int) -> None:
        self.setFocus()
        only_this = QItemSelectionModel.SelectionFlag.ClearAndSelect  # also while a shortcut's Ctrl is held
        self.selectionModel().setCurrentIndex(self.cells.index(row, column), only_this)

    def apply(self, text: str, change: Callable[[Gym], Gym]) -> bool:
        """Make an edit as one undoable step, or say beside the current cell why not."""
        try:
            self._document.edit(text, change(self._document.gym))
        except InputError as error:
            self._refuse(str(error))
            return False
        self.errors.hide()
        return True

    def _refuse(self, text: str) -> None:
        say(self.errors, text)
        cell = self.visualRect(self.currentIndex()).translated(self.viewport().pos())
        width = min(self.fontMetrics().horizontalAdvance("0") * 64, self.width())
        height = self.errors.heightForWidth(width)
        top = cell.bottom() + 2 if cell.bottom() + height < self.height() else max(0, cell.top() - height)
        self.errors.setGeometry(max(0, min(cell.left(), self.width() - width)), top, width, height)
        self.errors.raise_()

    def put(self, text: str, cells: Sequence[tuple[int, int, str]]) -> bool:
        """Set all of these cells or none, adding rows as needed."""

        def change(gym: Gym) -> Gym:
            for row, index, typed in cells:
                while row >= len(self._layout.rows(gym)):
                    gym = self._layout.add_row(gym)
                column, entry = self.cells.columns[index], self._layout.rows(gym)[row]
                try:
                    if typed.strip() != column.show(gym, entry):
                        gym = column.put(gym, entry, typed.strip())
                except InputError as error:
                    title = column.title.replace("\n", " ")
                    raise InputError(f"{entry.label} (row {row + 1}), {title}: {error} Nothing was changed.") from None
            return gym

        return self.apply(text, change)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()[:100_000].rstrip("\r\n")
        block = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
        chosen = [(index.row(), index.column()) for index in self.selectedIndexes()] or [(0, 0)]
        top, left = min(chosen)
        columns = list(range(left, len(self.cells.columns)))
        columns.sort(key=self.isColumnHidden)
        if len(block) == 1 and len(block[0]) == 1 and columns:
            self.put("Paste", [(row, column, block[0][0]) for row, column in sorted(chosen)])
        elif (width := max(map(len, block), default=0)) > len(columns):
            self._refuse(f"The copied range is {width} columns wide, and only {len(columns)} fit from here.")
        else:
            self.put(
                "Paste", [(top + i, columns[j], cell) for i, row in enumerate(block) for j, cell in enumerate(row)]
            )

    def copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for row, column in sorted((index.row(), index.column()) for index in self.selectedIndexes()):
            rows.setdefault(row, []).append(self.cells.texts[row][column])
        csv.writer(text := io.StringIO(), "excel-tab", lineterminator="\n").writerows(rows.values())
        QGuiApplication.clipboard().setText(text.getvalue())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QTableView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.put("Clear cells", sorted((index.row(), index.column(), "") for index in self.selectedIndexes()))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            if self.currentIndex().isValid():
                self.edit(self.currentIndex(), QTableView.EditTrigger.EditKeyPressed, event)
        else:
            super().keyPressEvent(event)

    def edit(self, index: Index, trigger: Any = QTableView.EditTrigger.AllEditTriggers, event: Any = None) -> bool:  # type: ignore[override]
        pick = self.cells.columns[index.column()].pick if index.isValid() else None
        if pick is None:
            return super().edit(index, trigger, event)
        if trigger & (QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.EditKeyPressed):
            entry = self.rows[index.row()]
            self.apply(f"Edit {self._layout.name.lower()}", lambda gym: pick(self, gym, entry))
        return False

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Tab moves on to the next cell, but not past an error, and never into a picker."""
        hints = QAbstractItemDelegate.EndEditHint
        tabbed = hint in (hints.EditNextItem, hints.EditPreviousItem)
        super().closeEditor(editor, hints.NoHint if tabbed else hint)
        if tabbed and self.errors.isHidden():
            move = (
                QTableView.CursorAction.MoveNext if hint == hints.EditNextItem else QTableView.CursorAction.MovePrevious
            )
            self.setCurrentIndex(self.moveCursor(move, Qt.KeyboardModifier.NoModifier))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.cells.texts or not self.cells.columns:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self._layout.empty)

    def _refresh(self) -> None:
        gym, current = self._document.gym, self.currentIndex()
        if self.cells.follow(gym, self._layout):
            metrics = self.fontMetrics()
            for index, each in enumerate(self.cells.columns):
                title = max(map(metrics.horizontalAdvance, each.title.split("\n"))) + 26
                self.setColumnWidth(index, max(min(title, 220), metrics.horizontalAdvance("0" * each.chars)))
            row = min(max(current.row(), 0), len(self.cells.texts) - 1)
            self.setCurrentIndex(self.cells.index(row, min(max(current.column(), 0), len(self.cells.columns) - 1)))
            self.errors.hide()
        self._widen_for_marks()
        self.show_rare(self._show_rare)

    def _widen_for_marks(self) -> None:
        """A column whose cells can carry a mark or a longer text grows with them."""
        for index, each in enumerate(self.cells.columns):
            if each.look and self.cells.texts:
                needed = max(
                    self.fontMetrics().horizontalAdvance(texts[index]) + (40 if looks[index].doubtful else 14)
                    for texts, looks in zip(self.cells.texts, self.cells.looks, strict=True)
                )
                self.setColumnWidth(index, max(self.columnWidth(index), needed))


class _Cells(QAbstractTableModel):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self._sheet = sheet
        self._source: object = None
        self.columns: list[Column] = []
        self.names: list[str] = []
        self.texts: list[list[str]] = []
        self.looks: list[list[Look]] = []

    def follow(self, gym: Gym, layout: Layout) -> bool:
        """Take over the gym's values, and say whether the shape changed. An unchanged cell keeps its open editor."""
        source = gym.robots, gym.patients, gym.scales, gym.start, gym.step_minutes, gym.goal_hours
        if source == self._source:
            return False
        columns, rows, old = layout.columns(gym), layout.rows(gym), self.texts
        reshaped = len(rows) != len(old) or [c.title for c in columns] != [c.title for c in self.columns]
        if reshaped:
            self.beginResetModel()
        self._source, self.columns, self.names = source, columns, [entry.label for entry in rows]
        self.texts = [[column.show(gym, entry) for column in columns] for entry in rows]
        self.looks = [[column.look(gym, entry) if column.look else Look() for column in columns] for entry in rows]
        if reshaped:
            self.endResetModel()
        elif rows:
            self._sheet.viewport().update()  # a look can change alone
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)
            for cell in (
                self.index(i, j) for i, row in enumerate(old) for j, t in enumerate(row) if t != self.texts[i][j]
            ):
                self.dataChanged.emit(cell, cell)
        return reshaped

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.texts)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        text, look = self.texts[index.row()][index.column()], self.looks[index.row()][index.column()]
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            return text
        if role == _ROLE.ToolTipRole:
            column = self.columns[index.column()]
            return tip(look.remark or (text if len(text) > column.chars else column.hint))
        if role == _ROLE.AccessibleDescriptionRole:
            return look.remark
        if role == _ROLE.FontRole and look.filled_in:
            font = self._sheet.font()
            font.setItalic(True)
            return font
        if role == _ROLE.ForegroundRole and look.filled_in:
            return self._sheet.palette().placeholderText()
        if role == _ROLE.DecorationRole and look.doubtful:
            return self._sheet.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning)
        return None

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        return self._sheet.put(f"Edit {self._sheet.accessibleName().lower()}", [(index.row(), index.column(), value)])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> str | None:
        across = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < len(self.columns if across else self.names):
            return None
        if role == _ROLE.DisplayRole:
            return self.columns[section].title if across else self.names[section]
        if role == _ROLE.ToolTipRole:
            return tip(self.columns[section].hint if across else self.names[section])
        return None
