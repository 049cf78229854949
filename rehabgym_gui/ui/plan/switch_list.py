"""The suggested switches and handovers, and below them what the therapist has rejected or pinned."""

from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.edits import preference_edits, verdicts
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.bottleneck_note import BottleneckNote
from rehabgym_gui.ui.plan.decision_list import DecisionList
from rehabgym_gui.ui.plan.outcomes import Outcomes
from rehabgym_gui.ui.plan.switch_card import SwitchCard
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row, scrolling
from rehabgym_gui.ui.widgets.text import Line, button, label, say
from solver import Result
from solver.model.rules import Rule
from solver.model.switches import Decision, Switch, decide

PAGE = 25
"""The number of cards on one page. The largest gyms have a thousand switches."""
_NOTHING_AHEAD = "No switches ahead."


class SwitchList(QWidget):
    jump_asked = Signal(object)
    rejected = Signal(object)

    def __init__(self, document: Document, planner: Planner, analyst: Analyst, selection: Selection) -> None:
        super().__init__()
        self._document, self._planner, self._analyst, self._selection = document, planner, analyst, selection
        self._table: Timetable | None = None
        self._pool: list[SwitchCard] = []
        self.cards: list[SwitchCard] = []
        self._first = 0
        self._earlier, self._later = (button("", partial(self._turn_page, step), "quiet") for step in (-1, 1))
        self.outcomes = Outcomes(analyst)
        self.outcomes.setParent(self)
        self._accept_all = button("Accept all", self._accept_rest)
        self._empty, self._others = label(role="muted", wrap=True), DecisionList()
        self._stack = column(spacing=6)
        page = self._empty, self._earlier, self._stack, self._later
        self._scroll = scrolling(column(*page, self._others, STRETCH, spacing=6))
        top = row((Line("Switches", "heading"), 1), self._accept_all)
        self._bottleneck = BottleneckNote(analyst)
        self.setLayout(column(top, self._scroll, self._bottleneck, spacing=6))
        self.setAccessibleName("Switches")
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 42)
        selection.changed.connect(self._follow_selection)
        analyst.changed.connect(self._show_figures)
        self._scroll.verticalScrollBar().rangeChanged.connect(self._keep_outcomes_in_view)
        self._others.release_asked.connect(self.release)
        self.outcomes.taken.connect(self._reject)
        self.outcomes.jump_asked.connect(self.jump_asked)

    @property
    def _switches(self) -> tuple[Switch, ...]:
        return self._table.upcoming if self._table else ()

    def show_large(self, large: bool) -> None:
        self._scroll.setStyleSheet('SwitchCard > QLabel[role="heading"] { font-size: 13pt; }' * large)
        self._scroll.verticalScrollBar().setValue(0)  # the cards change height, and the next one due is the first

    def show_table(self, table: Timetable | None) -> None:
        self._table, about = table, self.outcomes.about
        if about and not (table and table.current and table.plan.fingerprint == about[0].plan.fingerprint):
            self.outcomes.dismiss()
        self._accept_all.setEnabled(bool(table and table.current and table.unreviewed))
        say(self._empty, _NOTHING_AHEAD if table and not self._switches else "")
        self._show_page(min(self._first, len(self._switches) - 1))
        self._bottleneck.show_table(table)
        self._others.show_gym(self._document.gym, set(self._switches))
        self._follow_selection()

    def _show_page(self, with_index: int) -> None:
        """Cards are reused, since building widgets would stall the window at each re-plan."""
        table, self._first = self._table, max(with_index, 0) // PAGE * PAGE
        switches = self._switches[self._first : self._first + PAGE]
        while table and len(self._pool) < len(switches):
            self._pool.append(card := SwitchCard(self._analyst, table, switches[len(self._pool)]))
            card.chosen.connect(self._choose)
            card.accepted.connect(self._accept)
            card.released.connect(self._release_decision)
            card.rejecting.connect(self._offer_outcomes)
            card.left.connect(self.focus_next)
            self._stack.addWidget(card)
        self.cards = self._pool[: len(switches)]
        for index, card in enumerate(self._pool):
            card.setVisible(index < len(switches))
            if table and index < len(switches):
                card.show_switch(table, switches[index])
        host = self.outcomes.parentWidget()
        if self.outcomes.about and not (isinstance(host, SwitchCard) and host.switch == self.outcomes.about[1]):
            self.outcomes.dismiss()
        later = len(self._switches) - self._first - len(switches)
        for turner, count, word in ((self._earlier, self._first, "earlier"), (self._later, later, "later")):
            turner.setText(f"{count} {word}…")
            turner.setVisible(count > 0)

    def _turn_page(self, step: int) -> None:
        self._focus(self._first + (PAGE if step > 0 else -1))

    def _show_figures(self) -> None:
        for card in self.cards:
            if card.pending:
                card.show_figures()

    def release(self, rule: Rule) -> None:
        self._planner.override("Drop a decision", verdicts.release(self._document.gym, [rule]))

    def _release_decision(self, decision: Decision) -> None:
        self.release(Rule("decision", decision.switch.patient, decision=decision))

    def _accept(self, decision: Decision) -> None:
        table = self._table
        staying = self._analyst.trial(table, decide("stay", decision.switch, table.blocks)) if table else None
        accepted = preference_edits.review(self._document.gym, decision, staying.result if staying else None)
        self._planner.override("Accept switch", accepted)

    def _accept_rest(self) -> None:
        decisions = [Decision("accept", switch) for switch in self._switches]
        self._planner.override("Accept all", preference_edits.accept_all(self._document.gym, decisions))

    def _offer_outcomes(self, card: SwitchCard) -> None:
        if self.outcomes.about and self.outcomes.about[1] == card.switch:
            self.outcomes.dismiss()
            return
        self._planner.stop()  # the outcomes need the solver, and a new plan would take this card away
        card.host(self.outcomes)
        self.outcomes.open(card.table, card.switch)
        self._choose(card.switch)
        QTimer.singleShot(30, self, self._follow_selection)  # once the card has grown

    def _keep_outcomes_in_view(self) -> None:
        """Scroll to the open outcomes again, since they grow as their costs arrive."""
        if self.outcomes.about:
            QTimer.singleShot(0, self, self._follow_selection)

    def _reject(self, decision: Decision, trial: Result | None, release: tuple[Rule, ...]) -> None:
        gym = verdicts.release(self._document.gym, release) if release else self._document.gym
        self._planner.override("Reject switch", preference_edits.review(gym, decision, trial), trial)
        self.rejected.emit(decision)

    def _choose(self, switch: Switch) -> None:
        self._selection.select(switch.patient, None, switch)

    def _selected_index(self) -> int:
        return self._switches.index(self._selection.switch) if self._selection.switch in self._switches else -1

    def _follow_selection(self) -> None:
        if (index := self._selected_index()) >= 0 and not 0 <= index - self._first < PAGE:
            self._show_page(index)
        for card in self.cards:
            card.show_selected(card.switch == self._selection.switch)
            if card.switch == self._selection.switch:
                self._scroll.ensureWidgetVisible(card, 0, 0)

    def focus_next(self, step: int = 1) -> None:
        if self.cards:
            self._focus(min(max(self._selected_index() + step, 0), len(self._switches) - 1))

    def _focus(self, index: int) -> None:
        self._choose(self._switches[index])
        self.cards[index - self._first].setFocus()
