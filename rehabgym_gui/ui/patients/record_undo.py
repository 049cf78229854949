"""Undo on the screens that edit the records."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.text import button, literal, tip

_TEXT_WIDTH = 200


class RecordUndo(QObject):
    """On its screen the Undo key takes back an edit of the records, and not one of the gym."""

    def __init__(self, screen: QWidget, records: Records) -> None:
        super().__init__(screen)
        self._records = records
        self.button = button("Undo", lambda: records.attempt(records.undo))
        screen.installEventFilter(self)
        records.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        edit = self._records.undo_text
        text = self.button.fontMetrics().elidedText(f"Undo: {edit}", Qt.TextElideMode.ElideRight, _TEXT_WIDTH)
        self.button.setText(literal(text) if edit else "Undo")
        self.button.setToolTip(tip(edit))
        self.button.setEnabled(bool(edit))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not event.matches(QKeySequence.StandardKey.Undo):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self.button.click()
        event.accept()
        return True
