"""Messages that need no answer. They have their own room at the foot of the window, and cover nothing."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtGui import QMoveEvent
from PySide6.QtWidgets import QFrame, QWidget

from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.settling import Settling
from rehabgym_gui.ui.widgets.text import button, label

Action = Callable[[], object]
_FADES_AFTER_MS = 8000
_READ_AFTER_MS = 5000
_MOST_SHOWN = 3


class _Kind(Enum):
    MENTION = auto()
    NEWS = auto()
    WARNING = auto()
    STANDING = auto()


_PASSING = _Kind.MENTION, _Kind.NEWS


class _Message(QFrame):
    def __init__(self, kind: _Kind, text: str, offer: str, is_true: Callable[[], bool]) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.kind, self.text, self.offer, self.is_true = kind, text, offer, is_true
        self.take, self.dismiss = button(offer), button("Dismiss", role="quiet")
        self.setLayout(row((label(text, wrap=True), 1), self.take, self.dismiss, margin=3))
        self.setContentsMargins(6, 0, 2, 0)
        self.take.setVisible(bool(offer))
        self._age = QElapsedTimer()
        self._age.start()

    @property
    def is_past(self) -> bool:
        """Whether it may give way to whatever the user does next."""
        return self.kind in _PASSING and self._age.elapsed() > _READ_AFTER_MS


class Notice(QWidget):
    """Its owner places it. The newest message is at the top, so that those below it stay where they are."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._messages: list[_Message] = []
        self._box, self._settling = column(spacing=1), Settling(self)
        self.setLayout(self._box)
        self.hide()

    def mention(self, text: str, offer: str = "", action: Action = tuple) -> None:
        """Say that something is done. It goes away by itself."""
        if message := self._add(_Kind.MENTION, text, offer, action):
            QTimer.singleShot(_FADES_AFTER_MS, message, partial(self._remove, message))

    def say(self, text: str, offer: str = "", action: Action = tuple) -> None:
        """Tell news. It stays until the user has had time to read it, and has gone on working."""
        self._add(_Kind.NEWS, text, offer, action)

    def warn(
        self, text: str, offer: str = "", action: Action = tuple, *, while_true: Callable[[], bool] = lambda: True
    ) -> None:
        """A warning stays until it is dismissed, or is no longer true."""
        self._add(_Kind.WARNING, text, offer, action, while_true)

    def insist(self, text: str, offer: str, action: Action, *, while_true: Callable[[], bool]) -> None:
        """A warning that is not about the open gym, and so also outlasts an undo or the opening of another."""
        self._add(_Kind.STANDING, text, offer, action, while_true)

    def move_on(self) -> None:
        """The user has done something else."""
        self._remove_where(lambda each: each.is_past or not each.is_true())

    def withdraw_offers(self) -> None:
        self._remove_where(lambda each: bool(each.offer) and each.kind is not _Kind.STANDING)

    def forget_news(self) -> None:
        self._remove_where(lambda each: each.kind in _PASSING)

    def clear(self) -> None:
        self._remove_where(lambda each: each.kind is not _Kind.STANDING)

    def moveEvent(self, event: QMoveEvent) -> None:
        self._settling.note_change()

    def _add(
        self, kind: _Kind, text: str, offer: str, action: Action, is_true: Callable[[], bool] = lambda: True
    ) -> _Message | None:
        if not text:
            return None
        self._remove_where(
            lambda old: (
                old.is_past or old.kind is _Kind.MENTION or old.text == text or bool(offer) & (old.offer == offer)
            )
        )
        message = _Message(kind, text, offer, is_true)
        message.take.clicked.connect(partial(self._close, message, action))
        message.dismiss.clicked.connect(partial(self._close, message, tuple))
        self._messages.insert(0, message)
        self._box.insertWidget(0, message)
        self._show()
        return message

    def _close(self, message: _Message, action: Action) -> None:
        if not self._settling.is_too_soon:
            self._remove(message)
            action()

    def _remove_where(self, goes: Callable[[_Message], bool]) -> None:
        for message in list(filter(goes, self._messages)):
            self._remove(message)

    def _remove(self, message: _Message) -> None:
        if message in self._messages:
            self._messages.remove(message)
            message.hide()
            message.deleteLater()
            self._show()

    def _show(self) -> None:
        """Any beyond the first few wait their turn."""
        for place, message in enumerate(self._messages):
            message.setVisible(place < _MOST_SHOWN)
        self.setVisible(bool(self._messages))
        self._settling.note_change()
