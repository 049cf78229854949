"""A sign that tells the user why a window does not respond for some seconds."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from rehabgym_gui.ui.widgets.text import label


@contextmanager
def busy(window: QWidget, text: str) -> Iterator[None]:
    """Show `text` over `window` while the block runs.

    The sign is painted at once and no events are handled, so nothing else can change meanwhile.
    """
    sign = label(text, "remark")
    sign.setParent(window)
    sign.setMargin(20)
    sign.adjustSize()
    sign.move(window.rect().center() - sign.rect().center())
    sign.show()
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    window.repaint()
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()
        sign.hide()
        sign.deleteLater()
