"""Saves the open session into the records as it changes, so that it needs no file."""

from sqlite3 import Connection

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records

_WITHIN_MS = 700


def title_of(gym: Gym) -> str:
    return f"{gym.group or 'Session'} {gym.date}"


class _ChangedElsewhereError(InputError):
    pass


class SessionKeeper(QObject):
    """Whenever a session cannot be saved, it counts as unsaved work: kept from a crash, and asked about on closing."""

    attached = Signal()
    remarked = Signal(str)
    clashed = Signal(str)
    """Another window has saved the same session. `overwrite` settles that."""

    def __init__(self, document: Document, records: Records) -> None:
        super().__init__(document)
        self._document, self._records = document, records
        self.key = ""
        """The stored session that is open, if any."""
        self._revision: str | None = None
        self._finished = False
        self._pending: Gym | None = None
        self._saved: Gym | None = None
        self._edits_before = 0
        self._saving = QTimer(self, singleShot=True, interval=_WITHIN_MS)
        self._saving.timeout.connect(self.save)
        self._following = QTimer(self, singleShot=True, interval=0)
        self._following.timeout.connect(self._follow_records)
        document.changed.connect(self._schedule)
        document.closing.connect(self._let_go)
        document.save_asked.connect(self.save)
        records.about_to_change.connect(self.save)
        records.changed.connect(self._following.start)
        records.restored.connect(self._outlast_restoring)

    def attach(self, *, follows: bool = False) -> None:
        """The open gym is a stored session. One that is neither finished nor overdue `follows` its owners."""
        document = self._document
        self.key, self._saved, self._pending = document.gym.session, None, None
        revision, self._finished = self._records.read(self._state)
        self._revision, self._edits_before = revision, document.history.index()
        document.title, document.follows = title_of(document.gym), follows and not self._finished
        document.set_saves_itself(True)
        self.attached.emit()

    def _state(self, db: Connection) -> tuple[str | None, bool]:
        return stored_sessions.revision(db, self.key), finished_sessions.finished_on(db, self.key) is not None

    def _let_go(self) -> None:
        if self._pending and not self._finished:
            self._write(self._pending)
        self.key, self._pending = "", None

    def _schedule(self) -> None:
        if self.key:
            self._pending = self._document.gym
            if not self._saving.isActive():
                self._saving.start()

    def save(self) -> None:
        if self._following.isActive():  # this window's own write to the records must not look like another's
            self._following.stop()
            self._follow_records()
        gym = self._pending
        if gym is None:
            return
        if gym.session != self.key or gym.date is None or self._document.path:
            self._detach("")  # the step that stored it was undone, or it has moved to a file
        elif not self._finished:
            self._document.set_saves_itself(self._write(gym))
        elif self._document.history.index() != self._edits_before:
            self._detach("This session is finished, so you are changing a copy. The records keep it as it was.")

    def _write(self, gym: Gym) -> bool:
        if gym == self._saved:  # a new revision would look like a change to other windows
            self._pending = None
            return True

        def write(db: Connection) -> str:
            if self._state(db) != (self._revision, False):
                raise _ChangedElsewhereError("This session was changed in another window, so yours is not saved.")
            return stored_sessions.save(db, gym)

        try:
            self._revision, self._saved, self._pending = self._records.write_quietly(write), gym, None
        except _ChangedElsewhereError as error:
            self.clashed.emit(str(error))
        except InputError as error:
            self.remarked.emit(f"The session could not be saved, and is tried again with each change. {error}")
        return self._pending is None

    def overwrite(self) -> None:
        if self.key:
            self.attach(follows=self._document.follows)
            if self._finished:
                self._detach("The other window has finished this session, so yours stays a copy.")
            self._schedule()

    def _detach(self, reason: str) -> None:
        self.key, self._pending, self._document.follows = "", None, False
        self._document.set_saves_itself(False)
        if reason:
            self.remarked.emit(reason)

    def _outlast_restoring(self) -> None:
        """The open session is newer than the backup, so it is neither replaced nor written into it unasked."""
        if self.key:
            self._detach("The open session is now a copy. Finish it, or save it as a file, to keep it.")

    def _follow_records(self) -> None:
        """The stored session may have changed: its group was edited, a patient was deleted, or it was taken back."""
        if not self.key or not self._document.saves_itself:
            return
        try:
            revision, finished = self._records.read(self._state)
            if revision is None:
                self._detach("The open session is no longer in the records. Save it as a file to keep it.")
            elif (revision, finished) != (self._revision, self._finished):
                self._reload()
        except InputError as error:
            self.remarked.emit(str(error))

    def _reload(self) -> None:
        """Its undo history goes, since that could bring a deleted patient back."""
        stored = self._records.read(lambda db: stored_sessions.load(db, self.key))
        self._document.put_back(stored)
        self._document.history.clear()
        self.attach(follows=self._document.follows)
