"""A wide button with a title and a line of detail."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy

from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import Line, label, tip


class Choice(QPushButton):
    def __init__(self, title: str, detail: str, on_click: Callable[[], object], *, wrap: bool = False) -> None:
        super().__init__()
        self._title, self._detail = (label(role=r, wrap=True) if wrap else Line(role=r) for r in ("heading", "muted"))
        self._box = column(self._title, self._detail, margin=8, spacing=1)
        self.setLayout(self._box)
        for line in (self._title, self._detail):
            line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setSizePolicy(
            QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred if wrap else QSizePolicy.Policy.Fixed
        )
        self.setAutoDefault(True)  # so that Enter presses it
        self.clicked.connect(lambda: on_click())
        self.set_texts(title, detail)

    def set_texts(self, title: str, detail: str) -> None:
        self._title.setText(title)
        self._detail.setText(detail)
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setToolTip(tip(f"{title}\n{detail}"))

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._box.minimumSize()
