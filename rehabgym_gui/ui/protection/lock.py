"""Locks the window, on demand or when it is idle. All that is open goes on behind the lock."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QMainWindow, QToolTip, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.store import clinic_settings, protection
from rehabgym_gui.clinic.reports.floor import Floor
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.protection.idle import IdleWatch
from rehabgym_gui.ui.protection.lock_screen import LockScreen
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.other_runs import OtherRuns
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.text import say

IDLE_MINUTES, USUAL_IDLE_MINUTES = "idle_minutes", 15
_TICK_MS = 500


def idle_minutes(records: Records) -> int:
    try:
        return int(records.read(lambda db: clinic_settings.get(db, IDLE_MINUTES, USUAL_IDLE_MINUTES)))
    except InputError:
        return USUAL_IDLE_MINUTES


class Lock(QObject):
    """The records' key stays in memory while it is locked, so that a running session can still save itself."""

    changed = Signal()
    signed_in = Signal()

    def __init__(self, window: QMainWindow, document: Document, records: Records, other_runs: OtherRuns) -> None:
        super().__init__(window)
        self._window, self._document, self._records, self._other_runs = window, document, records, other_runs
        self.screen, self._idle = LockScreen(window, self.sign_in), IdleWatch(self, document.clock)
        self.is_locked = False
        self._covered: list[QWidget] = []
        self._focus: QWidget | None = None
        self._open: tuple[Gym, Floor | None] | None = None
        self._shown: tuple[Floor, Floor] | None = None
        """A floor, and the same with initials. Both caches save work at each tick."""
        self._waiting: list[Callable[[], object]] = []
        self._ticks = QTimer(self, interval=_TICK_MS)
        self._ticks.timeout.connect(self._tick)
        self._idle.elapsed.connect(self.lock)
        records.sign_in_needed.connect(self._lock_unless_signed_in, Qt.ConnectionType.QueuedConnection)
        records.protection_changed.connect(self._watch_idleness)

    def when_open(self, action: Callable[[], object]) -> None:
        """Do it now, or else once someone has signed in."""
        if self.is_locked:
            self._waiting.append(action)
        else:
            action()

    def _lock_unless_signed_in(self) -> None:
        if self._records.database.login is None:
            self.lock()

    def lock(self) -> None:
        database = self._records.database
        self._idle.stop()
        if self.is_locked or not database.is_protected:
            return
        self.is_locked = True
        while popup := QApplication.activePopupWidget():
            popup.hide()
        QToolTip.hideText()
        dialogs.put_away(self._window)
        self._focus = self._window.focusWidget()
        children = self._window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        spared = self.screen, self._window.centralWidget()  # disabling the screens would move their dialogs' focus
        self._covered = [each for each in children if each not in spared and not each.isWindow()]
        self.screen.cover(database.login.name if database.login else "")
        self._set_usable(False)
        self._ticks.start()
        self._tick()
        self.changed.emit()

    def _set_usable(self, usable: bool) -> None:
        """On macOS the menus are outside the window, so each is disabled too."""
        for part in self._covered:
            part.setEnabled(usable)
        for menu in self._window.menuBar().actions():
            menu.setEnabled(usable)
        if screens := self._window.centralWidget():
            screens.setVisible(usable)
        self._window.setAcceptDrops(usable)

    def sign_in(self, name: str, secret: str) -> None:
        warning = protection.sign_in(self._records.database, name, secret)
        QTimer.singleShot(0, self, lambda: self._unlock(warning))

    def _unlock(self, warning: str = "") -> None:
        if not self.is_locked:
            return
        self.is_locked = False
        self._ticks.stop()
        self._set_usable(True)
        self.screen.uncover()
        if self._focus in self._window.findChildren(QWidget):  # it may have been deleted since
            self._focus.setFocus()
        dialogs.bring_back(self._window)
        self.changed.emit()
        self._records.changed.emit()
        self._records.protection_changed.emit()
        while self._waiting:
            self._waiting.pop(0)()
        self.signed_in.emit()
        if warning:
            self._records.warned.emit(warning)

    def _watch_idleness(self) -> None:
        if self._records.database.is_protected and not self.is_locked:
            self._idle.start(idle_minutes(self._records))
        else:
            self._idle.stop()

    def _tick(self) -> None:
        if not self._records.database.is_protected:  # another window has turned protection off
            self._unlock()
            return
        runs = [(run.floor, run.moment) for run in self._other_runs.runs] + self._open_run()
        if not runs:
            self.screen.show_next(None, 0)
            return
        floor, moment = min(runs, key=lambda run: run[0].minutes_to_next(run[1]))
        if not self._shown or self._shown[0] is not floor:
            self._shown = floor, Floor(floor.table.with_initials())
        self.screen.show_next(self._shown[1], moment)

    def _open_run(self) -> list[tuple[Floor, float]]:
        """The session that runs in this window, if there is one, with its present moment."""
        gym = self._document.gym
        if not gym.progress or gym.progress.recorded:
            return []
        if not self._open or self._open[0] is not gym:
            table = Timetable.of(gym)
            self._open = gym, Floor(table) if table else None
        moment = session_clock.elapsed(gym, self._document.clock.now()) / gym.step_minutes
        return [(self._open[1], moment)] if self._open[1] else []

    def may_close(self) -> bool:
        """Nobody can be asked about unsaved work while it is locked."""
        if self.is_locked and (self._document.unsaved or dialogs.any_put_away(self._window)):
            say(self.screen.errors, "There is unsaved work. Sign in to save it.")
            return False
        return True
