"""The menu bar."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from rehabgym_gui import __version__
from rehabgym_gui.clinic.errors import InputError
from rehabgym_gui.clinic.tables.kinds import TEMPLATES
from rehabgym_gui.clinic.words import DISCLAIMER
from rehabgym_gui.ui import settings
from rehabgym_gui.ui.files import EXAMPLES
from rehabgym_gui.ui.help import show_help
from rehabgym_gui.ui.shortcut import make_shortcut
from rehabgym_gui.ui.widgets.dialogs import tell
from rehabgym_gui.ui.widgets.text import literal

if TYPE_CHECKING:
    from rehabgym_gui.ui.window import Window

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


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window = window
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
        files = self._window.files
        self._add(menu, "&New gym", files.new, _KEY.New, always=True)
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
        self._add(menu, "&Import a table…", self._window.desk.import_table, "Ctrl+I", always=True)
        blank = menu.addMenu("Save a &blank table")
        for kind in TEMPLATES:
            self._add(blank, f"For &{kind}…", partial(self._window.desk.save_template, kind), always=True)
        self._add(menu, "&Print…", partial(self._window.export, "printer"), _KEY.Print)
        self._add(menu, "&Export…", partial(self._window.export, ".pdf"), "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", always=True).setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in settings.recent_files():
            self._add(menu, literal(path.name), partial(self._window.files.open, path), always=True)
        menu.setEnabled(not menu.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        history = self._window.document.history
        undo, redo = history.createUndoAction(menu, "&Undo"), history.createRedoAction(menu, "&Redo")
        undo.setShortcuts(_KEY.Undo)
        redo.setShortcuts(
            list(
                {key.toString(): key for key in (*QKeySequence.keyBindings(_KEY.Redo), QKeySequence("Ctrl+Y"))}.values()
            )
        )
        menu.addActions([undo, redo])

    def _plan(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&Plan session", window.plan, "F5")
        self._add(menu, "&Stop", window.planner.stop, "Ctrl+.")
        self._add(menu, "&Improve this plan", partial(window.plan, from_plan=True), "Shift+F5")
        self._add(menu, "Build a plan by &hand", lambda: window.workspace.plan_by_hand())
        self._add(menu, "Go to the &next switch", lambda: window.workspace.review_next(), "F6")
        self._add(menu, "Go to the cha&rt", lambda: window.workspace.focus_chart(), "F7")
        menu.addSeparator()
        self._add(menu, "How &calm re-plans are…", lambda: window.workspace.ask_threshold())
        self._choices(menu.addMenu("&Method"), _METHODS, "method")
        self._choices(
            menu.addMenu("&Time limit"), {seconds: f"{seconds:g} seconds" for seconds in (3, 10, 30, 120)}, "time_limit"
        )

    def _choices(self, menu: QMenu, texts: Mapping[Any, str], setting: str) -> None:
        planner, group = self._window.planner, QActionGroup(menu)
        for value, text in texts.items():
            group.addAction(action := self._add(menu, text, partial(setattr, planner, setting, value), always=True))
            action.setCheckable(True)
            action.setChecked(value == getattr(planner, setting))

    def _records(self, menu: QMenu) -> None:
        desk = self._window.desk
        self._add(menu, "&New session…", desk.new_session, "Ctrl+Shift+N", always=True)
        self._add(menu, "&Finish session…", desk.finish, "Ctrl+Shift+F")
        self._add(menu, "&Save this gym to the records", desk.store_gym)
        self._add(menu, "&Patients", self._window.show_records, always=True)
        menu.addSeparator()
        self._add(menu, "&Back up…", partial(desk.records.attempt, desk.records.back_up), always=True)
        self._add(menu, "&Restore…", desk.records.restore, always=True)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Help", partial(show_help, self._window), "F1", always=True)
        self._add(menu, "Make a &desktop shortcut", self._make_shortcut, always=True)
        about = self._add(menu, "&About RehabGym", partial(tell, self._window, _ABOUT), always=True)
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _make_shortcut(self) -> None:
        try:
            self._window.notice.say(f"The shortcut is at {make_shortcut()}")
        except InputError as error:
            tell(self._window, str(error))
