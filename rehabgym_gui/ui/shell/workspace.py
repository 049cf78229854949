"""The screens of an open gym, under their header."""

import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.edits import chart_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.ui.patients.editors import add_score_for
from rehabgym_gui.ui.patients.identities import Identities
from rehabgym_gui.ui.patients.screen import PatientsScreen
from rehabgym_gui.ui.plan.screen import PlanScreen
from rehabgym_gui.ui.run.panel import RunPanel
from rehabgym_gui.ui.run.runner import Runner
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.sessions.screen import SessionsScreen
from rehabgym_gui.ui.setup.appointments_form import edit_appointments
from rehabgym_gui.ui.setup.screen import SetupScreen
from rehabgym_gui.ui.shell.header import Header
from rehabgym_gui.ui.shell.questions import Questions
from rehabgym_gui.ui.shell.record_commands import RecordCommands
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.week.screen import WeekScreen
from rehabgym_gui.ui.welcome.today import Today
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.layout import column, panel, scrolling
from solver.model.rules import Rule


class Workspace(QWidget):
    shows_records = Signal(bool)
    """Whether the screen that has come into view is about the records, and not about the open gym."""

    def __init__(
        self,
        document: Document,
        planner: Planner,
        analyst: Analyst,
        records: Records,
        clock: WallClock,
        sessions: SessionCommands,
        commands: RecordCommands,
        weeks: WeekPlanner,
    ) -> None:
        super().__init__()
        self._document, self._planner = document, planner
        self.setup, self.review = SetupScreen(document, records), PlanScreen(document, planner, analyst)
        self.patients = PatientsScreen(records, clock, sessions.new_session)
        self.sessions = SessionsScreen(records, sessions, clock)
        self.week = WeekScreen(records, weeks, sessions, clock)
        self.today = Today(records, clock, sessions, self.show_week)
        self._sessions, self._records = sessions, records
        runner, record_score = Runner(document, planner, clock), partial(add_score_for, self, records)
        self.run = RunPanel(document, runner, records, sessions.finish, record_score, self.review)
        # Run is the Plan screen itself, under a panel of its own.
        shared = panel(column(self.run, (self.review, 1), spacing=0))
        self._tabs = {
            "Setup": self.setup,
            "Plan": self.review,
            "Run": self.run,
            "Patients": self.patients,
            "Sessions": self.sessions,
            "Week": self.week,
            "Today": self.today,
        }
        self.header, self._screens = Header(document, planner, list(self._tabs)), QStackedWidget()
        for page in (
            self.setup,
            shared,
            self.patients,
            self.sessions,
            self.week,
            scrolling(column(self.today, margin=12)),
        ):
            self._screens.addWidget(page)
        for number, screen in enumerate(self._tabs.values(), 1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self).activated.connect(partial(self.go_to, screen))
        self.questions = Questions(document, planner, records, sessions.open)
        self.questions.bar.setParent(self)  # until the window places it, or it would open as a window of its own
        self.setLayout(column(self.header, (self._screens, 1), spacing=0))
        self.header.tabs.currentChanged.connect(self._show_tab)
        self.header.plan.clicked.connect(lambda: self.plan())
        self.review.switches.rejected.connect(commands.offer_to_remember)
        identities = Identities(self, document, records)
        self.setup.patients.records_wanted.connect(lambda: records.attempt(identities.add_from_records))
        self.setup.patients.record_picked.connect(lambda who: records.attempt(partial(identities.review, who)))
        appointments = partial(edit_appointments, self, document, analyst, records)
        self.setup.patients.appointments_wanted.connect(planner.stop)
        self.setup.patients.appointments_wanted.connect(lambda: records.attempt(appointments))
        self.review.jump_asked.connect(self._show_rule)
        self.week.wanted.connect(partial(self.go_to, self.week))
        document.changed.connect(self.week.refresh_soon)
        records.changed.connect(self._offer_screens)
        self._offer_screens()
        self.questions.set_wanted(True)

    def go_to(self, screen: QWidget) -> None:
        if self.header.tabs.isTabVisible(index := list(self._tabs.values()).index(screen)):
            self.header.tabs.setCurrentIndex(index)

    def _offer_screens(self) -> None:
        tabs, screens = self.header.tabs, list(self._tabs.values())
        for screen, is_of_use in ((self.week, self.week.is_of_use()), (self.today, self._has_sessions())):
            if tabs.isTabVisible(index := screens.index(screen)) != is_of_use:  # or Qt would forget to lay it out
                tabs.setTabVisible(index, is_of_use)
        tabs.updateGeometry()  # Qt would keep the bar as wide as it was, and so cut the tab off

    def _has_sessions(self) -> bool:
        try:
            return self._records.exist and self._records.read(
                lambda db: bool(stored_sessions.listed(db, 1) or groups.listed(db))
            )
        except InputError:
            return False

    def show_week(self, group: str, date: datetime.date) -> None:
        self._offer_screens()
        self.week.choose(group, date)
        self.go_to(self.week)

    def _show_tab(self, index: int) -> None:
        screen = list(self._tabs.values())[index]
        running = screen is self.run
        self.run.setVisible(running)
        self.review.show_large(running)
        self._screens.setCurrentIndex((0, 1, 1, 2, 3, 4, 5)[index])
        if screen is self.today:
            self._sessions.save_now()
            self.today.refresh()
        is_about_records = screen in (self.patients, self.sessions, self.week, self.today)
        self.shows_records.emit(is_about_records)
        self.questions.set_wanted(not is_about_records)
        self.header.print.setVisible(screen in (self.review, self.run))
        self.header.session_tools.setVisible(not self.week.isVisibleTo(self))

    def show_opened(self) -> None:
        gym = self._document.gym
        self.week.follow(gym)
        self.go_to(self.run if gym.progress else self.review if gym.plan else self.setup)
        if self.setup.isVisible():
            self.setup.pages.currentWidget().setFocus()

    def plan(self, *, from_plan: bool = False) -> None:
        if self.week.isVisible():
            self.week.plan()
            return
        if not commit_typing():
            return
        self._document.refresh()
        self._show_plan()
        if not self._document.gym.missing:
            if self._document.gym.session:
                settings.remember_session(self._document.gym)
            self._planner.plan(from_plan=from_plan)

    def plan_by_hand(self) -> None:
        self.go_to(self.review)
        if not self._document.gym.missing and not self._document.gym.progress:
            self._document.edit("Build a plan by hand", chart_edits.start_by_hand(self._document.gym))
            self.review.charts.gantt.setFocus()

    def review_next(self) -> None:
        self._show_plan()
        self.review.switches.focus_next()

    def focus_chart(self) -> None:
        self._show_plan()
        self.review.charts.gantt.setFocus()

    def _show_plan(self) -> None:
        self.go_to(self.run if self.run.isVisible() else self.review)

    def _show_rule(self, rule: Rule) -> None:
        self.go_to(self.setup)
        self.setup.show_rule(rule)
