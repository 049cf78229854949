"""The main window. It wires the parts together."""

import datetime
import gc
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.patients.gate_messages import GateMessages
from rehabgym_gui.ui.patients.prescription import review_after_upgrade
from rehabgym_gui.ui.protection.commands import ProtectionCommands
from rehabgym_gui.ui.protection.lock import Lock
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.sessions.run_strip import RunStrip
from rehabgym_gui.ui.shell.menus import MenuCommands, Menus
from rehabgym_gui.ui.shell.printed_plan import PrintedPlan
from rehabgym_gui.ui.shell.record_commands import RecordCommands
from rehabgym_gui.ui.shell.table_commands import TableCommands
from rehabgym_gui.ui.shell.tabs import Tab
from rehabgym_gui.ui.shell.undo_actions import UndoActions
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.file_commands import FileCommands
from rehabgym_gui.ui.state.other_runs import OtherRuns
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.recovery import Recovery
from rehabgym_gui.ui.state.settings import settings
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.week.watch import WeekWatch
from rehabgym_gui.ui.welcome.screen import WelcomeScreen
from rehabgym_gui.ui.welcome.today import Today
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import column, panel
from rehabgym_gui.ui.widgets.notice import Notice

if TYPE_CHECKING:
    from rehabgym_gui.ui.shell.workspace import Workspace


def _in_title(text: str) -> str:
    """Qt would read `[*]` as the place for the mark of unsaved work."""
    return text.replace("[*]", "[*][*]")


