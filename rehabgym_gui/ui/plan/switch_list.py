"""The suggested switches, and below them what the therapist has rejected or pinned."""

from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic import review, words
from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.plan.switch_card import SwitchCard
from rehabgym_gui.ui.planner import Planner
from rehabgym_gui.ui.selection import Selection
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, column, panel, row, scrolling
from rehabgym_gui.ui.widgets.text import button, label, say
from solver.rules import Rule
from solver.switches import Decision, Switch


class SwitchList(QWidget):
    def __init__(self, document: Document, planner: Planner, selection: Selection) -> None:
        super().__init__()
        self._document, self._planner, self._selection = document, planner, selection
        self._table: Timetable | None = None
        self._pool: list[SwitchCard] = []
        self._listed: list[tuple[Rule, str]] = []
        self.cards: list[SwitchCard] = []
        self._accept_all = button("Accept all", self._accept_rest)
        self._empty = label(role="muted", wrap=True)
        self._stack, self._overrides = column(spacing=6), column(spacing=6)
        self._scroll = scrolling(column(self._empty, self._stack, self._overrides, STRETCH, spacing=6))
        self.setLayout(column(row(label("Suggested switches", "heading"), STRETCH, self._accept_all), self._scroll))
        self.setAccessibleName("Suggested switches")
        selection.changed.connect(self._follow_selection)

    def show_table(self, table: Timetable | None) -> None:
        """Cards are reused, since building widgets would stall the window at each re-plan."""
        self._table, switches = table, table.switches if table else ()
        while table and len(self._pool) < len(switches):
            self._pool.append(card := SwitchCard(table, switches[len(self._pool)]))
            card.chosen.connect(self._choose)
            card.decided.connect(self._decide)
            card.released.connect(self._release_decision)
            self._stack.addWidget(card)
        self.cards = self._pool[: len(switches)]
        for index, card in enumerate(self._pool):
            card.setVisible(index < len(switches))
            if table and index < len(switches):
                card.show_switch(table, switches[index])
        self._accept_all.setEnabled(bool(table and not table.outdated and table.unreviewed))
        say(self._empty, "No switches: nobody changes robot in this plan." if table and not switches else "")
        self._show_overrides(switches)
        self._follow_selection()

    def _show_overrides(self, on_cards: tuple[Switch, ...]) -> None:
        gym = self._document.gym
        rules = [
            r
            for r in review.overrides(gym)
            if not r.decision or r.decision.rejects or r.decision.switch not in on_cards
        ]
        listed = [(rule, words.rule(gym, rule) + ".") for rule in rules]
        if listed != self._listed:
            self._listed = listed
            clear(self._overrides)
            if listed:
                self._overrides.addWidget(label("Your other decisions", "heading"))
            for rule, text in listed:
                release = button("Release", partial(self.release, rule), "quiet", "Take this decision back")
                self._overrides.addWidget(panel(row((label(text, wrap=True), 1), release, margin=8), "card"))

    def release(self, rule: Rule) -> None:
        self._planner.override("Release decision", review.release(self._document.gym, [rule]))

    def _release_decision(self, decision: Decision) -> None:
        self.release(Rule("decision", decision.switch.patient, decision=decision))

    def _decide(self, decision: Decision) -> None:
        text = "Reject switch" if decision.rejects else "Accept switch"
        self._planner.override(text, review.decide(self._document.gym, [decision]))

    def _accept_rest(self) -> None:
        if self._table:
            decisions = [Decision("accept", switch) for switch in self._table.unreviewed]
            self._planner.override("Accept all switches", review.decide(self._document.gym, decisions))

    def _choose(self, switch: Switch) -> None:
        self._selection.select(switch.patient, None, switch)

    def _follow_selection(self) -> None:
        for card in self.cards:
            card.show_selected(card.switch == self._selection.switch)
            if card.switch == self._selection.switch:
                self._scroll.ensureWidgetVisible(card, 0, 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()
