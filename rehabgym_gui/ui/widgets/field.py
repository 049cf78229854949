"""A text field whose error sits beside it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut, QUndoStack
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QTabBar, QTableView, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.ui.widgets.text import restyle, say, tip

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def is_undo(event: QKeyEvent) -> bool:
    return event.matches(QKeySequence.StandardKey.Undo)


def redo_keys() -> list[QKeySequence]:
    """Return the platform's own Redo keys, and Ctrl+Y on every platform."""
    keys = (*QKeySequence.keyBindings(QKeySequence.StandardKey.Redo), QKeySequence("Ctrl+Y"))
    return list({key.toString(): key for key in keys}.values())


def bind_undo(dialog: QWidget, history: QUndoStack) -> None:
    """Bind the Undo and Redo keys in a dialog, where the window's Edit menu is not active."""
    QShortcut(QKeySequence.StandardKey.Undo, dialog).activated.connect(history.undo)
    redo = QShortcut(dialog)
    redo.setKeys(redo_keys())
    redo.activated.connect(history.redo)


def is_undo_or_redo(event: QKeyEvent) -> bool:
    return is_undo(event) or QKeySequence(event.keyCombination()) in redo_keys()


class TextBox(QLineEdit):
    """Handles the Undo and Redo keys only while it has typing to undo. Qt's line edit always consumes them."""

    def holds_typing(self) -> bool:
        return self.isUndoAvailable()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and is_undo_or_redo(event) and not self.holds_typing():
            event.ignore()
            return False
        return super().event(event)


class Field(TextBox):
    """Hands what was typed to `commit`. If that refuses it, the text stays, and `errors` says why."""

    def __init__(
        self,
        name: str,
        commit: Callable[[str], object],
        errors: QLabel,
        *,
        chars: int = 6,
        hint: str = "",
        empty: str = "",
    ) -> None:
        super().__init__()
        self._commit, self._errors, self._shown = commit, errors, ""
        self.setAccessibleName(name)
        self.setToolTip(tip(hint))
        self.setPlaceholderText(empty)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * chars) + 20)
        self.editingFinished.connect(self._finished)

    def show_value(self, text: str, *, force: bool = False) -> None:
        """Show the document's value. Text that is being typed stays, unless the value has changed or `force` is set."""
        if force or text != self._shown:
            self._shown = text
            self.setText(text)
            self.setCursorPosition(0)
            self._mark("")
            if self.hasFocus():
                self.selectAll()

    def holds_typing(self) -> bool:
        return self.text() != self._shown

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """While there is uncommitted text, Enter commits it and Escape discards it. Neither closes a dialog."""
        if self.holds_typing() and (is_undo(event) or event.key() == Qt.Key.Key_Escape):
            self.show_value(self._shown, force=True)
        elif self.holds_typing() and event.key() in ENTER:
            self._finished()
            self.selectAll()
        else:
            super().keyPressEvent(event)

    def _finished(self) -> None:
        try:
            if self.holds_typing():
                self._commit(self.text())
        except InputError as error:
            self._mark(f"{self.accessibleName()}: {error}")
        else:
            self.show_value(self._shown, force=True)

    def _mark(self, error: str) -> None:
        if error or self.property("invalid"):
            say(self._errors, error)
        restyle(self, "invalid", bool(error))


def commit_typing() -> bool:
    """Commit the text that is being typed, and return whether all typed text was accepted.

    A shortcut does not move the focus, so without this call a save or a plan would miss that text. If a field has
    refused its text, the focus goes back to that field, where the reason is shown.
    """
    if (focused := QApplication.focusWidget()) is None:
        return True
    if isinstance(focused, QLineEdit):
        focused.clearFocus()
    boxes = (*focused.window().findChildren(Field), *focused.window().findChildren(QTableView))
    refused = next((each for each in boxes if each.isVisible() and each.property("invalid")), None)
    still_there = focused if focused.isVisible() else focused.parentWidget()  # a cell's editor has closed
    if target := refused or still_there:
        target.setFocus()
    return refused is None


class TabGuard(QObject):
    """Keeps a click on a tab from hiding a refusal. What was refused may have been a safety limit."""

    def __init__(self, tabs: QTabBar) -> None:
        super().__init__(tabs)
        tabs.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        turning = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.Wheel
        return event.type() in turning and not commit_typing()
