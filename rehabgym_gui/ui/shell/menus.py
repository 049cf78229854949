"""The menu bar."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from rehabgym_gui import __version__
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.reports.words import DISCLAIMER
from rehabgym_gui.clinic.tables.meaning.kinds import TEMPLATES
from rehabgym_gui.ui.protection.commands import ProtectionCommands
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.shell.desktop_shortcut import make_shortcut
from rehabgym_gui.ui.shell.help import show_help
from rehabgym_gui.ui.shell.record_commands import RecordCommands
from rehabgym_gui.ui.shell.table_commands import TableCommands
from rehabgym_gui.ui.shell.undo_actions import UndoActions
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.file_commands import EXAMPLES, FileCommands
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import tell
from rehabgym_gui.ui.widgets.text import literal

if TYPE_CHECKING:
    from rehabgym_gui.ui.shell.workspace import Workspace

_KEY = QKeySequence.StandardKey
_METHODS = {
    "auto": "Automatic (recommended)",
    "time-indexed": "The paper’s time-indexed model",
    "disjunctive": "The paper’s disjunctive model",
    "best-robot": "No switching",
    "switch-halfway": "Switch halfway",
}
_ABOUT = (
    f"RehabGym {__version__}\n\n{DISCLAIMER} Patient data stays on this computer.\n\n"
    "Based on Miller, Adhikari, Jiang and Novak (2022), J NeuroEng Rehabil 19:126."
)


@dataclass(frozen=True, kw_only=True)
class MenuCommands:
    """What the menus act on."""

    undoing: UndoActions
    planner: Planner
    files: FileCommands
    records: Records
    record_commands: RecordCommands
    protection: ProtectionCommands
    session_commands: SessionCommands
    table_commands: TableCommands
    workspace: Callable[[], "Workspace"]
    """Builds the screens on first use."""
    export: Callable[[str], None]
    show_records: Callable[[], None]
    show_sessions: Callable[[], None]
    show_usage: Callable[[], None]
    say: Callable[[str], None]


class Menus:
    def __init__(self, window: QMainWindow, commands: MenuCommands) -> None:
        self._window, self._commands = window, commands
        self._need_a_gym: list[QAction] = []
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Plan", self._plan),
            ("&Records", self._records),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        self.enable(False)

    def enable(self, gym_is_open: bool) -> None:
        for action in self._need_a_gym:
            action.setEnabled(gym_is_open)

    def _add(
        self,
        menu: QMenu,
        text: str,
        do: Callable[[], object],
        keys: str | QKeySequence.StandardKey = "",
        *,
        always: bool = False,
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, _KEY) else [QKeySequence(keys)])
        action.triggered.connect(lambda: do())
        if not always:
            self._need_a_gym.append(action)
        return action

    def _file(self, menu: QMenu) -> None:
        files = self._commands.files
        self._add(menu, "&New gym", self._commands.record_commands.new_gym, _KEY.New, always=True)
        self._add(menu, "&Open…", files.browse, _KEY.Open, always=True)
        recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("Open an e&xample")
        for name, (title, _) in EXAMPLES.items():
            self._add(examples, title, partial(files.open_example, name), always=True)
        menu.addSeparator()
        self._add(menu, "&Save", files.save, _KEY.Save)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Import a table…", self._commands.table_commands.import_table, "Ctrl+I", always=True)
        blank = menu.addMenu("Save a &blank table")
        for kind in TEMPLATES:
            self._add(blank, f"For &{kind}…", partial(self._commands.table_commands.save_template, kind), always=True)
        self._add(menu, "&Print…", partial(self._commands.export, "printer"), _KEY.Print)
        self._add(menu, "&Export…", partial(self._commands.export, ".pdf"), "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", always=True).setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in settings.recent_files():
            self._add(menu, literal(path.name), partial(self._commands.files.open, path), always=True)
        menu.setEnabled(not menu.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        menu.addActions([self._commands.undoing.undo, self._commands.undoing.redo])

    def _plan(self, menu: QMenu) -> None:
        workspace = self._commands.workspace
        self._add(menu, "&Plan session", lambda: workspace().plan(), "F5")
        self._add(menu, "&Stop", self._commands.planner.stop, "Ctrl+.")
        self._add(menu, "&Improve this plan", lambda: workspace().plan(from_plan=True), "Shift+F5")
        self._add(menu, "Build a plan by &hand", lambda: workspace().plan_by_hand())
        self._add(menu, "Go to the &next switch", lambda: workspace().review_next(), "F6")
        self._add(menu, "Go to the cha&rt", lambda: workspace().focus_chart(), "F7")
        menu.addSeparator()
        preferences = self._add(menu, "&Your preferences…", lambda: workspace().questions.preferences.edit())
        preferences.setMenuRole(QAction.MenuRole.NoRole)
        self._choices(menu.addMenu("&Method"), _METHODS, "method")
        self._choices(
            menu.addMenu("&Time limit"), {seconds: f"{seconds:g} seconds" for seconds in (3, 10, 30, 120)}, "time_limit"
        )

    def _choices(self, menu: QMenu, texts: Mapping[Any, str], setting: str) -> None:
        planner, group = self._commands.planner, QActionGroup(menu)
        for value, text in texts.items():
            group.addAction(action := self._add(menu, text, partial(setattr, planner, setting, value), always=True))
            action.setCheckable(True)
            action.setChecked(value == getattr(planner, setting))

    def _records(self, menu: QMenu) -> None:
        commands, records = self._commands.record_commands, self._commands.records
        sessions = self._commands.session_commands
        self._add(menu, "&New session…", sessions.new_session, "Ctrl+Shift+N", always=True)
        self._add(menu, "&Finish session…", sessions.finish, "Ctrl+Shift+F")
        self._add(menu, "Save as a &group…", sessions.save_as_group)
        self._add(menu, "Put these patient&s and robots on record", commands.store_gym)
        self._add(menu, "S&essions and groups", self._commands.show_sessions, always=True)
        self._add(menu, "&Patients", self._commands.show_records, always=True)
        self._add(menu, "How the robots were &used…", self._commands.show_usage, always=True)
        menu.addSeparator()
        self._add(menu, "&Back up…", partial(records.attempt, records.back_up), always=True)
        self._add(menu, "&Restore…", records.restore, always=True)
        self._add(menu, "&History", commands.show_history, always=True)
        menu.addSeparator()
        self._protection(menu)

    def _protection(self, menu: QMenu) -> None:
        commands, records = self._commands.protection, self._commands.records
        protect = self._add(menu, "Protect with a pass&word…", commands.protect, always=True)
        people = self._add(menu, "People and pass&words…", commands.show_people, always=True)
        lock = self._add(menu, "&Lock", commands.lock, "Ctrl+L", always=True)

        def offer_what_applies() -> None:
            for action in (protect, people, lock):
                action.setVisible(records.database.is_protected != (action is protect))

        offer_what_applies()
        records.protection_changed.connect(offer_what_applies)
        menu.aboutToShow.connect(offer_what_applies)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Help", partial(show_help, self._window), "F1", always=True)
        self._add(menu, "Make a &desktop shortcut", self._make_shortcut, always=True)
        about = self._add(menu, "&About RehabGym", partial(tell, self._window, _ABOUT), always=True)
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _make_shortcut(self) -> None:
        try:
            self._commands.say(f"The shortcut is at {make_shortcut()}")
        except InputError as error:
            tell(self._window, str(error))
