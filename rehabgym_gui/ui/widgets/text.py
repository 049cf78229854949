"""Labels, buttons and tooltips in which users' text stays text. Qt would read it as HTML, or `&` as a shortcut."""

import html
from collections.abc import Callable

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QStyledItemDelegate, QWidget

from rehabgym_gui.clinic.basics.direction import isolated


class _Label(QLabel):
    def setText(self, text: str) -> None:
        super().setText(isolated(text))


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Return a plain-text label. `role` selects its look in the style sheet."""
    widget = _Label()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setMinimumWidth(40)  # or one long word would widen the window
    return widget


KEEP_THE_END = Qt.TextElideMode.ElideMiddle
"""Names are shortened in the middle, because their ends tell namesakes and identical robots apart."""


class Line(QLabel):
    """A one-line label that elides its text rather than widen its parent. Its tooltip has the whole text."""

    def __init__(self, text: str = "", role: str = "", *, is_name: bool = False) -> None:
        super().__init__()
        self._eliding = KEEP_THE_END if is_name else Qt.TextElideMode.ElideRight
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text.replace("\n", " "))
        self.setToolTip(tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(isolated(self.text()), self._eliding, self.width())
        with QPainter(self) as painter:
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft, text)


class TextCells(QStyledItemDelegate):
    """Shows the cells of a table or a list with their right-to-left names isolated."""

    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        return isolated(value) if isinstance(value, str) else super().displayText(value, locale)


def say(widget: QLabel, text: str) -> None:
    """Set a label's text, and hide the label while it has none."""
    widget.setText(text)
    widget.setVisible(bool(text))


def tip(text: str) -> str:
    return f"<p dir='ltr' style='white-space:pre-wrap'>{html.escape(isolated(text))}</p>" if text else ""


def literal(text: str) -> str:
    """Escape `&` in the text of a button, menu or tab, where Qt would read it as a shortcut."""
    return isolated(text).replace("&", "&&")


class _Button(QPushButton):
    """A button that Enter presses while it has the focus, although it is never a dialog's default."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, on_click: Callable[[], object] | None = None, role: str = "", hint: str = "") -> QPushButton:
    widget = _Button(literal(text))
    widget.setProperty("role", role)
    widget.setToolTip(tip(hint))
    widget.setAutoDefault(False)
    if on_click:
        widget.clicked.connect(lambda: on_click())
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
