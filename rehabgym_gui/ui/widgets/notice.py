"""A strip for something worth knowing that needs no answer."""

from PySide6.QtWidgets import QFrame

from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.message = label(wrap=True)
        self.setLayout(row((self.message, 1), button("Dismiss", self.hide, "quiet"), margin=6))
        self.hide()

    def say(self, text: str) -> None:
        self.message.setText(text)
        self.setVisible(bool(text))
