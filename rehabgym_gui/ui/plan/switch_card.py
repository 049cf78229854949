"""One suggested switch or handover: its reason and its worth, with Accept and Reject."""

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
from rehabgym_gui.ui.widgets.text import button, label, restyle, tip
from solver import Result
from solver.model.switches import Decision, Switch, Verdict, decide, ends_of

_LOST = "This much of the group’s predicted gain is lost"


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
        self.worth: float | None = None
        """The gain that is lost if the patient stays on. None if they cannot, or if it is not known."""
        self.pending = self.is_urgent = False
        self._title = label(role="heading", wrap=True)
        self._move, self._reason = label(wrap=True), label(role="muted", wrap=True)
        self._worth, self._state, self.countdown = (
            label(role="muted"),
            label("✓ Accepted", "good"),
            label(role="heading"),
        )
        self._accept = button("Accept", partial(self._emit, "accepted"), hint="Keep this in every later plan (A)")
        self._reject = button("Reject…", lambda: self.rejecting.emit(self), hint="Choose what happens instead (R)")
        self._release = button("Release", partial(self._emit, "released"), "quiet", "Take the acceptance back")
        actions = row(self._accept, self._reject, self._state, STRETCH, self._worth, self._release)
        self._box = column(
            self._title, row((self._move, 1), self.countdown), self._reason, actions, margin=8, spacing=3
        )
        self.setLayout(self._box)

    def show_switch(self, table: Timetable, switch: Switch) -> None:
        self.table, self.switch, gym = table, switch, table.gym
        accepted = switch in table.accepted
        self._title.setText(f"{gym.clock(switch.leave)}  {gym.patient[switch.patient].label}")
        self._move.setText(words.timed_move(gym, switch))
        self._reason.setText(reason(table, switch))
        self.is_urgent = unsafe_rule(gym.problem, ends_of(switch, table.blocks)[0]) is not None
        restyle(self._reason, "role", "error" if self.is_urgent else "muted")
        self.setAccessibleName(f"{self._title.text()}, {self._move.text()}")
        for widget in (self._accept, self._reject):
            widget.setVisible(not accepted)
            widget.setEnabled(table.current)
        self._worth.setVisible(not accepted)
        for other in (self._state, self._release):
            other.setVisible(accepted)
        self.show_worth()

    @property
    def minor(self) -> bool:
        """Whether the switch is worth little. A handover is never minor, because it gives someone their turn."""
        return self.worth is not None and not self.switch.successor and comparing.is_minor(self.table, self.worth)

    def show_worth(self) -> None:
        self.worth, self.pending = None, False
        text, hint = self._weigh() if self.table.current and self.switch not in self.table.accepted else ("", "")
        self._worth.setText("…" if self.pending else text)
        self._worth.setToolTip(tip(hint))

    def _weigh(self) -> tuple[str, str]:
        """Return the switch's worth and a tooltip. If staying on is not allowed, the switch is compared with a rest."""
        instead = self._instead("stay")
        must_leave = instead is not None and instead.status == "infeasible"
        if must_leave:
            instead = self._instead("rest")
        if instead is None or instead.status == "unknown":
            return "", ""
        if not instead.has_plan:
            return "Needed", "The rules allow neither staying on nor a rest. Reject… says more."
        if sacrifice := comparing.sacrifice(self.table, instead):
            text = "For a minimum" if comparing.lost_doses(self.table, instead) else "For the share"
            text = text if comparing.lasting_sacrifice(self.table, instead) else "For a weekly dose"
            return text, f"Without this {words.noun(self.switch)}: {sacrifice}"
        worth = self.table.total_gain - instead.total_gain
        fraction = -amounts.change(instead.total_gain, self.table.total_gain)
        text = f"Worth {amounts.percent(fraction)}" if fraction > 0 else "No gain"
        if must_leave:
            resting = "the next one rests" if self.switch.successor else "they rest"
            return f"{text} over rest", f"The patient cannot stay on. {_LOST} if {resting}. Reject… says more."
        self.worth = worth
        hint = f"{_LOST} if the patient stays on for as long as the rules allow. Reject… says more."
        return f"{text}, minor" if self.minor else text, hint

    def _instead(self, verdict: Verdict) -> Result | None:
        decision = decide(verdict, self.switch, self.table.blocks)
        trial = self._analyst.weighing(self.table, decision)
        self.pending = trial is None
        return trial.result if trial else None

    def show_selected(self, selected: bool) -> None:
        restyle(self, "selected", selected)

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
