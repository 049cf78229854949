"""A strip that shows a message which needs no answer. It floats, so that nothing moves under the pointer."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFrame, QWidget

from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label

_WIDTH, _MARGIN = 640, 14


class Notice(QFrame):
    covers = Signal(int)
    """Sends the height, in pixels, that the notice now covers at the bottom of the window."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.setProperty("role", "notice")
        self._message, self._offer = label(wrap=True), button("", self._take_offer)
        self._action: Callable[[], object] = tuple
        self.setLayout(row((self._message, 1), self._offer, button("Dismiss", self.hide, "quiet"), margin=6))
        self._fading = QTimer(self, singleShot=True, interval=8000)
        self._fading.timeout.connect(self.hide)
        self.hide()
        window.installEventFilter(self)

    def say(self, text: str, offer: str = "", action: Callable[[], object] = tuple) -> None:
        self._fading.stop()
        self._message.setText(text)
        self._offer.setText(offer)
        self._offer.setVisible(bool(offer))
        self._action = action
        self.setVisible(bool(text))
        self._place()
        self.raise_()

    def mention(self, text: str, offer: str = "", action: Callable[[], object] = tuple) -> None:
        """Say that something is done. It goes away by itself, and never hides a warning."""
        if self.isHidden() or self._fading.isActive() or not self._offer.isHidden():
            self.say(text, offer, action)
            self._fading.start()

    def withdraw_offer(self) -> None:
        if not self._offer.isHidden():
            self.hide()

    def _place(self) -> None:
        width = min(_WIDTH, self._window.width() - 2 * _MARGIN)
        height = self.heightForWidth(width)
        self.setGeometry((self._window.width() - width) // 2, self._window.height() - height - _MARGIN, width, height)
        self.covers.emit(0 if self.isHidden() else height + _MARGIN)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.isHidden():  # and not only minimised with the window
            self.covers.emit(0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _take_offer(self) -> None:
        self.hide()
        self._action()
