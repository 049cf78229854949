"""A strip for something worth knowing that needs no answer."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self._message, self._offer = label(wrap=True), button("", self._take_offer)
        self._action: Callable[[], object] = tuple
        self.setLayout(row((self._message, 1), self._offer, button("Dismiss", self.hide, "quiet"), margin=6))
        self.hide()

    def say(self, text: str, offer: str = "", action: Callable[[], object] = tuple) -> None:
        self._message.setText(text)
        self._offer.setText(offer)
        self._offer.setVisible(bool(offer))
        self._action = action
        self.setVisible(bool(text))

    def _take_offer(self) -> None:
        self.hide()
        self._action()
