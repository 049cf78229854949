"""Keeps a click from landing on a button that has only just appeared under the pointer."""

from PySide6.QtCore import QElapsedTimer
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QWidget

_SETTLING_MS = 500


class Settling:
    """The second half of a double-click must not answer the next question."""

    def __init__(self, strip: QWidget) -> None:
        self._strip, self._since_change = strip, QElapsedTimer()

    def note_change(self) -> None:
        self._since_change.start()

    @property
    def is_too_soon(self) -> bool:
        is_under_pointer = self._strip.rect().contains(self._strip.mapFromGlobal(QCursor.pos()))
        return is_under_pointer and self._since_change.isValid() and self._since_change.elapsed() < _SETTLING_MS
