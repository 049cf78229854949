"""The Plan screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.plan.charts import Charts
from rehabgym_gui.ui.plan.clash_panel import ClashPanel
from rehabgym_gui.ui.plan.summary import Summary
from rehabgym_gui.ui.plan.switch_list import SwitchList
from rehabgym_gui.ui.planner import Planner
from rehabgym_gui.ui.selection import Selection
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import label


class PlanScreen(QWidget):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__()
        self._document, self._planner = document, planner
        self.selection = Selection(self)
        self.summary, self.clash = Summary(planner), ClashPanel()
        self.charts = Charts(self.selection)
        self.switches = SwitchList(document, planner, self.selection)
        self._hint = label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._review = QSplitter()
        self._review.setChildrenCollapsible(False)
        self._review.addWidget(self.charts)
        self._review.addWidget(self.switches)
        self._review.setHandleWidth(10)
        self._review.setSizes([2700, 1000])
        self._pages = QStackedWidget()
        self._pages.addWidget(self._hint)
        self._pages.addWidget(self._review)
        self.setLayout(column(self.summary, self.clash, (self._pages, 1), margin=10))
        self.clash.release_asked.connect(self.switches.release)
        document.changed.connect(self._refresh)
        planner.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        gym = self._document.gym
        table = Timetable.of(gym)
        self.charts.show_table(table)
        self.selection.follow(table)
        self.switches.show_table(table)
        self.summary.show_table(table)
        self.clash.show_failure(gym, self._planner.failure)
        self._hint.setText("" if self._planner.busy else gym.missing or "Press “Plan session” (F5) to get a plan.")
        self._pages.setCurrentWidget(self._review if table else self._hint)
