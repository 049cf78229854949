"""The screens of an open gym, under their header. Each is built when it is first needed."""

import datetime
from functools import cached_property, partial
from sqlite3 import Connection
from typing import TypeVar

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
from rehabgym_gui.ui.shell.tabs import Tab
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.week.screen import WeekScreen
from rehabgym_gui.ui.week.week_to_show import WeekToShow
from rehabgym_gui.ui.welcome.today import Today
from rehabgym_gui.ui.widgets.field import TabGuard, commit_typing
from rehabgym_gui.ui.widgets.layout import column, panel, scrolling
from solver.model.rules import Rule

_Page = TypeVar("_Page", bound=QWidget)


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
        self._document, self._planner, self._analyst, self._records = document, planner, analyst, records
        self._clock, self._sessions, self._commands, self._weeks = clock, sessions, commands, weeks
        self._runner = Runner(document, planner, clock)
        self.header, self._screens = Header(document, planner, [tab.name.title() for tab in Tab]), QStackedWidget()
        self._run_above_plan = column(spacing=0)
        self._plan_and_run = self._added(panel(self._run_above_plan))
        """Run is the Plan screen itself, under a panel of its own."""
        for tab in Tab:
            QShortcut(QKeySequence(f"Ctrl+{tab + 1}"), self).activated.connect(partial(self.go_to, tab))
        TabGuard(self.header.tabs)
        self.questions = Questions(document, planner, records, sessions.open)
        self.questions.bar.setParent(self)  # until the window places it, or it would open as a window of its own
        self._week_to_show = WeekToShow(document)
        self.setLayout(column(self.header, (self._screens, 1), spacing=0))
        self.header.tabs.currentChanged.connect(self._show_tab)
        self.header.plan.clicked.connect(lambda: self.plan())
        records.changed.connect(self._offer_screens)
        self._offer_screens()

    def _added(self, page: _Page) -> _Page:
        self._screens.addWidget(page)
        return page

    @cached_property
    def setup(self) -> SetupScreen:
        document, records = self._document, self._records
        setup, identities = SetupScreen(document, records), Identities(self, document, records)
        setup.patients.records_wanted.connect(lambda: records.attempt(identities.add_from_records))
        setup.patients.record_picked.connect(lambda who: records.attempt(partial(identities.review, who)))
        appointments = partial(edit_appointments, self, document, self._analyst, records)
        setup.patients.appointments_wanted.connect(self._planner.stop)
        setup.patients.appointments_wanted.connect(lambda: records.attempt(appointments))
        return self._added(setup)

    @cached_property
    def review(self) -> PlanScreen:
        review = PlanScreen(self._document, self._planner, self._analyst)
        review.switches.rejected.connect(self._commands.offer_to_remember)
        review.jump_asked.connect(self._show_rule)
        self._run_above_plan.addWidget(review, 1)
        return review

    @cached_property
    def run(self) -> RunPanel:
        record_score = partial(add_score_for, self, self._records)
        run = RunPanel(self._document, self._runner, self._records, self._sessions.finish, record_score, self.review)
        self._run_above_plan.insertWidget(0, run)
        self.header.tabs.currentChanged.connect(lambda tab: run.setVisible(tab == Tab.RUN))
        return run

    @cached_property
    def patients(self) -> PatientsScreen:
        return self._added(PatientsScreen(self._records, self._clock, self._sessions.new_session))

    @cached_property
    def sessions(self) -> SessionsScreen:
        return self._added(SessionsScreen(self._records, self._sessions, self._clock))

    @cached_property
    def week(self) -> WeekScreen:
        week = WeekScreen(self._records, self._weeks, self._sessions, self._clock, self._week_to_show)
        week.wanted.connect(partial(self.go_to, Tab.WEEK))
        self._document.changed.connect(week.refresh_soon)
        return self._added(week)

    @cached_property
    def today(self) -> Today:
        return Today(self._records, self._clock, self._sessions, self.show_week)

    @cached_property
    def _scrolling_today(self) -> QWidget:
        return self._added(scrolling(column(self.today, margin=12)))

    @property
    def tab(self) -> Tab:
        return Tab(self.header.tabs.currentIndex())

    def go_to(self, tab: Tab) -> bool:
        """Return whether it did. Setup is not left while it has a refusal to show."""
        if self.tab is Tab.SETUP and tab is not Tab.SETUP and not commit_typing():
            return False
        self._turn_to(tab)
        return True

    def _turn_to(self, tab: Tab) -> None:
        if tab is self.tab:
            self._show_tab()
        elif self.header.tabs.isTabVisible(tab):
            self.header.tabs.setCurrentIndex(tab)

    def _offer_screens(self) -> None:
        tabs = self.header.tabs
        for tab, is_of_use in zip((Tab.WEEK, Tab.TODAY), self._has_weeks_and_sessions(), strict=True):
            if tabs.isTabVisible(tab) != is_of_use:  # or Qt would forget to lay it out
                tabs.setTabVisible(tab, is_of_use)
        tabs.updateGeometry()  # Qt would keep the bar as wide as it was, and so cut the tab off

    def _has_weeks_and_sessions(self) -> tuple[bool, bool]:
        def read(db: Connection) -> tuple[bool, bool]:
            listed = groups.listed(db)
            return any(group.rules.days for group in listed), bool(listed or stored_sessions.listed(db, 1))

        try:
            return self._records.read(read) if self._records.exist else (False, False)
        except InputError:
            return False, False

    def show_week(self, group: str, date: datetime.date) -> None:
        self._offer_screens()
        self.week.choose(group, date)
        self.go_to(Tab.WEEK)

    def _show_tab(self) -> None:
        tab = self.tab
        match tab:
            case Tab.SETUP:
                self._screens.setCurrentWidget(self.setup)
            case Tab.PLAN | Tab.RUN:
                if tab is Tab.RUN:
                    self.run.show()
                self.review.show_large(tab is Tab.RUN)
                self._screens.setCurrentWidget(self._plan_and_run)
            case Tab.PATIENTS:
                self._screens.setCurrentWidget(self.patients)
            case Tab.SESSIONS:
                self._screens.setCurrentWidget(self.sessions)
            case Tab.WEEK:
                self._screens.setCurrentWidget(self.week)
            case Tab.TODAY:
                self._screens.setCurrentWidget(self._scrolling_today)
                self._sessions.save_now()
                self.today.refresh()
        self.shows_records.emit(tab.is_about_records)
        self.questions.set_wanted(not tab.is_about_records)
        self.header.print.setVisible(tab in (Tab.PLAN, Tab.RUN))
        self.header.session_tools.setVisible(tab is not Tab.WEEK)

    def show_opened(self) -> None:
        gym = self._document.gym
        self._turn_to(Tab.RUN if gym.progress else Tab.PLAN if gym.plan else Tab.SETUP)
        if self.tab is Tab.SETUP:
            self.setup.pages.currentWidget().setFocus()

    def plan(self, *, from_plan: bool = False) -> None:
        if self.tab is Tab.WEEK:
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
        if self.go_to(Tab.PLAN) and not self._document.gym.missing and not self._document.gym.progress:
            self._document.edit("Build a plan by hand", chart_edits.start_by_hand(self._document.gym))
            self.review.charts.gantt.setFocus()

    def review_next(self) -> None:
        if self._show_plan():
            self.review.switches.focus_next()

    def focus_chart(self) -> None:
        if self._show_plan():
            self.review.charts.gantt.setFocus()

    def _show_plan(self) -> bool:
        return self.go_to(Tab.RUN if self.tab is Tab.RUN else Tab.PLAN)

    def _show_rule(self, rule: Rule) -> None:
        self.go_to(Tab.SETUP)
        self.setup.show_rule(rule)
