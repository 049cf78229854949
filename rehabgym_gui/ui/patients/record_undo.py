"""The Undo button of the screens that edit the records."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.text import literal, tip

_TEXT_WIDTH = 200


class RecordUndo(QPushButton):
    def __init__(self, records: Records) -> None:
        super().__init__()
        self._records = records
        self.clicked.connect(lambda: records.attempt(records.undo))
        records.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        edit = self._records.undo_text
        text = self.fontMetrics().elidedText(f"Undo: {edit}", Qt.TextElideMode.ElideRight, _TEXT_WIDTH)
        self.setText(literal(text) if edit else "Undo")
        self.setToolTip(tip(edit))
        self.setEnabled(bool(edit))
