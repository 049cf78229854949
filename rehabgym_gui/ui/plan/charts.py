"""The Gantt chart above the gain curves, on one time axis."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QButtonGroup, QFrame, QSplitter

from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.charts.gain_chart import GainChart
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.selection import Selection
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import Line, button

_ALL = "Predicted gain per patient, in percent of each scale. Select a patient for their skills."


class Charts(QFrame):
    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._selection = selection
        self.gantt, self.gains = Gantt(selection), GainChart(selection)
        self._caption = Line(_ALL, "muted")
        self._views = QButtonGroup(self)
        for index, text in enumerate(("By patient", "By robot")):
            self._views.addButton(choice := button(text), index)
            choice.setCheckable(True)
            choice.setChecked(not index)
        self._views.idClicked.connect(self._choose_view)
        self.tools = row(*self._views.buttons(), STRETCH, spacing=4)
        self.upper = column(self.tools, (row((self.gantt, 1), self.gantt.scroller, spacing=0), 1), spacing=4)
        self._lower = panel(column(self._caption, (self.gains, 1), spacing=2))
        self._split = QSplitter(Qt.Orientation.Vertical)
        self._split.setChildrenCollapsible(False)
        self._split.addWidget(panel(self.upper))
        self._split.addWidget(self._lower)
        self.setLayout(column(self._split, margin=8))
        self._rows = 0
        self.gantt.scroller.installEventFilter(self)
        selection.changed.connect(self._describe)

    def show_table(self, table: Timetable | None) -> None:
        self.gantt.show_table(table)
        self.gains.show_table(table)
        self._describe()
        if table and (rows := max(len(table.gym.patients), len(table.gym.robots))) != self._rows:
            self._rows, share = rows, min(760, 360 + 40 * rows)
            self._split.setSizes([share, 1000 - share])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The gain curves make way for the scroll bar too, so that the two time axes stay in line."""
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            scroller = self.gantt.scroller
            self._lower.setContentsMargins(0, 0, 0 if scroller.isHidden() else scroller.sizeHint().width(), 0)
        return False

    def _choose_view(self, index: int) -> None:
        self.gantt.show_by_robot(bool(index))

    def _describe(self) -> None:
        table, patient = self.gantt.table, self._selection.patient
        if table and patient and patient in table.of_patient:
            skills = "  ·  ".join(map(table.scores_of, table.of_patient[patient])) or "no training"
            self._caption.setText(f"{table.gym.patient[patient].label}, predicted:  {skills}")
        else:
            self._caption.setText(_ALL)
