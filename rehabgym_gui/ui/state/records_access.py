"""The window's way to the clinic's records."""

from collections.abc import Callable
from pathlib import Path
from sqlite3 import Connection
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.database import Database, UnusableError
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask, pick_file, tell

_Answer = TypeVar("_Answer")
_KINDS = "RehabGym records (*.sqlite3)"


class Records(QObject):
    changed = Signal()
    remarked = Signal(str)
    warned = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._database = window, Database(home())

    def read(self, query: Callable[[Connection], _Answer]) -> _Answer:
        with self._database.work() as db:
            return query(db)

    def write(self, change: Callable[[Connection], _Answer], *, forget: bool = False) -> _Answer:
        """With `forget`, the automatic backups lose what the change deleted too."""
        with self._database.work(writing=True) as db:
            answer = change(db)
        try:
            self._database.back_up_automatically(only=forget)
        except (InputError, OSError) as error:
            self.warned.emit(f"The change is saved, but the automatic backups could not be renewed. {error}")
        self.changed.emit()
        return answer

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
        if path and ask(self._window, text, "Restore", CANCEL) != CANCEL:
            self._restore(path)

    def _restore(self, path: Path) -> None:
        try:
            self._database.restore(path)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return
        self.remarked.emit(f"The records are restored from {path}")
        self.changed.emit()
