"""The window's way to the clinic's records."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.limits import Limits
from rehabgym_gui.clinic.records.store import patients, undoing
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.store.database import Database, UnusableError
from rehabgym_gui.clinic.records.store.restoring import Outlasting
from rehabgym_gui.clinic.reports import limit_words
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask, pick_file, tell

_Answer = TypeVar("_Answer")
_KINDS = "RehabGym records (*.sqlite3)"
_UNDO_LIMIT = 50
_MOST_NAMED = 5


class _Edit(NamedTuple):
    text: str
    trail: undoing.Trail
    after_undo: Callable[[], object]


class _LiftsLimitsError(Exception):
    """Rolls an undo back, until the user has agreed to what it lifts."""


def _listed(db: Connection, by_patient: Mapping[str, Limits]) -> str:
    robots = ClinicRobots(db).names
    people = ((patients.details(db, patient), chosen) for patient, chosen in by_patient.items())
    lines = [f"{who.label}: {limit_words.listed(chosen, robots)}." for who, chosen in people if who]
    return " ".join(lines[:_MOST_NAMED]) + (f" And {len(lines) - _MOST_NAMED} more." if lines[_MOST_NAMED:] else "")


class Records(QObject):
    changed = Signal()
    restored = Signal()
    remarked = Signal(str)
    warned = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._database = window, Database(home())
        self._edits: list[_Edit] = []

    def stamp(self) -> object:
        """Differs once any window has written to the records."""
        try:
            status = self._database.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    @property
    def exist(self) -> bool:
        """Whether any were ever kept. Reading them would make an empty file."""
        return self._database.path.exists() or self._database.last_backup() is not None

    def read(self, query: Callable[[Connection], _Answer]) -> _Answer:
        with self._database.work() as db:
            return query(db)

    def write(
        self,
        change: Callable[[Connection], _Answer],
        *,
        forget: bool = False,
        undo: str = "",
        after_undo: Callable[[], object] = tuple,
    ) -> _Answer:
        """`undo` names a change that can be undone. With `forget`, the backups lose what the change deleted too."""
        with self._database.work(writing=True) as db, undoing.watching(db) if undo else nullcontext() as trail:
            answer = change(db)
        if forget:
            self._edits.clear()
        elif trail:
            self._edits = [*self._edits, _Edit(undo, trail, after_undo)][-_UNDO_LIMIT:]
        try:
            self._database.back_up_automatically(only=forget)
        except (InputError, OSError) as error:
            self.warned.emit(f"The change is saved, but the automatic backups could not be renewed. {error}")
        self.changed.emit()
        return answer

    @property
    def undo_text(self) -> str:
        """The name of the edit that `undo` would take back, or nothing."""
        return self._edits[-1].text if self._edits else ""

    def undo(self) -> None:
        if not self._edits:
            return
        edit = self._edits.pop()

        def take_back(db: Connection) -> None:
            if lifted := undoing.undo(db, edit.trail):
                raise _LiftsLimitsError(_listed(db, lifted))

        try:
            self.write(take_back)
        except _LiftsLimitsError as lifted:
            text = f"Undoing “{edit.text}” lifts limits that are on record.\n\n{lifted}"
            if ask(self._window, text, "Keep them", "Undo, and lift them", CANCEL) != "Undo, and lift them":
                self._edits.append(edit)
                return
            self.write(lambda db: undoing.undo(db, edit.trail))
        except InputError:
            self.changed.emit()
            raise
        edit.after_undo()
        self.remarked.emit(f"Undone in the records: {edit.text}.")

    def write_quietly(self, change: Callable[[Connection], _Answer]) -> _Answer:
        """For what is saved every few seconds: it makes no backup, and no screen is refreshed."""
        with self._database.work(writing=True) as db:
            return change(db)

    def attempt(self, action: Callable[[], object]) -> None:
        """Do something with the records. If they cannot be used, say why and offer the last backup."""
        try:
            self.read(lambda _: None)
            action()
        except UnusableError as error:
            if backup := self._database.last_backup():
                text = f"{error}\n\nThe file has been left as it is. Restore the automatic backup of {backup.stem[4:]}?"
                if ask(self._window, text, "Restore the backup", CANCEL) != CANCEL:
                    self._restore(backup)
            else:
                tell(self._window, f"{error}\n\nThe file has been left as it is. There is no automatic backup.")
        except InputError as error:
            tell(self._window, str(error))

    def back_up(self) -> None:
        near = Path.home() / "rehabgym-records.sqlite3"
        if path := pick_file(self._window, "Back up the records", _KINDS, near, save_as=near.suffix):
            self._database.back_up(path)
            self.remarked.emit(f"The records are backed up to {path}")

    def restore(self) -> None:
        path = pick_file(self._window, "Restore the records", _KINDS, Path.home())
        text = "Replace all the records with this backup? The present ones are kept in the backups folder."
        text += " Safety limits that were set since then stay."
        if path and ask(self._window, text, "Restore", CANCEL) != CANCEL:
            self._restore(path)

    def _restore(self, path: Path) -> None:
        try:
            outlasting = self.read(Outlasting.of)
        except InputError:
            outlasting = None
        try:
            self._database.restore(path)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return
        self._edits.clear()
        done = f"The records are restored from {path}"
        if outlasting is None:
            self.changed.emit()
            self.warned.emit(f"{done}. Limits that were set since that backup are not in it: check them.")
        elif carried := self.write(lambda db: _listed(db, outlasting.carry_into(db))):
            self.warned.emit(f"{done}. These limits were set since, and stay. {carried}")
        else:
            self.remarked.emit(done)
        self.restored.emit()
