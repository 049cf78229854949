"""The first screen: today's sessions and groups, a new gym, recent files and examples."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.reports.words import DISCLAIMER
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.file_commands import EXAMPLES, FileCommands
from rehabgym_gui.ui.welcome.today import Today
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, column, panel, row, scrolling
from rehabgym_gui.ui.widgets.text import label


class WelcomeScreen(QWidget):
    def __init__(self, files: FileCommands, today: Today, starts: list[Choice]) -> None:
        super().__init__()
        self._files, self._today = files, today
        self._recent = column()
        examples = [Choice(*texts, partial(files.open_example, name)) for name, texts in EXAMPLES.items()]
        left = column(label("Start", "headline"), *starts, STRETCH)
        right = column(label("Examples", "headline"), *examples, label("Recent", "headline"), self._recent, STRETCH)
        page = panel(
            column(
                label("RehabGym", "title"),
                label(
                    "Plan who trains on which robot, and when, so that the whole group gains the most.",
                    "muted",
                    wrap=True,
                ),
                label(),
                row((today, 1), (left, 1), (right, 1), spacing=28),
                label(),
                label(DISCLAIMER, "muted", wrap=True),
            )
        )
        page.setMaximumWidth(1160)
        self.setLayout(column(scrolling(column(STRETCH, row(STRETCH, (page, 20), STRETCH), STRETCH, margin=12))))
        self.setFocusProxy(starts[0])

    def showEvent(self, event: QShowEvent) -> None:
        self._today.refresh()
        clear(self._recent)
        for path in settings.recent_files():
            self._recent.addWidget(Choice(path.stem, str(path.parent), partial(self._files.open, path)))
        if not self._recent.count():
            self._recent.addWidget(label("Gyms that you save will be listed here.", "muted"))
        super().showEvent(event)