class Window(QMainWindow):
    def __init__(self, supervisor: Supervisor) -> None:
        super().__init__()
        self.document = Document(self)
        self.planner = Planner(self.document, supervisor)
        self.analyst = Analyst(self.document, self.planner, supervisor)
        self.files = FileCommands(self.document, self)
        self.notice = Notice(self)
        self._printed = PrintedPlan(self.document, self.notice)
        self.clock, self.records = self.document.clock, Records(self)
        self.recovery = Recovery(self, self.document, self.files, self.records)
        self.other_runs = OtherRuns(self.document, self.records)
        self.lock = Lock(self, self.document, self.records, self.other_runs)
        self.gate_messages = GateMessages(self, self.document, self.records, self.notice)
        self.record_commands = RecordCommands(self, self.document, self.files, self.records, self.clock, self.notice)
        self.sessions = SessionCommands(self, self.document, self.files, self.records, self.clock, self.notice)
        self.table_commands = TableCommands(
            self, self.document, self.files, self.records, self.notice, self._shows_records
        )
        self.weeks = WeekPlanner(
            self, self.records, self.clock, self.sessions.save_now, lambda: self.planner.time_limit
        )
        WeekWatch(self.document, self.records, self.weeks, self.notice, self.show_week)
        starts = [
            Choice("New gym", "Enter robots, patients and scores", self.record_commands.new_gym),
            Choice("Open…", "A gym that you saved earlier", self.files.browse),
            Choice(
                "New session from the records…",
                "For today or another day",
                self.sessions.new_session,
            ),
            Choice("Sessions and groups", "Past and coming sessions, and their notes", self.show_sessions),
            Choice("Patient records", "Scores, curves and training to date", self.show_records),
        ]
        self._pages = QStackedWidget()
        today = Today(self.records, self.clock, self.sessions, self.show_week)
        self._pages.addWidget(WelcomeScreen(self.files, today, starts))
        self._column = column((self._pages, 1), self.notice, RunStrip(self.other_runs, self.sessions.open), spacing=0)
        self.setCentralWidget(panel(self._column))
        self.undoing = UndoActions(self, self.document.history, self.records)
        self._menus = Menus(self, self._commands())
        self.setWindowTitle("RehabGym")
        self.resize(QSize(1340, 690).boundedTo(self.screen().availableSize() - QSize(16, 48)))
        if isinstance(geometry := settings().value("window"), QByteArray):
            self.restoreGeometry(geometry)
        self.recovery.remarked.connect(self.notice.warn)
        self.setAcceptDrops(True)
        self.sessions.plan_wanted.connect(self.plan)
        self.sessions.replan_wanted.connect(lambda: self.planner.override("Re-plan", self.document.gym))
        self.sessions.list_wanted.connect(self.show_sessions)
        self.table_commands.gym_imported.connect(lambda: self.workspace.go_to(Tab.SETUP))
        self.table_commands.records_imported.connect(self.show_records)
        self.records.remarked.connect(self.notice.mention)
        self.records.warned.connect(self.notice.warn)
        self.files.remarked.connect(self.notice.say)
        self.weeks.remarked.connect(self.notice.mention)
        self.document.opened.connect(self._show_gym)
        self.document.stepped.connect(self.notice.withdraw_offers)
        self.document.history.indexChanged.connect(self.notice.move_on)
        self.document.history.cleanChanged.connect(self.notice.move_on)
        self.document.changed.connect(self._retitle)
        self.document.history.cleanChanged.connect(self._retitle)
        self.lock.changed.connect(self._retitle)
        self.records.protection_changed.connect(self._retitle)
        self.lock.signed_in.connect(self.notice.move_on)
        self.lock.signed_in.connect(self.record_commands.tell_of_colleagues_changes)
        self.lock.lock()

    def _commands(self) -> MenuCommands:
        return MenuCommands(
            undoing=self.undoing,
            planner=self.planner,
            files=self.files,
            records=self.records,
            record_commands=self.record_commands,
            protection=ProtectionCommands(self, self.records, self.lock.lock),
            session_commands=self.sessions,
            table_commands=self.table_commands,
            workspace=lambda: self.workspace,
            export=self.export,
            show_records=self.show_records,
            show_sessions=self.show_sessions,
            show_usage=self.show_usage,
            say=self.notice.say,
        )

    @cached_property
    def workspace(self) -> "Workspace":
        """Built on first use: the chart library takes longer to load than the whole first screen."""
        from rehabgym_gui.ui.shell.workspace import Workspace

        self._pages.addWidget(
            workspace := Workspace(
                self.document,
                self.planner,
                self.analyst,
                self.records,
                self.clock,
                self.sessions,
                self.record_commands,
                self.weeks,
            )
        )
        self._column.addWidget(workspace.questions.bar)  # lowest, so that no message moves its buttons
        workspace.header.tabs.currentChanged.connect(self.notice.move_on)
        workspace.header.print.clicked.connect(lambda: self.export("printer"))
        workspace.shows_records.connect(self.undoing.act_on_records)
        gc.freeze()  # or each full collection walks all the libraries, and stalls the window for 50 ms
        return workspace

    def greet(self) -> None:
        """Show what has to be seen once, when the app starts."""
        if self.records.exist:
            with suppress(InputError):  # the first screen says what is wrong with the records
                review_after_upgrade(self, self.records)

    def plan(self, *, from_plan: bool = False) -> None:
        self.workspace.plan(from_plan=from_plan)

    def _shows_records(self) -> bool:
        return bool(self.document.title) and self.workspace.tab is Tab.PATIENTS

    def show_records(self) -> None:
        if not self.document.title:
            self.files.new()
        self.workspace.go_to(Tab.PATIENTS)

    def show_sessions(self, key: str = "") -> None:
        if not self.document.title:
            self.files.new()
        self.workspace.go_to(Tab.SESSIONS)
        self.workspace.sessions.choose(key)

    def show_week(self, group: str, date: datetime.date) -> None:
        if not self.document.title:
            self.files.new()
        self.workspace.show_week(group, date)

    def show_usage(self) -> None:
        from rehabgym_gui.ui.usage.dialog import show_usage

        self.records.attempt(lambda: show_usage(self, self.records, self.clock.today()))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        QTimer.singleShot(
            0, self, partial(self.table_commands.open_any, path)
        )  # or the file manager would wait for our dialog

    def export(self, target: str) -> None:
        from rehabgym_gui.ui.export.actions import export

        if self.workspace.tab is Tab.WEEK:
            self.workspace.week.export(to_printer=target == "printer")
            return
        if self.planner.busy:
            self.notice.mention("The plan may still change. Print or export it when planning ends, or press Stop.")
            return
        self.document.refresh()
        self.notice.mention(export(self, self.document, self.records, target, self._printed.note_printed))

    def _show_gym(self) -> None:
        self.notice.clear()
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.show_opened()
        self._menus.enable(True)

    def _retitle(self) -> None:
        login = None if self.lock.is_locked else self.records.database.login
        app = _in_title(f"RehabGym, signed in as {login.name}" if login else "RehabGym")
        if self.lock.is_locked or not self.document.title:
            self.setWindowModified(False)
            self.setWindowTitle(app)
            return
        self.setWindowTitle(f"{_in_title(self.document.title)}[*] – {app}")
        self.setWindowModified(self.document.unsaved)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.lock.may_close() and self.files.may_close())
        if event.isAccepted():
            settings().setValue("window", self.saveGeometry())
            self.planner.stop()
            self.weeks.shut_down()
            self.recovery.close()
            self.document.history.blockSignals(True)  # it would signal once more, from its destructor
