"""The Plan screen."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.charts import Charts
from rehabgym_gui.ui.plan.clash_panel import ClashPanel
from rehabgym_gui.ui.plan.editor import Editor
from rehabgym_gui.ui.plan.remarks import Remarks
from rehabgym_gui.ui.plan.summary import Summary
from rehabgym_gui.ui.plan.switch_list import SwitchList
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets.layout import column, panel
from rehabgym_gui.ui.widgets.text import button, label

_HINT = "Press “Plan session” (F5) to get a plan, or choose Plan → Build a plan by hand."


class PlanScreen(QWidget):
    jump_asked = Signal(object)

    def __init__(self, document: Document, planner: Planner, analyst: Analyst) -> None:
        super().__init__()
        self._document, self._planner = document, planner
        self.selection = Selection(self)
        self.summary, self.clash = Summary(planner, analyst), ClashPanel()
        self.remarks = Remarks(planner, analyst)
        self.charts = Charts(self.selection, analyst)
        self.editor = Editor(document, planner, self.charts.gantt)
        self.editor.said.connect(self.charts.say)
        edit = button("Edit", hint="Add, change, pin or delete a block, or swap two patients")
        edit.setMenu(self.editor.menu)
        self.charts.tools.addWidget(edit)
        self.switches = SwitchList(document, planner, analyst, self.selection)
        self._hint = label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._review = QSplitter()
        self._review.setChildrenCollapsible(False)
        self._review.addWidget(panel(column(self.remarks, (self.charts, 1), spacing=4)))
        self._review.addWidget(self.switches)
        self._review.setHandleWidth(10)
        self._review.setSizes([2700, 1000])
        self._pages = QStackedWidget()
        self._pages.addWidget(self._hint)
        self._pages.addWidget(self._review)
        self.setLayout(column(self.summary, self.clash, (self._pages, 1), margin=10))
        self.clash.release_asked.connect(self.switches.release)
        self.clash.jump_asked.connect(self.jump_asked)
        self.switches.jump_asked.connect(self.jump_asked)
        document.changed.connect(self._show_plan)
        document.opened.connect(self.selection.select)
        document.opened.connect(self.remarks.losses.forget)
        planner.changed.connect(self._show_planning)
        self._show_plan()

    def show_large(self, large: bool) -> None:
        """While a session runs, hide the gain curves and use letters that can be read from across the room."""
        self.charts.show_running(large)
        self.switches.show_large(large)

    def _show_plan(self) -> None:
        table = Timetable.of(self._document.gym)
        self.charts.show_table(table)
        self.selection.follow(table)
        self.switches.show_table(table)
        self.editor.refresh()
        self._pages.setCurrentWidget(self._review if table else self._hint)
        self._show_planning()

    def _show_planning(self) -> None:
        gym, failure = self._document.gym, self._planner.failure
        self.summary.show_table(self.charts.gantt.table)
        self.remarks.show_table(self.charts.gantt.table)
        self.clash.show_failure(gym, failure)
        self._hint.setText("" if self._planner.busy or failure else gym.missing or _HINT)
