"""What the therapist has rejected, pinned or deleted, each with Undo."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.widgets.layout import column, panel, row
from rehabgym_gui.ui.widgets.text import button, label
from solver.model.rules import Rule
from solver.model.switches import Switch


class DecisionList(QWidget):
    release_asked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._listed: dict[tuple[Rule, str], QWidget] = {}
        self._box = column(label("Your other decisions", "heading"), spacing=6)
        self.setLayout(self._box)

    def show_gym(self, gym: Gym, on_cards: Collection[Switch]) -> None:
        """List the gym's decisions. An accepted switch in `on_cards` is left out, because its card shows it."""
        rules = (
            rule
            for rule in verdicts.overrides(gym)
            if not rule.decision or rule.decision.rejects or rule.decision.switch not in on_cards
        )
        wanted = dict.fromkeys((rule, words.rule(gym, rule) + ".") for rule in rules)
        for key in self._listed.keys() - wanted.keys():
            self._listed[key].hide()
            self._listed.pop(key).deleteLater()
        for rule, text in (key for key in wanted if key not in self._listed):
            release = button("Undo", partial(self.release_asked.emit, rule), "quiet", "Take this decision back")
            self._listed[rule, text] = panel(row((label(text, wrap=True), 1), release, margin=8), "card")
            self._box.addWidget(self._listed[rule, text])
        self.setVisible(bool(wanted))
