"""The window's way to the clinic's records, with the undo and redo of edits to them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.limits import Limits
from rehabgym_gui.clinic.records.sessions import erasure
from rehabgym_gui.clinic.records.store import backups, history, patients, protection, undoing
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.store.connections import UnusableError
from rehabgym_gui.clinic.records.store.database import Database, LockedError
from rehabgym_gui.clinic.records.store.keyring import Keyring, Login
from rehabgym_gui.clinic.records.store.restoring import Contents, LimitsToKeep
from rehabgym_gui.clinic.records.sync import upgrading
from rehabgym_gui.clinic.reports import limit_words
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.backup_login import ask_login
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
    sign_in_needed = Signal()
    protection_changed = Signal()
    """Protection has been turned on or off, or someone has signed in."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self.database = window, Database(home())
        self._done: list[_Edit] = []
        self._undone: list[_Edit] = []
        self._is_upgraded = False
        self._changes, self._last_status = 0, self._status()
        settings.encrypt_with(self.database)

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

    @contextmanager
    def _work(self, *, writing: bool = False) -> Iterator[Connection]:
        try:
            with self.database.work(writing=writing) as db:
                yield db
        except LockedError:  # such as after another window has protected the records
            self.sign_in_needed.emit()
            raise

    def exported(self, what: str, about: Iterable[str] = (), path: Path | None = None) -> str:
        """Add a file, or without `path` a printout, to the history of these patients. Returns what to tell the user."""
        if self.exist:
            self.database.note(what, about)
        caution = (protection.PLAIN_FILE if path else protection.PLAIN_PAPER) * self.database.is_protected
        done = f"Saved to {path}" if path else "Sent to the printer"
        return f"{done}. {caution}" if caution else done

    def read(self, query: Callable[[Connection], _Answer]) -> _Answer:
        self._upgrade_sessions()
        with self._work() as db:
            return query(db)

    def write(
        self, change: Callable[[Connection], _Answer], *, undo: str = "", after_undo: Callable[[], object] = tuple
    ) -> _Answer:
        """`undo` names a change that can be undone."""
        self._upgrade_sessions()
        self.about_to_change.emit()
        with self._work(writing=True) as db, undoing.watching(db) if undo else nullcontext() as trail:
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
        with self._work(writing=True) as db:
            self.stamp()
            answer = change(db)
        self._last_status = self._status()
        return answer

    def _upgrade_sessions(self) -> None:
        if not self._is_upgraded:
            with self._work() as db:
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
            if not confirm_risk(self._window, text, safe="Keep the limits", risky=f"{verb}, and lift them"):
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

        def delete(db: Connection) -> None:
            erasure.delete_for_good(db, ids, who)
            history.add(db, self.database.user, "Erased a patient")

        self.write(delete)
        try:
            deleted = self.database.change_backups(lambda db: erasure.delete_for_good(db, ids, who))
        except (InputError, OSError) as error:
            raise InputError(f"The patient is deleted from the records, but not from every backup. {error}") from None
        if deleted:
            names = ", ".join(path.name for path in deleted)
            self.warned.emit(
                f"These backups could not be read and may have held the patient, so they are deleted: {names}"
            )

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
        except LockedError:
            self.sign_in_needed.emit()
        except InputError as error:
            tell(self._window, str(error))

    def back_up(self) -> None:
        near = Path.home() / "rehabgym-records.sqlite3"
        if path := pick_file(self._window, "Back up the records", _KINDS, near, save_as=near.suffix):
            self.database.back_up(path)
            self.database.note("Saved a backup")
            opens = ". It opens with today’s passwords, or the recovery key." * self.database.is_protected
            self.remarked.emit(f"The records are backed up to {path}{opens}")

    def restore(self) -> None:
        if path := pick_file(self._window, "Restore the records", _KINDS, Path.home()):
            self._with_login(path, self._confirm_restoring)

    def restore_from(self, path: Path) -> None:
        self._with_login(path, self._restore)

    def _with_login(self, path: Path, go_on: Callable[[Path, Login | None], None]) -> None:
        """A protected backup of other records than these needs a password of its own."""
        ring, own = Keyring.of_backup(path), self.database.login if self.database.is_protected else None
        if ring is None or (own and own.salt == ring.salt):
            go_on(path, None)
        elif login := ask_login(self._window, path, ring):
            go_on(path, login)

    def _confirm_restoring(self, path: Path, login: Login | None) -> None:
        try:
            changes = self._changes_from_restoring(path, login)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return
        kept = "Those who stay keep the limits that were set since. The present records are kept in the backups folder."
        if self.database.is_protected:
            kept += " Today’s people and passwords stay."
        elif login:
            kept += " The records will be protected, with the backup’s people and passwords."
        if confirm(self._window, "\n\n".join(["Replace all the records with this backup?", *changes, kept]), "Restore"):
            self._restore(path, login)

    def _changes_from_restoring(self, path: Path, login: Login | None) -> list[str]:
        with self.database.preview(path, login) as db:
            backup = Contents.of(db)
        try:
            return self.read(Contents.of).changes_to(backup)
        except InputError:
            return ["The present records cannot be read, so what is newer than the backup is not known."]

    def _restore(self, path: Path, login: Login | None) -> None:
        try:
            to_keep, entries = self.read(lambda db: (LimitsToKeep.of(db), history.everything(db)))
        except InputError:
            to_keep, entries = None, []
        try:
            self.database.restore(path, login)
        except InputError as error:
            tell(self._window, f"Nothing was restored.\n\n{error}")
            return

        def carry(db: Connection) -> str:
            history.carry_into(db, entries)
            history.add(db, self.database.user, history.RESTORED)
            return _listed(db, to_keep.carry_into(db)) if to_keep else ""

        self._done, self._undone, self._is_upgraded = [], [], False
        uncovered = protection.cover_folder(self.database) if self.database.is_protected else ""
        self.restored.emit()
        self.protection_changed.emit()
        done, carried = f"The records are restored from {path}", self.write(carry)
        warnings = [
            "Limits that were set since that backup are not in it: check them." * (to_keep is None),
            f"These limits were set since, and stay. {carried}" * bool(carried),
            uncovered,
        ]
        if any(warnings):
            self.warned.emit(" ".join(filter(None, [f"{done}.", *warnings])))
        else:
            self.remarked.emit(done)
