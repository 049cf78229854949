"""Notices when nobody has used the app for a while."""

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from rehabgym_gui.ui.state.wall_clock import WallClock

_LOOK_EVERY_MS = 1000
_INPUT = (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.Wheel)


class IdleWatch(QObject):
    """It goes by the wall clock, so the time that a laptop sleeps counts too."""

    elapsed = Signal()

    def __init__(self, parent: QObject, clock: WallClock) -> None:
        super().__init__(parent)
        self._clock, self._seconds, self._last_input = clock, 0.0, 0.0
        self._timer = QTimer(self, interval=_LOOK_EVERY_MS)
        self._timer.timeout.connect(self._look)

    def start(self, minutes: float) -> None:
        self._seconds, self._last_input = 60 * minutes, self._clock.now()
        self._timer.start()
        self._look()

    def stop(self) -> None:
        self._timer.stop()

    def _is_due(self) -> bool:
        return self._timer.isActive() and abs(self._clock.now() - self._last_input) >= self._seconds

    def _look(self) -> None:
        """A filter on the whole application would slow every event, so only the windows in use get one."""
        if self._is_due():
            self.elapsed.emit()
        elif (active := QApplication.activeWindow()) and (handle := active.windowHandle()):
            handle.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The first input after a sleep may come before the timer does. It is dropped, and does not count."""
        if event.type() in _INPUT:
            if self._is_due():
                return True
            self._last_input = self._clock.now()
        return False
