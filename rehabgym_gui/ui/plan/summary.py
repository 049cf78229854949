"""What the plan is worth and how sure that is, and the progress of planning."""

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.planner import Planner
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import Line, label, say


class Summary(QWidget):
    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self._planner = planner
        self.headline, self.detail = Line(role="headline"), label(role="error", wrap=True)
        self.reviewed = label(role="muted")
        self._progress = QProgressBar()
        self._progress.setAccessibleName("Planning progress")
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(140)
        self._clock, self._ticker = QElapsedTimer(), QTimer(self, interval=100)
        self._ticker.timeout.connect(self._tick)
        self.top = row((self.headline, 1), self._progress, self.reviewed)
        self.setLayout(column(self.top, self.detail, spacing=2))

    def show_table(self, table: Timetable | None) -> None:
        busy = self._planner.busy
        if table is None:
            headline = "Planning…" if busy else "No plan yet"
        elif table.outdated:
            headline = "Re-planning…" if busy else "Outdated: the gym has changed since this plan was made"
        else:
            headline = f"{table.quality()}. Predicted gain {table.total_gain:.1f}.{' Still looking…' if busy else ''}"
        self.headline.setText(headline)
        say(self.detail, table.left_out() if table else "")
        self.reviewed.setText(table.reviewed() if table else "")
        self._progress.setVisible(busy)
        if not busy:
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._clock.start()
            self._ticker.start()
            self._tick()

    def _tick(self) -> None:
        self._progress.setValue(min(100, round(self._clock.elapsed() / 10 / self._planner.time_limit)))
