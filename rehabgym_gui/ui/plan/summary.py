"""Shows what the plan achieves, how close to the best it is known to be, and the progress of planning."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from rehabgym_gui.clinic.reports import clashes, comparing, headline, losses, preference_words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.good_enough import is_good_enough
from rehabgym_gui.planning.loading import PREPARING
from rehabgym_gui.ui.plan.loss_note import LossNote
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label, say

_MOMENT = 300
"""For so many milliseconds of a re-plan the remarks stay as they are. Otherwise the charts would jump twice."""


class Summary(QWidget):
    def __init__(self, planner: Planner, analyst: Analyst) -> None:
        super().__init__()
        self._planner, self._analyst = planner, analyst
        self._table: Timetable | None = None
        self._headline, self._warning = label(role="headline", wrap=True), label(role="error", wrap=True)
        self._prices, self._quality, self._reviewed = label(wrap=True), label(), label(role="muted")
        for each in (self._quality, self._reviewed):
            each.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._freely = button(
            "Look for better", lambda: planner.plan(from_plan=True), hint="Take the best plan, whoever has to move"
        )
        self._fill = button("Fill the gaps", planner.plan, hint="Keep your blocks, and plan the rest around them")
        self._improve = button(
            "Improve", planner.improve, hint="Unpin your blocks, and look for a better plan from there"
        )
        self._include = button(
            "Let everyone train", planner.include_everyone, hint="Give each patient half of a visit, or all that fits"
        )
        self._idle = label(role="muted", wrap=True)
        self.losses = LossNote()
        self._progress = QProgressBar()
        self._progress.setAccessibleName("Planning progress")
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(120)
        self._headline.setMinimumHeight(self._freely.sizeHint().height() + 2)  # so that the chart does not jump
        self._clock, self._ticker = QElapsedTimer(), QTimer(self, interval=100)
        self._ticker.timeout.connect(self._tick)
        standing = column(self._quality, self._reviewed, spacing=0)
        top = row(
            (self._headline, 1),
            self._progress,
            self._freely,
            self._fill,
            self._improve,
            standing,
        )
        warning = row(self._include, (self._warning, 1))
        self.setLayout(column(top, warning, self._prices, self._idle, self.losses, spacing=2))
        planner.replanned.connect(self.losses.compare)
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._refresh()

    def _refresh(self) -> None:
        self._headline.setText(self._verdict(self._table))
        self._show_progress()
        self._show_standing()
        if not self._expects_a_plan:
            self._show_remarks()

    @property
    def _current(self) -> Timetable | None:
        return self._table if self._table and self._table.current else None

    @property
    def _expects_a_plan(self) -> bool:
        is_outdated = bool(self._table and self._table.outdated)
        return is_outdated and self._ticker.isActive() and self._clock.elapsed() < _MOMENT

    def _show_remarks(self) -> None:
        table, current, busy = self._table, self._current, self._planner.busy
        by_hand = bool(table and table.gym.by_hand)
        say(self._warning, table.warning() if table else "")
        self._include.setVisible(bool(current and current.can_include_everyone and not busy and not by_hand))
        self.losses.show_table(table)
        explain_breaks = self.losses.isHidden() and not busy and not by_hand
        idle = losses.idle_around_breaks(current) if current and explain_breaks else ""
        remarks = (current.without_room_for_the_share(), clashes.planned_around(current.gym), idle) if current else ()
        say(self._idle, " ".join(filter(None, remarks)))
        most_gain = self._analyst.most_gain(current) if current and current.gym.objective.kind != "total" else None
        fairness = (
            comparing.price_of_fairness(current, most_gain) if current and most_gain and most_gain.has_plan else ""
        )
        say(self._prices, f"{fairness} {self._price_of_preferences(current)}".strip())

    def _show_standing(self) -> None:
        """Say how near the best the plan is, and offer what could improve it."""
        table, current, busy = self._table, self._current, self._planner.busy
        by_hand = bool(table and table.gym.by_hand)
        is_over = bool(current and (current.gym.done or (current.gym.progress and current.gym.progress.recorded)))
        is_near = bool(
            current and not current.plan.proven and is_good_enough(current.plan.objective, current.plan.bound)
        )
        ending = ", so planning has stopped" if is_near and not busy else ""
        self._quality.setText(current.quality() + ending if current else "")
        self._reviewed.setText(table.reviewed() if table else "")
        self._freely.setVisible(bool(current and not (current.plan.proven or is_near or busy or by_hand or is_over)))
        for each in (self._fill, self._improve):
            each.setVisible(by_hand)

    def _show_progress(self) -> None:
        busy = self._planner.busy
        self._progress.setVisible(busy)
        self._progress.setMaximum(0 if self._planner.preparing else 100)
        if not busy or self._planner.preparing:
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._clock.start()
            self._ticker.start()
            self._progress.reset()

    def _price_of_preferences(self, table: Timetable | None) -> str:
        """During a run it is left out, since each minute would ask the solver anew."""
        if table is None or not table.gym.has_preferences or table.gym.by_hand or table.gym.progress:
            return ""
        without = self._analyst.without_preferences(table)
        return preference_words.price(table, without) if without and without.has_plan else ""

    def _verdict(self, table: Timetable | None) -> str:
        busy = self._planner.busy
        if busy and self._planner.preparing:
            return PREPARING
        if table is None:
            return "Planning…" if busy else "No plan yet"
        if table.outdated:
            return "Re-planning…" if busy else "This plan is out of date. Plan the session again."
        if table.unfinished:
            return f"Not a plan yet. {headline.training(table)} so far."
        comparable = table.switches and not table.gym.problem.now
        line = headline.headline(table, self._analyst.no_switching(table) if comparable else None)
        return f"{line} Still looking…" if busy else line

    def _tick(self) -> None:
        self._progress.setValue(min(100, round(self._clock.elapsed() / 10 / self._planner.time_limit)))
        if self._table and self._table.outdated and not self._expects_a_plan:
            self._show_remarks()
