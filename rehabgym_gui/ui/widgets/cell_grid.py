"""A table that takes the keys of a spreadsheet. Subclasses decide what its cells mean."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QMenu, QTableView

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets import copied_cells
from rehabgym_gui.ui.widgets.callout import Callout
from rehabgym_gui.ui.widgets.cell_editing import CellEditing, EditableTable
from rehabgym_gui.ui.widgets.cell_walk import TABS, Cell, CellWalk, is_backwards, is_step
from rehabgym_gui.ui.widgets.copied_cells import Copied
from rehabgym_gui.ui.widgets.field import ENTER
from rehabgym_gui.ui.widgets.text import KEEP_THE_END

Index = QModelIndex | QPersistentModelIndex
Typed = tuple[int, int, str]
"""A row, a column and the text for that cell."""

_KEY, _TRIGGER = Qt.Key, QTableView.EditTrigger
_PASTE, _COPY = QKeySequence.StandardKey.Paste, QKeySequence.StandardKey.Copy
_AT_THE_END = "This is the end of the table. Press F2 to change this cell, or Esc to leave the table."


class CellGrid(EditableTable):
    """Typing replaces a cell. Enter goes down and Tab across, and neither leaves the table: Escape does."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.callout = Callout(self)
        self._walk = CellWalk()
        self._is_past_the_end = False
        self._editing = CellEditing(self)
        self.setAccessibleName(name)
        self.setAccessibleDescription("Escape leaves the table.")
        self.setItemDelegate(self._editing)
        self.setEditTriggers(_TRIGGER.DoubleClicked | _TRIGGER.EditKeyPressed | _TRIGGER.AnyKeyPressed)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setTextElideMode(KEEP_THE_END)
        QShortcut(_PASTE, self).activated.connect(self.paste)  # for when the focus is on a button or a tab

    def put(self, action: str, cells: Sequence[Typed]) -> None:
        """Set all of these cells as one undoable step, or none and raise `InputError`."""
        raise NotImplementedError

    def put_range(self, copied: Copied, corner: Cell) -> None:
        """Paste a copied range with its top left cell at `corner`. Like `put`, it sets all cells or none."""
        raise NotImplementedError

    def open_picker(self, index: Index) -> bool:
        """Open the cell's picker in place of a text editor, and return whether the cell has one."""
        return False

    def attempt(self, change: Callable[[], object]) -> bool:
        """Make a change and return whether it succeeded. A refusal is shown beside the current cell."""
        self.callout.hide()
        self.setProperty("invalid", False)
        try:
            change()
        except InputError as error:
            self.callout.refuse(str(error), self.currentIndex())
            return False
        return True

    def go_to(self, row: int, column: int) -> None:
        self.setFocus()
        self.start_afresh()
        self.select((row, column))

    def copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for row, column in self._chosen():
            rows.setdefault(row, []).append(self.model().index(row, column).data(Qt.ItemDataRole.EditRole))
        copied_cells.copy(rows.values())

    def paste(self) -> None:
        self.setFocus()
        self.start_afresh()
        self.attempt(self._paste)

    def clear_cells(self) -> None:
        self.attempt(lambda: self.put("Clear cells", [(*cell, "") for cell in self._chosen()]))

    def _paste(self) -> None:
        copied, chosen = copied_cells.copied(), self._chosen() or [(0, 0)]
        if len(copied.rows) == copied.width == 1 and self.model().columnCount():
            self.put("Paste", [(*cell, copied.rows[0][0]) for cell in chosen])
        elif copied.rows:
            self.put_range(copied, chosen[0])

    def _chosen(self) -> list[Cell]:
        indexes = self.selectedIndexes() or [self.currentIndex()]
        return sorted((index.row(), index.column()) for index in indexes if index.isValid())

    def select(self, cell: Cell) -> None:
        only_this = QItemSelectionModel.SelectionFlag.ClearAndSelect  # also while Shift or Ctrl is held
        self.selectionModel().setCurrentIndex(self.model().index(*cell), only_this)

    def start_afresh(self) -> None:
        self._walk.forget()
        self._is_past_the_end = False

    def step(self, event: QKeyEvent) -> None:
        model, back = self.model(), is_backwards(event)
        cell = self.currentIndex().row(), self.currentIndex().column()
        rows = [row for row in range(model.rowCount()) if not self.isRowHidden(row)]
        columns = [column for column in range(model.columnCount()) if self._takes_typing(column)]
        if event.key() in ENTER:
            target = self._walk.enter(cell, rows, back=back)
        else:
            target = self._walk.tab(cell, rows, columns, back=back)
        self._is_past_the_end = target is None and not back and bool(self.currentIndex().data(Qt.ItemDataRole.EditRole))
        if target:
            self.select(target)
        elif event.key() in TABS and (back or not rows or not columns):
            self.focusNextPrevChild(not back)

    def _takes_typing(self, column: int) -> bool:
        return not self.isColumnHidden(column) and Qt.ItemFlag.ItemIsEditable in self.model().index(0, column).flags()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress and event.key() in TABS and is_step(event):
                self.keyPressEvent(event)  # Qt would move the focus
                return True
            if event.type() == QEvent.Type.ShortcutOverride and event.matches(_PASTE):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (_KEY.Key_Shift, _KEY.Key_Control, _KEY.Key_Alt, _KEY.Key_Meta):
            return
        if event.matches(_PASTE):
            self.paste()
        elif event.matches(_COPY):
            self.copy()
        elif event.key() in (_KEY.Key_Delete, _KEY.Key_Backspace):
            self.start_afresh()
            self.clear_cells()
        elif event.key() == _KEY.Key_Escape:
            self.callout.hide()
            self.focusNextPrevChild(not is_backwards(event))
        elif event.key() == _KEY.Key_F2:  # Qt does not handle F2 on a Mac
            self.start_afresh()
            self.edit(self.currentIndex(), _TRIGGER.EditKeyPressed, event)
        elif is_step(event):
            if event.key() in TABS or is_backwards(event) or not self.open_picker(self.currentIndex()):
                self.step(event)
        else:
            if not event.text():
                self.start_afresh()
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing never jumps to another row."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.start_afresh()
        self.callout.hide_if_read()
        super().mousePressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.setProperty("invalid", False)
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.start_afresh()

    def currentChanged(self, current: Index, previous: Index) -> None:
        self.callout.hide_if_read()
        super().currentChanged(current, previous)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, do in (("Copy", self.copy), ("Paste", self.paste), ("Clear", self.clear_cells)):
            menu.addAction(text).triggered.connect(do)
        menu.popup(event.globalPos())

    def edit(self, index: Index, trigger: Any = _TRIGGER.AllEditTriggers, event: Any = None) -> bool:  # type: ignore[override]
        if trigger in (_TRIGGER.DoubleClicked, _TRIGGER.EditKeyPressed) and self.open_picker(index):
            return True
        if trigger == _TRIGGER.AnyKeyPressed and self._is_past_the_end:  # an extra value must not replace the last
            self.callout.refuse(_AT_THE_END, self.currentIndex())
            return True
        if trigger in (
            _TRIGGER.DoubleClicked,
            _TRIGGER.EditKeyPressed,
            _TRIGGER.AnyKeyPressed,
            _TRIGGER.AllEditTriggers,
        ):
            self._editing.began_by_typing = trigger == _TRIGGER.AnyKeyPressed
        return super().edit(index, trigger, event)

    def take_typed(self, index: Index, text: str) -> bool:
        cell = index.row(), index.column(), text
        return self.attempt(lambda: self.put(f"Edit {self.accessibleName().lower()}", [cell]))
