"""The Gantt chart above the gain curves, on one time axis."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QButtonGroup, QFrame, QSplitter

from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.gain_chart import GainChart
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.plan.comparison import Comparison
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets.layout import column, panel, row
from rehabgym_gui.ui.widgets.text import Line, button, label, restyle

_LONGEST_WITHOUT_ZOOM = 60
_HOW = "Drag a block or its ends to change it. Hatching is getting in or out."
_BY_HAND = "Double-click an empty place to add a block."
_MOVED = "Arrow: just moved. Dotted line: taken out. Red cross: rejected switch."
_ALL = "Each patient’s predicted gain. Click a patient to see it in points."


def _most_rows(table: Timetable) -> int:
    gym = table.gym
    return max(len(gym.patients), len(gym.robots)) + (gym.staff is not None)


def _hint(table: Timetable | None) -> str:
    if table is None or (table.gym.progress and table.gym.progress.recorded):
        return ""
    return _MOVED if table.current and table.plan.moved else _BY_HAND if table.gym.by_hand else _HOW


class Charts(QFrame):
    def __init__(self, selection: Selection, analyst: Analyst) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._selection = selection
        self.gantt, self.gains = Gantt(selection), GainChart(selection)
        self.gantt.margin_changed.connect(self.gains.plotItem.getAxis("left").setWidth)
        self._caption = Line(_ALL, "muted")
        self._views = QButtonGroup(self)
        for index, text in enumerate(("By patient", "By robot", "Compare")):
            self._views.addButton(choice := button(text), index)
            choice.setCheckable(True)
            choice.setChecked(not index)
        self._views.idClicked.connect(self._choose_view)
        self._feedback = Line(_HOW, "muted")
        self.comparison = Comparison(analyst)
        times = self.gantt.times
        self._zoom_in = button("+", lambda: times.zoom(closer=True), hint="Zoom in (Ctrl and the mouse wheel)")
        self._zoom_out = button("−", lambda: times.zoom(closer=False), hint="Zoom out (Ctrl and the mouse wheel)")
        self._zoom_in.setAccessibleName("Zoom in")
        self._zoom_out.setAccessibleName("Zoom out")
        times.changed.connect(self._show_zoom)
        zoom = self._zoom_out, self._zoom_in
        self.tools = row(*self._views.buttons(), label(), (self._feedback, 1), *zoom, spacing=4)
        self._upper = row((self.gantt, 1), self.gantt.scroller, spacing=0)
        self._lower = panel(column(self._caption, (self.gains, 1), spacing=2))
        self._split = QSplitter(Qt.Orientation.Vertical)
        self._split.setChildrenCollapsible(False)
        self._split.addWidget(panel(column((self._upper, 1), times.scroller, spacing=0)))
        self._split.addWidget(self._lower)
        self.setLayout(column(self.tools, (self._split, 1), (self.comparison, 1), margin=8, spacing=4))
        self.comparison.hide()
        self._rows = 0
        self.gantt.scroller.installEventFilter(self)
        selection.changed.connect(self._describe)

    def show_table(self, table: Timetable | None) -> None:
        self.gantt.show_table(table)
        self.gains.show_table(table)
        self.comparison.show_table(table)
        self.say("", False)
        self._describe()
        if table and (rows := _most_rows(table)) != self._rows:
            self._rows, share = rows, min(760, 360 + 40 * rows)
            self._split.setSizes([share, 1000 - share])

    def _show_zoom(self) -> None:
        times, table = self.gantt.times, self.gantt.table
        self.gains.show_part(times.part)
        for each, closer in ((self._zoom_in, True), (self._zoom_out, False)):
            each.setEnabled(times.can_zoom(closer=closer))
            each.setVisible(times.part is not None or bool(table and table.gym.minutes > _LONGEST_WITHOUT_ZOOM))

    def show_running(self, running: bool) -> None:
        """While a session runs, give all the room to the Gantt chart."""
        self._lower.setVisible(not running)
        self.gantt.show_in_full(running)
        if running and not self.comparison.isHidden():
            self._views.button(0).click()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The gain curves make way for the scroll bar too, so that the two time axes stay in line."""
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            scroller = self.gantt.scroller
            self._lower.setContentsMargins(0, 0, 0 if scroller.isHidden() else scroller.sizeHint().width(), 0)
        return False

    def _choose_view(self, index: int) -> None:
        self._split.setVisible(index < 2)
        self.comparison.setVisible(index == 2)
        self.gantt.show_by_robot(index == 1)
        self.say("", False)

    def say(self, text: str, refusal: bool) -> None:
        """Show a message about the current edit. Without one, show the usual hint."""
        self._feedback.setText(text or _hint(self.gantt.table) * self.comparison.isHidden())
        restyle(self._feedback, "role", "error" if refusal else "heading" if text else "muted")

    def _describe(self) -> None:
        table, patient = self.gantt.table, self._selection.patient
        if table and patient and patient in table.of_patient:
            skills = "  ·  ".join(map(table.scores_of, table.of_patient[patient])) or "no training"
            self._caption.setText(f"{table.gym.patient[patient].label}, predicted:  {skills}")
        else:
            self._caption.setText(_ALL)
