"""Keeps a run from a file or from an unsaved gym in the records, so that it is listed until it is finished."""

from sqlite3 import Connection

from PySide6.QtCore import QObject, QTimer

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.session_keeper import SessionKeeper

_WITHIN_MS = 700


class RunKeeper(QObject):
    """It never writes over a run that another window or an earlier day has stored, since a file may be older."""

    def __init__(self, document: Document, records: Records, sessions: SessionKeeper) -> None:
        super().__init__(document)
        self._document, self._records = document, records
        self._is_stored_session = False
        """It stays set once such a session has been deleted or has become a copy, so that it is not stored anew."""
        self._key = self._revision = ""
        self._prepared: Gym | None = None
        """The stored session that the run took the place of."""
        self._saving = QTimer(self, singleShot=True, interval=_WITHIN_MS)
        self._saving.timeout.connect(self.save)
        document.changed.connect(self._schedule)
        document.save_asked.connect(self.save)
        document.closing.connect(self._let_go)
        sessions.attached.connect(self._stand_down)

    def _stand_down(self) -> None:
        self._is_stored_session = True

    def _schedule(self) -> None:
        if (self._key or self._document.gym.progress) and not self._saving.isActive():
            self._saving.start()

    def _let_go(self) -> None:
        self.save()
        self._key, self._revision, self._prepared, self._is_stored_session = "", "", None, False

    def save(self) -> None:
        gym = self._document.gym
        if self._is_stored_session or not (gym.progress or self._key):
            return
        if gym.progress and gym.progress.recorded:
            return
        try:
            self._records.write_quietly(self._write if gym.progress else self._withdraw)
        except InputError:
            return  # the gym still counts as unsaved, and the gate says what is wrong with the records

    def _write(self, db: Connection) -> None:
        gym = self._document.gym
        gym = gym.changed(session=finished_sessions.key_of(gym, gym.day_of_run))
        revision = stored_sessions.revision(db, gym.session)
        is_changed_elsewhere = self._key and (gym.session, revision) != (self._key, self._revision)
        if is_changed_elsewhere or finished_sessions.finished_on(db, gym.session):
            return
        if revision and not self._key:
            if stored_sessions.find(db, gym.session).started:
                return
            self._prepared = stored_sessions.load(db, gym.session)
        dated = gym.changed(date=gym.day_of_run)
        self._revision = stored_sessions.save(db, dated) if self._key else stored_sessions.replace_with(db, dated)
        self._key = gym.session

    def _withdraw(self, db: Connection) -> None:
        """The run was stopped or undone."""
        key, self._key = self._key, ""
        if stored_sessions.revision(db, key) != self._revision:
            return
        if self._prepared:
            stored_sessions.save(db, self._prepared)
        else:
            stored_sessions.withdraw(db, key)
