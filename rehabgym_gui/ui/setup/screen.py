"""The Setup screen."""

from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget, QWidget

from rehabgym_gui.ui.setup.columns import PATIENT_COLUMN_OF_RULE, ROBOT_COLUMN_OF_RULE, ROBOTS
from rehabgym_gui.ui.setup.day_changes import DayChanges
from rehabgym_gui.ui.setup.patient_roster import PatientRoster
from rehabgym_gui.ui.setup.roster import RobotRoster
from rehabgym_gui.ui.setup.score_grid import ScoreGrid
from rehabgym_gui.ui.setup.session_bar import SessionBar
from rehabgym_gui.ui.setup.staff_notes import StaffNotes
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.field import TabGuard, commit_typing
from rehabgym_gui.ui.widgets.layout import column
from solver.model.rules import Rule


class SetupScreen(QWidget):
    def __init__(self, document: Document, records: Records) -> None:
        super().__init__()
        self._document = document
        self.session = SessionBar(document)
        self.robots = RobotRoster(document, ROBOTS)
        self.patients = PatientRoster(document)
        self.scores = ScoreGrid(document)
        self.pages = QTabWidget()
        self.pages.tabBar().setAccessibleName("Setup pages")
        TabGuard(self.pages.tabBar())
        for page in (self.robots, self.patients, self.scores):
            self.pages.addTab(page, "")
        self.pages.currentChanged.connect(self._enter_page)
        for keys, pages in (("Ctrl+PgDown", 1), ("Ctrl+PgUp", -1)):  # as in a spreadsheet; a Mac keeps Ctrl+Tab
            QShortcut(QKeySequence(keys), self).activated.connect(partial(self._turn, pages))
        self.setLayout(
            column(
                self.session, DayChanges(document, records), (self.pages, 1), StaffNotes(document), margin=10, spacing=4
            )
        )
        document.changed.connect(self._refresh)
        document.opened.connect(self.show_next_step)
        self._refresh()
        self.show_next_step()

    def _refresh(self) -> None:
        gym = self._document.gym
        for index, text in enumerate((f"Robots ({len(gym.robots)})", f"Patients ({len(gym.patients)})", "Scores")):
            self.pages.setTabText(index, f"{index + 1}. {text}")

    def _turn(self, pages: int) -> None:
        if commit_typing():
            self.pages.setCurrentIndex((self.pages.currentIndex() + pages) % self.pages.count())

    def _enter_page(self) -> None:
        if self.isVisible() and not self.pages.tabBar().hasFocus():
            self.pages.currentWidget().setFocus()

    def show_next_step(self) -> None:
        gym = self._document.gym
        self.pages.setCurrentWidget(
            self.scores if gym.robots and gym.patients else self.patients if gym.robots else self.robots
        )

    def show_rule(self, rule: Rule) -> None:
        """Put the focus where a rule is set."""
        gym = self._document.gym
        if rule.skill and rule.patient in gym.patient:
            self.pages.setCurrentWidget(self.scores)
            self.scores.go_to(rule.patient, rule.skill)
            if field := {
                "skill_min": self.scores.editor.least,
                "skill_max": self.scores.editor.most,
                "attendants": self.scores.editor.beside,
            }.get(rule.kind):
                field.setFocus()
        elif rule.kind in ROBOT_COLUMN_OF_RULE:
            self.pages.setCurrentWidget(self.robots)
            self.robots.sheet.go_to(list(gym.robot).index(rule.robot), ROBOT_COLUMN_OF_RULE[rule.kind])
        elif rule.kind in PATIENT_COLUMN_OF_RULE:
            self.pages.setCurrentWidget(self.patients)
            self.patients.sheet.go_to(list(gym.patient).index(rule.patient), PATIENT_COLUMN_OF_RULE[rule.kind])
        else:
            self.session.show_rule(rule)
