"""Drawing widgets that no screen shows."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget


def application() -> None:
    """Start Qt for a command. On Windows and macOS only the native platform finds the fonts."""
    if QApplication.instance() is None:
        QApplication(
            ["rehabgym", *(["-platform", "offscreen"] if os.name == "posix" and sys.platform != "darwin" else [])]
        )


@contextmanager
def laid_out(widget: QWidget, size: QSize) -> Iterator[None]:
    """Give a widget its size and layout without showing it, and delete it afterwards."""
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    widget.setFixedSize(size)
    widget.show()
    for _ in range(3):  # pyqtgraph's axes find their size only once they have been painted
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        widget.grab()
    try:
        yield
    finally:
        widget.hide()
        widget.deleteLater()


def png(widget: QWidget, size: QSize) -> bytes:
    """Return the widget as a PNG, at twice the resolution of a screen."""
    image = QImage(size * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    with laid_out(widget, size):
        QWidget.render(widget, image)
    image.save(buffer := QBuffer(), "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def on_white(widget: QWidget) -> QWidget:
    """Style a widget black on white, whatever the app's theme is."""
    widget.setStyleSheet("QFrame { background: white; } QLabel { color: black; }")
    return widget
