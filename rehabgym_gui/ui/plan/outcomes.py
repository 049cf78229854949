"""The alternatives to a rejected switch, each with its cost."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import comparing, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.jobs import Trial
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import button, label, say
from solver.model.plan import by_patient
from solver.model.rules import Rule
from solver.model.switches import REJECTIONS, Decision, Switch, Verdict, decide


def _title(table: Timetable, decision: Decision) -> str:
    if decision.verdict != "stay":
        return words.rejection(table.gym, decision)
    stays = f"{table.gym.patient[decision.switch.patient].label} stays" if decision.switch.successor else "Stay"
    return f"{stays} on for as long as the rules allow"


def _detail(table: Timetable, trial: Trial | None) -> str:
    if trial is None:
        return "Working it out…"
    if not trial.result.has_plan:
        return "Not possible" if trial.result.status == "infeasible" else "Cost not known yet"
    decision = trial.decisions[0]
    consequence = comparing.consequence(table, decision.switch, trial.result)
    if decision.verdict != "stay":
        return consequence
    own = by_patient(trial.result.blocks)[decision.switch.patient]
    stay = next(block for block in own if block.robot == decision.switch.source and block.end > decision.switch.leave)
    return f"Until {table.gym.clock(stay.end)}. {consequence}"


class Outcomes(QWidget):
    """Enter takes the first outcome that is possible, waiting for the solver if need be."""

    taken = Signal(object, object, object)
    """Sends the decision, the result of its trial or None, and the rules that must be released for it."""
    jump_asked = Signal(object)

    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._analyst = analyst
        self.about: tuple[Timetable, Switch] | None = None
        self._waiting: Callable[[], None] | None = None
        """The therapist's choice, which is called again when the solver's answer arrives."""
        self.choices = {verdict: Choice("", "", partial(self._take, verdict), wrap=True) for verdict in REJECTIONS}
        self._blockers = {verdict: label(role="error", wrap=True) for verdict in REJECTIONS}
        self._remedies = {verdict: button("", partial(self._unblock, verdict)) for verdict in REJECTIONS}
        self.controls = [each[verdict] for verdict in REJECTIONS for each in (self.choices, self._remedies)]
        parts = (each[verdict] for verdict in REJECTIONS for each in (self.choices, self._blockers, self._remedies))
        self.setLayout(
            column(label("Instead (Enter takes the first possible):", "muted", wrap=True), *parts, spacing=4)
        )
        self.hide()
        analyst.changed.connect(self._refresh)

    def open(self, table: Timetable, switch: Switch) -> None:
        self.about, self._waiting = (table, switch), None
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
        self.about, self._waiting = None, None
        self.hide()

    @property
    def _verdicts(self) -> tuple[Verdict, ...]:
        """A switch between two skills of one robot cannot be met by keeping the patient off that robot."""
        switch = self.about[1] if self.about else None
        stays_on_robot = switch is not None and not switch.successor and switch.source == switch.target
        return tuple(each for each in REJECTIONS if each != "avoid" or not stays_on_robot)

    def _decision(self, verdict: Verdict) -> Decision:
        assert self.about
        table, switch = self.about
        return decide(verdict, switch, table.blocks)

    def _trial(self, verdict: Verdict, release: tuple[Rule, ...] = ()) -> Trial | None:
        assert self.about
        return self._analyst.trial(self.about[0], self._decision(verdict), release=release, urgent=True)

    def _blocking_rules(self, verdict: Verdict) -> list[Rule]:
        trial = self._trial(verdict)
        return [rule for rule in trial.result.clash if rule.decision not in trial.decisions] if trial else []

    def _sacrifice(self, trial: Trial | None) -> str:
        assert self.about
        return comparing.sacrifice(self.about[0], trial.result) if trial and trial.result.has_plan else ""

    def _refresh(self) -> None:
        if self.about:
            for verdict in reversed(REJECTIONS):  # the last one asked is worked out first
                self._show_outcome(self.about[0], verdict)
            if self._waiting:
                self._waiting()

    def _show_outcome(self, table: Timetable, verdict: Verdict) -> None:
        trial, rules = self._trial(verdict), self._blocking_rules(verdict) if verdict in self._verdicts else []
        impossible = trial is not None and trial.result.status == "infeasible"
        self.choices[verdict].set_texts(_title(table, self._decision(verdict)), _detail(table, trial))
        self.choices[verdict].setEnabled(not impossible)
        self.choices[verdict].setVisible(verdict in self._verdicts)
        why = " ".join(words.obstacle(table.gym, rule) + "." for rule in rules[:3]) + (" …" if len(rules) > 3 else "")
        if impossible and not rules and self._decision(verdict).switch.leave < table.gym.problem.now:
            why = "That block has already ended."
        say(self._blockers[verdict], self._sacrifice(trial) or why)
        self._remedies[verdict].setText("Undo" if any(map(verdicts.can_release, rules)) else "Show it")
        self._remedies[verdict].setVisible(bool(rules))

    def _take_first(self) -> None:
        """Take the first possible outcome.

        One that leaves a weekly dose to other days is taken only as a last resort.
        """
        self._waiting, last_resorts = None, []
        for verdict in self._verdicts:
            trial = self._trial(verdict)
            if trial is None:
                self._waiting = self._take_first
                return
            if trial.result.status != "infeasible" and not self._sacrifice(trial):
                self._take(verdict)
                return
            if self.about and trial.result.has_plan and not comparing.lasting_sacrifice(self.about[0], trial.result):
                last_resorts.append(verdict)
        if last_resorts:
            self._take(last_resorts[0])

    def _take(self, verdict: Verdict, release: tuple[Rule, ...] = ()) -> None:
        """Take an outcome. Staying on must wait for its trial, which finds how long the patient can stay."""
        trial = self._trial(verdict, release)
        if trial is None and verdict == "stay":
            self._waiting = partial(self._take, verdict, release)
            return
        was_waiting, self._waiting = self._waiting is not None, None
        if was_waiting and trial and not release and (trial.result.status == "infeasible" or self._sacrifice(trial)):
            return  # chosen before the objection could be read
        decision = trial.decisions[0] if trial else self._decision(verdict)
        self.dismiss()
        self.taken.emit(decision, trial.result if trial and trial.result.has_plan else None, release)

    def _unblock(self, verdict: Verdict) -> None:
        rules = self._blocking_rules(verdict)
        if releasable := tuple(filter(verdicts.can_release, rules)):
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
