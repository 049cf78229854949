"""The window's way to the clinic's records, with the undo and redo of edits to them."""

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
from rehabgym_gui.clinic.records.sessions import erasure
from rehabgym_gui.clinic.records.store import backups, patients, undoing
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.store.connections import UnusableError
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.store.restoring import Contents, LimitsToKeep
from rehabgym_gui.clinic.records.sync import upgrading
from rehabgym_gui.clinic.reports import limit_words
from rehabgym_gui.ui.widgets.dialogs import confirm, confirm_risk, pick_file, tell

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
    about_to_change = Signal()
    changed = Signal()
    restored = Signal()
    remarked = Signal(str)
    warned = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self.database = window, Database(home())
        self._done: list[_Edit] = []
        self._undone: list[_Edit] = []
        self._is_upgraded = False
        self._changes, self._last_status = 0, self._status()

    def _status(self) -> object:
        try:
            status = self.database.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    def stamp(self) -> int:
        """Differs once any window has written to the records. This window's quiet writes do not count."""
        if (status := self._status()) != self._last_status:
            self._changes, self._last_status = self._changes + 1, status
        return self._changes

    @property
    def exist(self) -> bool:
        """Whether any were ever kept. Reading them would make an empty file."""
        return self.database.path.exists() or self.database.backups.last() is not None

    def read(self, query: Callable[[Connection], _Answer]) -> _Answer:
        self._upgrade_sessions()
        with self.database.work() as db:
            return query(db)

    def write(
        self, change: Callable[[Connection], _Answer], *, undo: str = "", after_undo: Callable[[], object] = tuple
    ) -> _Answer:
        """`undo` names a change that can be undone."""
        self._upgrade_sessions()
        self.about_to_change.emit()
        with self.database.work(writing=True) as db, undoing.watching(db) if undo else nullcontext() as trail:
            answer = change(db)
        if trail:
            self._done, self._undone = [*self._done, _Edit(undo, trail, after_undo)][-_UNDO_LIMIT:], []
        self._after_change()
        return answer

    def _after_change(self) -> None:
        self._changes += 1
        try:
            self.database.back_up_automatically()
        except (InputError, OSError) as error:
            self.warned.emit(f"The change is saved, but the automatic backups could not be renewed. {error}")
        self.changed.emit()

    def write_quietly(self, change: Callable[[Connection], _Answer]) -> _Answer:
        """For what is saved every few seconds: it makes no backup, and no screen is refreshed."""
        with self.database.work(writing=True) as db:
            self.stamp()
            answer = change(db)
        self._last_status = self._status()
        return answer

    def _upgrade_sessions(self) -> None:
        if not self._is_upgraded:
            with self.database.work() as db:
                is_due = upgrading.is_due(db)
            if is_due:
                self.write_quietly(upgrading.upgrade_sessions)
            self._is_upgraded = True

    @property
    def undo_text(self) -> str:
        """The name of the edit that `undo` would take back, or nothing."""
        return self._done[-1].text if self._done else ""

    @property
    def redo_text(self) -> str:
        return self._undone[-1].text if self._undone else ""

    def undo(self) -> None:
        if edit := self._reverse(self._done, self._undone, "Undo"):
            edit.after_undo()
            self.remarked.emit(f"Undone in the records: {edit.text}.")

    def redo(self) -> None:
        if edit := self._reverse(self._undone, self._done, "Redo"):
            self.remarked.emit(f"Done again in the records: {edit.text}.")

    def _reverse(self, source: list[_Edit], target: list[_Edit], verb: str) -> _Edit | None:
        """Put back the rows of the last edit in `source`, and keep the trail of that in `target`."""
        if not source:
            return None
        edit = source.pop()

        def reverse(db: Connection, *, may_lift: bool) -> None:
            undone = undoing.undo(db, edit.trail)
            if undone.lifted and not may_lift:
                raise _LiftsLimitsError(_listed(db, undone.lifted))
            target.append(edit._replace(trail=undone.trail))

        try:
            self.write(lambda db: reverse(db, may_lift=False))
        except _LiftsLimitsError as lifted:
            text = f"{verb}ing “{edit.text}” lifts limits that are on record.\n\n{lifted}"
            if not confirm_risk(self._window, text, safe="Keep them", risky=f"{verb}, and lift them"):
                source.append(edit)
                self.changed.emit()
                return None
            self.write(lambda db: reverse(db, may_lift=True))
        except InputError:
            self.changed.emit()
            raise
        return edit

    def erase(self, patient: str) -> None:
        """Delete a patient for good, from the records and from each automatic backup."""
        ids = self.read(lambda db: erasure.ids_of(db, patient))
        who = next((each for each in self.read(patients.everyone) if each.key == patient), None)
        self._done, self._undone = [], []
        self.write(lambda db: erasure.delete_for_good(db, ids, who))
        try:
            deleted = self.database.change_backups(lambda db: erasure.delete_for_good(db, ids, who))
        except (InputError, OSError) as error:
            raise InputError(f"The patient is deleted from the records, but not from every backup. {error}") from None
        if deleted:
            names = ", ".join(path.name for path in deleted)
            self.warned.emit(f"These backups were damaged and may have held the patient, so they are deleted: {names}")

    def attempt(self, action: Callable[[], object]) -> None:
        """Do something with the records. If they cannot be used, say why and offer the last backup."""
        try:
            self.read(lambda _: None)
            action()
        except UnusableError as error:
            text = f"{error}\n\nThe file has been left as it is."
            if not (backup := self.database.backups.last()):
                tell(self._window, f"{text} There is no automatic backup.")
            elif confirm(
                self._window, f"{text} Restore the automatic backup of {backups.date_of(backup)}?", "Restore the backup"
            ):
                self.restore_from(backup)
        except InputError as error:
            tell(self._window, str(error))

    def back_up(self) -> None:
        near = Path.home() / "rehabgym-records.sqlite3"
        if path := pick_file(self._window, "Back up the records", _KINDS, near, save_as=near.suffix):
            self.database.back_up(path)
            self.remarked.emit(f"The records are backed up to {path}")

    def restore(self) -> None:
        if not (path := pick_file(self._window, "Restore the records", _KINDS, Path.home())):
            return
        try:
            changes = self._changes_from_restoring(path)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return
        kept = "Those who stay keep the limits that were set since. The present records are kept in the backups folder."
        if confirm(self._window, "\n\n".join(["Replace all the records with this backup?", *changes, kept]), "Restore"):
            self.restore_from(path)

    def _changes_from_restoring(self, path: Path) -> list[str]:
        with self.database.preview(path) as db:
            backup = Contents.of(db)
        try:
            return self.read(Contents.of).changes_to(backup)
        except InputError:
            return ["The present records cannot be read, so what is newer than the backup is not known."]

    def restore_from(self, path: Path) -> None:
        try:
            to_keep = self.read(LimitsToKeep.of)
        except InputError:
            to_keep = None
        try:
            self.database.restore(path)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return
        self._done, self._undone, self._is_upgraded = [], [], False
        self.restored.emit()
        done = f"The records are restored from {path}"
        if to_keep is None:
            self.changed.emit()
            self.warned.emit(f"{done}. Limits that were set since that backup are not in it: check them.")
        elif carried := self.write(lambda db: _listed(db, to_keep.carry_into(db))):
            self.warned.emit(f"{done}. These limits were set since, and stay. {carried}")
        else:
            self.remarked.emit(done)
