"""One suggested switch or handover: what changes and why, with Accept and Reject. Its figures are a click away."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic.reports import amounts, comparing, words
from rehabgym_gui.clinic.reports.block_ends import unsafe_rule
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.outcomes import Outcomes
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button, label, restyle, say
from solver import Result
from solver.model.switches import Decision, Switch, Verdict, decide, ends_of


class SwitchCard(QFrame):
    chosen = Signal(object)
    """Sends the switch when the card gets the focus."""
    accepted = Signal(object)
    released = Signal(object)
    rejecting = Signal(object)
    """Sends the card when the outcomes of a rejection should open under it."""
    left = Signal(int)
    """Sends 1 when an arrow key asks for the next card, and -1 for the previous one."""

    def __init__(self, analyst: Analyst, table: Timetable, switch: Switch) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._analyst, self.table, self.switch = analyst, table, switch
        self.pending = self.is_urgent = False
        self._title = label(role="heading", wrap=True)
        self._move, self._reason = label(wrap=True), label(role="muted", wrap=True)
        self._figures, self._state = label(role="muted", wrap=True), label("✓ Accepted", "good")
        self.countdown, self._why = label(role="heading"), button("Figures", self.show_figures, "quiet")
        self._why.setCheckable(True)
        self._accept = button("Accept", partial(self._emit, "accepted"), hint="Keep this in every later plan (A)")
        self._reject = button("Reject…", lambda: self.rejecting.emit(self), hint="Choose what happens instead (R)")
        self._release = button("Undo", partial(self._emit, "released"), "quiet", "Take the acceptance back")
        actions = row(self._accept, self._reject, self._state, STRETCH, self._release, self._why)
        self._box = column(
            self._title, row((self._move, 1), self.countdown), self._reason, actions, self._figures, margin=8, spacing=3
        )
        self.setLayout(self._box)

    def show_switch(self, table: Timetable, switch: Switch) -> None:
        self._why.setChecked(self._why.isChecked() and switch == self.switch)
        self.table, self.switch, gym = table, switch, table.gym
        accepted = switch in table.accepted
        self._title.setText(f"{gym.clock(switch.leave)}  {gym.patient[switch.patient].label}")
        self._move.setText(words.timed_move(gym, switch))
        self._reason.setText(reason(table, switch).line)
        self.is_urgent = unsafe_rule(gym.problem, ends_of(switch, table.blocks)[0]) is not None
        restyle(self._reason, "role", "error" if self.is_urgent else "muted")
        self.setAccessibleName(f"{self._title.text()}, {self._move.text()}")
        for widget in (self._accept, self._reject):
            widget.setVisible(not accepted)
            widget.setEnabled(table.current and not (gym.progress and gym.progress.recorded))
        for other in (self._state, self._release):
            other.setVisible(accepted)
        self.show_figures()

    @property
    def _is_open_to_review(self) -> bool:
        return self.table.current and self.switch not in self.table.accepted

    def show_figures(self) -> None:
        self.pending, text = False, ""
        if self._why.isChecked():
            worth = self._worth() if self._is_open_to_review else ""
            text = f"{reason(self.table, self.switch).figures} {'Working it out…' if self.pending else worth}".strip()
        say(self._figures, text)

    def _worth(self) -> str:
        """Say what is lost if the patient stays on. If that is not allowed, the switch is compared with a rest."""
        instead, otherwise = self._instead("stay"), "Staying on"
        if instead is not None and instead.status == "infeasible":
            instead, otherwise = self._instead("rest"), "Staying on is not allowed. Resting"
        if instead is None or instead.status == "unknown":
            return ""
        if not instead.has_plan:
            return "The rules allow neither staying on nor a rest."
        if sacrifice := comparing.sacrifice(self.table, instead):
            return f"{otherwise} has a price. {sacrifice}"
        lost = -amounts.change(instead.total_gain, self.table.total_gain)
        return f"{otherwise} would cost {amounts.percent(lost) if lost > 0 else 'none'} of the group’s predicted gain."

    def _instead(self, verdict: Verdict) -> Result | None:
        decision = decide(verdict, self.switch, self.table.blocks)
        trial = self._analyst.trial(self.table, decision)
        self.pending = trial is None and self._why.isChecked()
        return trial.result if trial else None

    def show_selected(self, selected: bool) -> None:
        restyle(self, "selected", selected)
        if selected and self._is_open_to_review:
            self._instead("stay")  # so that a rejection finds its answer ready

    def host(self, outcomes: Outcomes) -> None:
        self._box.addWidget(outcomes)
        for before, after in pairwise((self._reject, outcomes, *outcomes.controls)):
            QFrame.setTabOrder(before, after)

    def _emit(self, signal: str) -> None:
        self.setFocus()
        getattr(self, signal).emit(Decision("accept", self.switch))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.chosen.emit(self.switch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_A and self._accept.isVisible():
            self._accept.click()
        elif event.key() == Qt.Key.Key_R and self._reject.isVisible():
            self._reject.click()
        elif event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.left.emit(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            event.ignore()
