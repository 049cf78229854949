"""Shows what the plan achieves, how close to the best it is known to be, and the progress of planning."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from rehabgym_gui.clinic.reports import headline
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.good_enough import is_good_enough
from rehabgym_gui.planning.loading import PREPARING
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label


class Summary(QWidget):
    def __init__(self, planner: Planner, analyst: Analyst) -> None:
        super().__init__()
        self._planner, self._analyst = planner, analyst
        self._table: Timetable | None = None
        self._headline = label(role="headline", wrap=True)
        self._quality, self._reviewed = label(), label(role="muted")
        for each in (self._quality, self._reviewed):
            each.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._freely = button(
            "Look for better", lambda: planner.plan(from_plan=True), hint="Take the best plan, whoever has to move"
        )
        self._fill = button("Fill the gaps", planner.plan, hint="Keep your blocks, and plan the rest around them")
        self._improve = button(
            "Improve", planner.improve, hint="Unpin your blocks, and look for a better plan from there"
        )
        self._progress = QProgressBar()
        self._progress.setAccessibleName("Planning progress")
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(120)
        self._headline.setMinimumHeight(self._freely.sizeHint().height() + 2)  # so that the chart does not jump
        self._clock, self._ticker = QElapsedTimer(), QTimer(self, interval=100)
        self._ticker.timeout.connect(self._tick)
        standing = column(self._quality, self._reviewed, spacing=0)
        self.setLayout(row((self._headline, 1), self._progress, self._freely, self._fill, self._improve, standing))
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._refresh()

    def _refresh(self) -> None:
        self._headline.setText(self._verdict(self._table))
        self._show_progress()
        self._show_standing()

    def _show_standing(self) -> None:
        """Say how near the best the plan is, and offer what could improve it."""
        table, busy = self._table, self._planner.busy
        current = table if table and table.current else None
        by_hand = bool(table and table.gym.by_hand)
        is_over = bool(current and (current.gym.done or current.gym.problem.now >= current.gym.steps))
        is_near = bool(
            current and not current.plan.proven and is_good_enough(current.plan.objective, current.plan.bound)
        )
        done = "Planning is done. " if is_near and not busy else ""
        self._quality.setText(done + current.quality() if current else "")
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
