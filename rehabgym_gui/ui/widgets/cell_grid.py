"""A table with a spreadsheet's keys. What its cells mean is left to subclasses."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QStyledItemDelegate, QTableView, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets import copied_cells
from rehabgym_gui.ui.widgets.callout import Callout
from rehabgym_gui.ui.widgets.cell_walk import Cell, CellWalk
from rehabgym_gui.ui.widgets.copied_cells import Copied
from rehabgym_gui.ui.widgets.field import ENTER, is_undo, is_undo_or_redo

Index = QModelIndex | QPersistentModelIndex
Typed = tuple[int, int, str]
"""A row, a column and the text for that cell."""

_KEY, _HELD, _TRIGGER = Qt.Key, Qt.KeyboardModifier, QTableView.EditTrigger
_TABS = (_KEY.Key_Tab, _KEY.Key_Backtab)
_PASTE, _COPY = QKeySequence.StandardKey.Paste, QKeySequence.StandardKey.Copy
_AT_THE_END = "This is the end of the table. Press F2 to change this cell, or Esc to leave the table."


def _is_step(event: QKeyEvent) -> bool:
    others = _HELD.ControlModifier | _HELD.AltModifier | _HELD.MetaModifier
    return event.key() in (*_TABS, *ENTER) and not event.modifiers() & others


def _is_backwards(event: QKeyEvent) -> bool:
    return event.key() == _KEY.Key_Backtab or bool(event.modifiers() & _HELD.ShiftModifier)


class CellGrid(QTableView):
    """Typing replaces a cell. Enter goes down and Tab across, and neither leaves the table: Escape does."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.callout = Callout(self)
        self._walk = CellWalk()
        self._is_past_the_end = False
        self._opened_by_typing = False
        self.setAccessibleName(name)
        self.setAccessibleDescription("Escape leaves the table.")
        self.setItemDelegate(_Editing(self))
        self.setEditTriggers(_TRIGGER.DoubleClicked | _TRIGGER.EditKeyPressed | _TRIGGER.AnyKeyPressed)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        QShortcut(_PASTE, self).activated.connect(self.paste)  # for when the focus is on a button or a tab

    def put(self, action: str, cells: Sequence[Typed]) -> None:
        """Set all of these cells as one undoable step, or none and raise `InputError`."""
        raise NotImplementedError

    def put_range(self, copied: Copied, corner: Cell) -> None:
        """The same for several copied cells, with the top left one at `corner`."""
        raise NotImplementedError

    def open_picker(self, index: Index) -> bool:
        """Says whether this cell has a picker, which opens in place of a text editor."""
        return False

    def attempt(self, change: Callable[[], object]) -> bool:
        """Make a change, or say beside the current cell why not."""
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

    def _step(self, event: QKeyEvent) -> None:
        model, back = self.model(), _is_backwards(event)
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
        elif event.key() in _TABS and (back or not rows or not columns):
            self.focusNextPrevChild(not back)

    def _takes_typing(self, column: int) -> bool:
        return not self.isColumnHidden(column) and Qt.ItemFlag.ItemIsEditable in self.model().index(0, column).flags()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress and event.key() in _TABS and _is_step(event):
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
            self.focusNextPrevChild(not _is_backwards(event))
        elif event.key() == _KEY.Key_F2:  # which Qt leaves out on a Mac
            self.start_afresh()
            self.edit(self.currentIndex(), _TRIGGER.EditKeyPressed, event)
        elif _is_step(event):
            if event.key() in _TABS or _is_backwards(event) or not self.open_picker(self.currentIndex()):
                self._step(event)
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
        if trigger == _TRIGGER.AnyKeyPressed and self._is_past_the_end:  # or one value too many would replace the last
            self.callout.refuse(_AT_THE_END, self.currentIndex())
            return True
        if trigger in (
            _TRIGGER.DoubleClicked,
            _TRIGGER.EditKeyPressed,
            _TRIGGER.AnyKeyPressed,
            _TRIGGER.AllEditTriggers,
        ):
            self._opened_by_typing = trigger == _TRIGGER.AnyKeyPressed
        return super().edit(index, trigger, event)

    def take_typed(self, index: Index, text: str) -> bool:
        cell = index.row(), index.column(), text
        return self.attempt(lambda: self.put(f"Edit {self.accessibleName().lower()}", [cell]))

    def take_editors_key(self, editor: QLineEdit, event: QKeyEvent) -> bool:
        """Says whether the key was one for the table."""
        sideways = event.key() in (_KEY.Key_Left, _KEY.Key_Right) and self._opened_by_typing
        is_arrow = (sideways or event.key() in (_KEY.Key_Up, _KEY.Key_Down)) and not _is_backwards(event)
        if _is_step(event):
            if self._leave_editor(editor):
                self._step(event)
        elif is_arrow:
            if self._leave_editor(editor):
                self.keyPressEvent(event)
        elif event.key() == _KEY.Key_Escape or is_undo(event):
            self.close_editor(editor)
            self.callout.hide()
        elif event.key() == _KEY.Key_F2:
            self._opened_by_typing = False
        elif event.matches(_PASTE) and any(mark in QApplication.clipboard().text().strip() for mark in "\t\n"):
            self.close_editor(editor)
            self.paste()
        else:
            return False
        return True

    def close_editor(self, editor: QLineEdit) -> None:
        self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def _leave_editor(self, editor: QLineEdit) -> bool:
        """What is refused stays in its cell, to be mended or typed over."""
        text = editor.text()
        self.close_editor(editor)  # first, since the change may reshape the table
        if self.take_typed(self.currentIndex(), text):
            return True
        self.edit(self.currentIndex())
        if isinstance(again := self.indexWidget(self.currentIndex()), QLineEdit):
            again.setText(text)
            again.selectAll()
        return False


class _Editing(QStyledItemDelegate):
    """Hands the editor's keys, and its text, to the grid."""

    def __init__(self, grid: CellGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        return QLineEdit(parent)

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        """When the focus leaves the editor. A refusal holds back the button that took the focus."""
        assert isinstance(editor, QLineEdit)
        self._grid.setProperty("invalid", not self._grid.take_typed(index, editor.text()))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, QLineEdit) and isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress and self._grid.take_editors_key(editor, event):
                return True
            is_untouched = editor.text() == self._grid.currentIndex().data(Qt.ItemDataRole.EditRole)
            if event.type() == QEvent.Type.ShortcutOverride and is_undo_or_redo(event) and is_untouched:
                self._grid.close_editor(editor)  # and the key goes on to the step before
                event.ignore()
                return True
        return super().eventFilter(editor, event)
