"""One suggested switch, with Accept and Reject."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic import words
from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import Line, button, label, restyle
from solver.switches import REJECTIONS, Decision, Switch, Verdict, decide


class SwitchCard(QFrame):
    chosen = Signal(object)
    """The switch, when the card gets the focus."""
    decided = Signal(object)
    released = Signal(object)

    def __init__(self, table: Timetable, switch: Switch) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._table, self.switch = table, switch
        self._title, self._move = Line(role="heading"), Line()
        self._state = label("✓ Accepted", "good")
        self._accept = button(
            "Accept", partial(self._decide, "accept"), hint="Keep this switch in every later plan (A)"
        )
        self._reject = button("Reject…", self._toggle_choices, hint="Choose what happens instead (R)")
        self._release = button("Release", self._release_switch, "quiet", "Take the acceptance back")
        self._choices = {verdict: Choice("", "", partial(self._decide, verdict)) for verdict in REJECTIONS}
        self._instead = panel(column(*self._choices.values(), spacing=4))
        self._instead.hide()
        actions = row(self._accept, self._reject, self._state, STRETCH, self._release)
        self.setLayout(column(self._title, self._move, actions, self._instead, margin=8, spacing=3))

    def show_switch(self, table: Timetable, switch: Switch) -> None:
        if switch != self.switch or table.outdated:
            self._instead.hide()
        self._table, self.switch, gym = table, switch, table.gym
        accepted = switch not in table.unreviewed
        self._title.setText(f"{gym.clock(switch.leave)}  {gym.patient[switch.patient].label}")
        self._move.setText(
            words.move(gym, switch) + (f" at {gym.clock(switch.start)}" if switch.start > switch.leave else "")
        )
        self.setAccessibleName(f"{self._title.text()}, {self._move.text()}")
        for widget in (self._accept, self._reject):
            widget.setVisible(not accepted)
            widget.setEnabled(not table.outdated)
        for other in (self._state, self._release):
            other.setVisible(accepted)
        for verdict, choice in self._choices.items():
            choice.set_texts(words.outcome(gym, decide(verdict, switch, table.blocks)), "")

    def show_selected(self, selected: bool) -> None:
        restyle(self, "selected", selected)

    def _decide(self, verdict: Verdict) -> None:
        self._instead.hide()
        self.setFocus()
        self.decided.emit(decide(verdict, self.switch, self._table.blocks))

    def _release_switch(self) -> None:
        self.setFocus()
        self.released.emit(Decision("accept", self.switch))

    def _toggle_choices(self) -> None:
        self._instead.setVisible(self._instead.isHidden())
        (self if self._instead.isHidden() else self._choices["stay"]).setFocus()
        self.chosen.emit(self.switch)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.chosen.emit(self.switch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_A and self._accept.isVisible():
            self._accept.click()
        elif event.key() == Qt.Key.Key_R and self._reject.isVisible():
            self._reject.click()
        else:
            event.ignore()
