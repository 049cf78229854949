"""The first screen: today's sessions and groups, a new gym, recent files and examples."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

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
        examples = [Choice(*texts, partial(files.open_example, name), wrap=True) for name, texts in EXAMPLES.items()]
        left = column(label("Start", "headline"), *starts, STRETCH)
        right = column(label("Examples", "headline"), *examples, label("Recent", "headline"), self._recent, STRETCH)
        self._ways_in = row((left, 1), (right, 1), spacing=28)
        purpose = "Plan who trains on which robot, and when, so that the whole group gains the most."
        self._greeting = panel(column(label("RehabGym", "title"), label(purpose, "muted", wrap=True), label()))
        page = panel(column(self._greeting, self._ways_in, label(), label(DISCLAIMER, "muted", wrap=True)))
        page.setMaximumWidth(860)
        self._side = scrolling(column(STRETCH, row(STRETCH, (page, 50), STRETCH, spacing=0), STRETCH, margin=12))
        self._day = scrolling(column(today, margin=12))
        self.setLayout(row((self._day, 3), (self._side, 1), spacing=0))
        self._show_today(False)
        today.screen_is_shown = self.isVisible
        today.filled.connect(self._show_today)
        self.setFocusProxy(starts[0])

    def _show_today(self, has_records: bool) -> None:
        """With records, today takes the screen, and the other ways in move to its side."""
        self._day.setVisible(has_records)
        self._greeting.setVisible(not has_records)
        direction = QBoxLayout.Direction
        self._ways_in.setDirection(direction.TopToBottom if has_records else direction.LeftToRight)
        self._ways_in.setSpacing(8 if has_records else 28)

    def showEvent(self, event: QShowEvent) -> None:
        self._today.refresh()
        clear(self._recent)
        for path in settings.recent_files():
            self._recent.addWidget(Choice(path.stem, str(path.parent), partial(self._files.open, path)))
        if not self._recent.count():
            self._recent.addWidget(label("Gyms that you save will be listed here.", "muted"))
        super().showEvent(event)
