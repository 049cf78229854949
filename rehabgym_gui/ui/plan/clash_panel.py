"""Shows why there is no plan, with a button to release or go to each rule that clashes."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.widgets.layout import clear, column, row, scrolling
from rehabgym_gui.ui.widgets.text import button, label
from solver import Result


class ClashPanel(QFrame):
    release_asked = Signal(object)
    jump_asked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.headline = label(role="heading", wrap=True)
        self._rules = column(spacing=0)
        self._list = scrolling(self._rules)
        self._shown: Result | None = None
        self.setLayout(column(self.headline, self._list, margin=8, spacing=2))
        self.hide()

    def show_failure(self, gym: Gym, failure: Result | None) -> None:
        if failure is not None and failure is not self._shown:
            self.hide()  # or the charts would be laid out anew for each part that is added
            self._fill(gym, failure)
        self.setVisible(failure is not None)

    def _fill(self, gym: Gym, failure: Result) -> None:
        self._shown = failure
        clear(self._rules)
        self.headline.setText(
            f"No plan is possible. {words.clash_headline(gym, failure.clash)}" if failure.clash else failure.message
        )
        height = 0
        for rule in failure.clash:
            text, signal = ("Undo", self.release_asked) if verdicts.can_release(rule) else ("Show it", self.jump_asked)
            remedy = button(text, partial(signal.emit, rule), "quiet")
            self._rules.addLayout(row(remedy, (label(words.rule(gym, rule) + ".", wrap=True), 1)))
            remedy.setFixedWidth(self.fontMetrics().horizontalAdvance("Show it") + 26)
            height = remedy.sizeHint().height()
        self._list.setFixedHeight(round(height * min(len(failure.clash), 4.5)))
