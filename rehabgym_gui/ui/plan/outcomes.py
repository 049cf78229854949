"""What a rejection can mean, each with its cost."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic import comparing, review, words
from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.analyst import Analyst
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import button, label, say
from solver import Result
from solver.rules import Rule
from solver.switches import REJECTIONS, Decision, Switch, Verdict, decide


class Outcomes(QWidget):
    """Enter takes the first outcome that is possible, waiting for the solver if need be."""

    taken = Signal(object, object, object)
    """The decision, its trial or None, and the rules to release for it."""
    jump_asked = Signal(object)

    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._analyst = analyst
        self.about: tuple[Timetable, Switch] | None = None
        self._waiting = False
        self.choices = {verdict: Choice("", "", partial(self._take, verdict), wrap=True) for verdict in REJECTIONS}
        self._blockers = {verdict: label(role="error", wrap=True) for verdict in REJECTIONS}
        self._ways_on = {verdict: button("", partial(self._unblock, verdict)) for verdict in REJECTIONS}
        self.controls = [each[verdict] for verdict in REJECTIONS for each in (self.choices, self._ways_on)]
        parts = (each[verdict] for verdict in REJECTIONS for each in (self.choices, self._blockers, self._ways_on))
        self.setLayout(
            column(label("Instead (Enter takes the first possible):", "muted", wrap=True), *parts, spacing=4)
        )
        self.hide()
        analyst.changed.connect(self._refresh)

    def open(self, table: Timetable, switch: Switch) -> None:
        self.about, self._waiting = (table, switch), False
        self._refresh()
        self.show()
        self.setFocus()

    def dismiss(self) -> None:
        if (
            self.about
            and self.window().focusWidget() in (self, *self.findChildren(QWidget))
            and (card := self.parentWidget())
        ):
            card.setFocus()
        self.about, self._waiting = None, False
        self.hide()

    def _trial(self, verdict: Verdict) -> tuple[Decision, Result | None]:
        assert self.about
        table, switch = self.about
        decision = decide(verdict, switch, table.blocks)
        return decision, self._analyst.trial(table, decision, urgent=True)

    def _in_the_way(self, verdict: Verdict) -> list[Rule]:
        decision, trial = self._trial(verdict)
        return [rule for rule in trial.clash if rule.decision != decision] if trial else []

    def _lost_doses(self, trial: Result | None) -> list[Rule]:
        return comparing.lost_doses(self.about[0], trial) if self.about and trial and trial.has_plan else []

    def _refresh(self) -> None:
        if not self.about:
            return
        table, switch = self.about
        for verdict in reversed(REJECTIONS):  # the last one asked is worked out first
            (decision, trial), rules = self._trial(verdict), self._in_the_way(verdict)
            impossible = bool(trial and trial.status == "infeasible")
            detail = "Working it out…" if trial is None else "Not possible" if impossible else "Cost not known yet"
            if trial and trial.has_plan:
                detail = comparing.consequence(table, switch.patient, trial)
            self.choices[verdict].set_texts(words.outcome(table.gym, decision), detail)
            self.choices[verdict].setEnabled(not impossible)
            why = " ".join(words.rule(table.gym, rule) + "." for rule in rules[:3]) + " …" * (len(rules) > 3)
            if lost := self._lost_doses(trial):
                why = f"This misses a minimum: {words.rule(table.gym, lost[0])}."
            say(self._blockers[verdict], why or "That block has already ended." * impossible)
            self._ways_on[verdict].setText("Release" if any(map(review.can_release, rules)) else "Go to it")
            self._ways_on[verdict].setVisible(bool(rules))
        if self._waiting:
            self._take_first()

    def _take_first(self) -> None:
        for verdict in REJECTIONS:
            trial = self._trial(verdict)[1]
            self._waiting = trial is None
            if trial is None or (trial.status != "infeasible" and not self._lost_doses(trial)):
                if trial:
                    self._take(verdict)
                return

    def _take(self, verdict: Verdict, release: tuple[Rule, ...] = ()) -> None:
        decision, trial = self._trial(verdict)
        self.dismiss()
        self.taken.emit(decision, trial if trial and trial.has_plan else None, release)

    def _unblock(self, verdict: Verdict) -> None:
        rules = self._in_the_way(verdict)
        if releasable := tuple(filter(review.can_release, rules)):
            self._take(verdict, releasable[:1])
        else:
            self.jump_asked.emit(rules[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._take_first()
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.focusNextPrevChild(event.key() == Qt.Key.Key_Down)
        else:
            event.ignore()
