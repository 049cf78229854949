"""The Edit menu's Undo and Redo. They act on what the screen shows, and name what they would do."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence, QUndoStack

from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.field import redo_keys
from rehabgym_gui.ui.widgets.text import literal


class UndoActions(QObject):
    def __init__(self, parent: QObject, history: QUndoStack, records: Records) -> None:
        super().__init__(parent)
        self._history, self._records, self._on_records = history, records, False
        self.undo, self.redo = QAction(self), QAction(self)
        self.undo.setShortcuts(QKeySequence.StandardKey.Undo)
        self.redo.setShortcuts(redo_keys())
        self.undo.triggered.connect(lambda: records.attempt(records.undo) if self._on_records else history.undo())
        self.redo.triggered.connect(lambda: records.attempt(records.redo) if self._on_records else history.redo())
        history.indexChanged.connect(self._show)
        records.changed.connect(self._show)
        self._show()

    def act_on_records(self, on_records: bool) -> None:
        self._on_records = on_records
        self._show()

    def _show(self) -> None:
        of_gym = self._history.undoText(), self._history.redoText()
        texts = (self._records.undo_text, self._records.redo_text) if self._on_records else of_gym
        for action, verb, text in zip((self.undo, self.redo), ("&Undo", "&Redo"), texts, strict=True):
            action.setText(f"{verb} {literal(text)}".strip())
            action.setEnabled(bool(text))
