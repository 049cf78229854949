"""The screens of an open gym, under their header."""

from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QWidget

from rehabgym_gui.clinic import editing, typed
from rehabgym_gui.ui import settings
from rehabgym_gui.ui.analyst import Analyst
from rehabgym_gui.ui.desk import Desk
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.header import Header
from rehabgym_gui.ui.patients.screen import PatientsScreen
from rehabgym_gui.ui.plan.screen import PlanScreen
from rehabgym_gui.ui.planner import Planner
from rehabgym_gui.ui.setup.screen import SetupScreen
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import column
from solver.rules import Rule


class Workspace(QWidget):
    def __init__(self, document: Document, planner: Planner, analyst: Analyst, desk: Desk) -> None:
        super().__init__()
        self._document, self._planner = document, planner
        self.setup, self.review = SetupScreen(document), PlanScreen(document, planner, analyst)
        self.patients = PatientsScreen(desk.records, desk.new_session)
        screens = {"Setup": self.setup, "Plan": self.review, "Patients": self.patients}
        self.header, self._screens = Header(document, planner, list(screens)), QStackedWidget()
        for number, screen in enumerate(screens.values(), 1):
            self._screens.addWidget(screen)
            QShortcut(QKeySequence(f"Ctrl+{number}"), self).activated.connect(partial(self.go_to, screen))
        self.setLayout(column(self.header, (self._screens, 1), spacing=0))
        self.header.tabs.currentChanged.connect(self._screens.setCurrentIndex)
        self.header.plan.clicked.connect(lambda: self.plan())
        self.review.switches.rejected.connect(desk.offer_to_remember)
        self.review.jump_asked.connect(self._show_rule)

    def go_to(self, screen: QWidget) -> None:
        self.header.tabs.setCurrentIndex(self._screens.indexOf(screen))

    def show_opened(self) -> None:
        self.go_to(self.review if self._document.gym.plan else self.setup)

    def plan(self, *, from_plan: bool = False) -> None:
        commit_typing()
        self.go_to(self.review)
        if not self._document.gym.missing:
            if self._document.gym.session:
                settings.remember_session(self._document.gym)
            self._planner.plan(from_plan=from_plan)

    def plan_by_hand(self) -> None:
        self.go_to(self.review)
        if not self._document.gym.missing:
            self._document.edit("Build a plan by hand", editing.start_by_hand(self._document.gym))
            self.review.charts.gantt.setFocus()

    def review_next(self) -> None:
        self.go_to(self.review)
        self.review.switches.focus_next()

    def ask_threshold(self) -> None:
        text = "After a decision, a block stays where it is unless moving it adds more predicted gain than this."
        form = Form(self, "How calm re-plans are", "OK", text)
        field = form.line("Gain for each block moved", typed.shown(self._document.gym.calm_threshold))
        form.run(
            lambda: self._document.edit(
                "Change calmness", self._document.gym.changed(calm_threshold=typed.number(field.text()))
            )
        )

    def _show_rule(self, rule: Rule) -> None:
        self.go_to(self.setup)
        self.setup.show_rule(rule)
