"""Warnings and remarks about the plan. They stand above the chart alone, so that they never move a card's buttons."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.reports import clashes, comparing, losses, preference_words, supervision
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.loss_note import LossNote
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label, say

_MOMENT_MS = 300
"""For so long into a re-plan the remarks stay as they are. Otherwise the charts would jump twice."""


class Remarks(QWidget):
    def __init__(self, planner: Planner, analyst: Analyst) -> None:
        super().__init__()
        self._planner, self._analyst = planner, analyst
        self._table: Timetable | None = None
        self._warning, self._prices = label(role="error", wrap=True), label(wrap=True)
        self._include = button(
            "Let everyone train", planner.include_everyone, hint="Give each patient half of a visit, or all that fits"
        )
        self._reasons, self.losses = label(role="muted", wrap=True), LossNote()
        warning = row(self._include, (self._warning, 1))
        self.setLayout(column(warning, self._prices, self._reasons, self.losses, spacing=2))
        self._after_a_moment = QTimer(self, singleShot=True, interval=_MOMENT_MS)
        self._after_a_moment.timeout.connect(self._show)
        planner.replanned.connect(self.losses.compare)
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._refresh()

    def _refresh(self) -> None:
        if not (self._planner.busy and self._table and self._table.outdated):
            self._show()
        elif not self._after_a_moment.isActive():
            self._after_a_moment.start()

    def _show(self) -> None:
        self._after_a_moment.stop()
        table = self._table
        current = table if table and table.current else None
        is_settled = not self._planner.busy and not (table and table.gym.by_hand)
        say(self._warning, table.warning() if table else "")
        self._include.setVisible(bool(current and current.can_include_everyone and is_settled))
        self.losses.show_table(table)
        say(self._reasons, _reasons(current, with_breaks=is_settled and self.losses.isHidden()) if current else "")
        prices = (self._price_of_the_aim(current), self._price_of_preferences(current)) if current else ()
        say(self._prices, " ".join(filter(None, prices)))

    def _price_of_the_aim(self, table: Timetable) -> str:
        most_gain = self._analyst.most_gain(table) if table.gym.objective.kind != "total" else None
        return comparing.price_of_fairness(table, most_gain) if most_gain and most_gain.has_plan else ""

    def _price_of_preferences(self, table: Timetable) -> str:
        """During a run it is left out, since each minute would ask the solver anew."""
        if not table.gym.has_preferences or table.gym.by_hand or table.gym.progress:
            return ""
        without = self._analyst.without_preferences(table)
        return preference_words.price(table, without) if without and without.has_plan else ""


def _reasons(table: Timetable, *, with_breaks: bool) -> str:
    """Say what holds the plan back, where the chart does not show it."""
    idle = losses.idle_around_breaks(table) if with_breaks else ""
    beside = "" if table.gym.progress else supervision.attended(table.gym, table.blocks)  # in a run, the tiles say it
    remarks = table.without_room_for_the_share(), beside, clashes.planned_around(table.gym), idle
    return " ".join(filter(None, remarks))
