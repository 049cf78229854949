"""The editor of a grid's cell: which keys close it, and what happens to the typed text."""

from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from rehabgym_gui.ui.widgets.callout import Callout
from rehabgym_gui.ui.widgets.cell_walk import is_backwards, is_step
from rehabgym_gui.ui.widgets.field import is_undo, is_undo_or_redo
from rehabgym_gui.ui.widgets.text import TextCells

_KEY = Qt.Key


def _pastes_a_range(event: QKeyEvent) -> bool:
    is_paste = event.matches(QKeySequence.StandardKey.Paste)
    return is_paste and any(mark in QApplication.clipboard().text().strip() for mark in "\t\n")


class EditableTable(QTableView):
    """What `CellEditing` needs from the table that it edits."""

    callout: Callout

    def take_typed(self, index: QModelIndex | QPersistentModelIndex, text: str) -> bool:
        raise NotImplementedError

    def step(self, event: QKeyEvent) -> None:
        raise NotImplementedError

    def paste(self) -> None:
        raise NotImplementedError


class CellEditing(TextCells):
    def __init__(self, grid: EditableTable) -> None:
        super().__init__(grid)
        self._grid = grid
        self.began_by_typing = False
        """If true, Left and Right go to the next cell. After F2 or a double click, they move within the text."""

    def createEditor(self, parent: QWidget, option: Any, index: QModelIndex | QPersistentModelIndex) -> QWidget:
        return QLineEdit(parent)

    def setModelData(self, editor: QWidget, model: Any, index: QModelIndex | QPersistentModelIndex) -> None:
        """Commit the text when the focus leaves the editor. A refusal blocks the button that took the focus."""
        assert isinstance(editor, QLineEdit)
        self._grid.setProperty("invalid", not self._grid.take_typed(index, editor.text()))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, QLineEdit) and isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress and self._take_key(editor, event):
                return True
            is_untouched = editor.text() == self._grid.currentIndex().data(Qt.ItemDataRole.EditRole)
            if event.type() == QEvent.Type.ShortcutOverride and is_undo_or_redo(event) and is_untouched:
                self._close(editor)  # the key then reaches the undo stack
                event.ignore()
                return True
        return super().eventFilter(editor, event)

    def _take_key(self, editor: QLineEdit, event: QKeyEvent) -> bool:
        """Handle a key that is meant for the table, and return whether this key was one."""
        sideways = event.key() in (_KEY.Key_Left, _KEY.Key_Right) and self.began_by_typing
        is_arrow = (sideways or event.key() in (_KEY.Key_Up, _KEY.Key_Down)) and not is_backwards(event)
        if is_step(event):
            if self._leave(editor):
                self._grid.step(event)
        elif is_arrow:
            if self._leave(editor):
                self._grid.keyPressEvent(event)
        elif event.key() == _KEY.Key_Escape or is_undo(event):
            self._close(editor)
            self._grid.callout.hide()
        elif event.key() == _KEY.Key_F2:
            self.began_by_typing = False
        elif _pastes_a_range(event):
            self._close(editor)
            self._grid.paste()
        else:
            return False
        return True

    def _close(self, editor: QLineEdit) -> None:
        self._grid.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def _leave(self, editor: QLineEdit) -> bool:
        """Commit the text, and return whether it was accepted. Refused text stays in its cell to be corrected."""
        grid, text = self._grid, editor.text()
        self._close(editor)  # first, since the change may reshape the table
        if grid.take_typed(grid.currentIndex(), text):
            return True
        grid.edit(grid.currentIndex())
        if isinstance(again := grid.indexWidget(grid.currentIndex()), QLineEdit):
            again.setText(text)
            again.selectAll()
        return False
