"""A short message that appears beside a table's cell."""

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QTableView

from rehabgym_gui.ui.widgets.text import label, restyle, say

_CHARS_ACROSS = 64


class Callout:
    def __init__(self, table: QTableView) -> None:
        self._table = table
        self.label = label(role="callout", wrap=True)
        self.label.setParent(table)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label.hide()
        self._just_shown = QTimer(table, singleShot=True, interval=0)

    def refuse(self, text: str, cell: QModelIndex) -> None:
        self._show(text, cell, "callout")

    def remark(self, text: str, cell: QModelIndex) -> None:
        self._show(text, cell, "remark")

    def hide(self) -> None:
        self.label.hide()

    def hide_if_read(self) -> None:
        """Hide the message unless it has only just appeared.

        The click or key that caused a message often moves the current cell too, and that move must not hide it.
        """
        if not self._just_shown.isActive():
            self.hide()

    def _show(self, text: str, cell: QModelIndex, role: str) -> None:
        table = self._table
        restyle(self.label, "role", role)
        say(self.label, text)
        metrics, beside = table.fontMetrics(), table.visualRect(cell).translated(table.viewport().pos())
        width = min(metrics.horizontalAdvance("0") * _CHARS_ACROSS, metrics.horizontalAdvance(text) + 24, table.width())
        height = self.label.heightForWidth(width)
        below = beside.bottom() + 2 + (beside.height() if role == "remark" else 0)  # Enter goes on to the next row
        top = below if below + height < table.height() else max(0, beside.top() - height)
        self.label.setGeometry(max(0, min(beside.left(), table.width() - width)), top, width, height)
        self.label.raise_()
        self._just_shown.start()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(table, text))
