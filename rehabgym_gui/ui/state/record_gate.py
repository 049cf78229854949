"""Puts the records in the way of every gym that the window opens, edits or steps back to."""

from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store.database import UnusableError
from rehabgym_gui.clinic.records.sync import edits_to_records, gate
from rehabgym_gui.clinic.records.sync.edits_to_records import Meaning
from rehabgym_gui.ui.state.document import Document, Gate
from rehabgym_gui.ui.state.records_access import Records

_LOOK_EVERY_MS = 1000
LATER = Qt.ConnectionType.QueuedConnection


class RecordGate(QObject, Gate):
    """It never asks or waits: it does what is safe, and signals what the user should hear or may decide.

    Connect with `LATER`, since the signals come in the middle of an edit.
    """

    followed = Signal(object, object)
    """A gym, and what the records made of it."""
    edited = Signal(object)
    """The `Meaning` of an edit."""
    warned = Signal(str)

    def __init__(self, document: Document, records: Records) -> None:
        super().__init__(document)
        self._document, self._records = document, records
        self._last_held: object = None
        self._writing = self._has_warned = False
        document.gate = self
        document.opened.connect(self._warn_again)
        records.changed.connect(self._follow_records)
        other_windows = QTimer(self, interval=_LOOK_EVERY_MS)
        other_windows.timeout.connect(lambda: document.refresh(afresh=False))
        other_windows.start()

    def held(self, gym: Gym, *, afresh: bool = True) -> Gym:
        stamp = self._records.stamp()
        if not gym.patients or (not afresh and self._last_held == (stamp, gym.patients, gym.robots)):
            return gym
        try:
            held = self._records.read(partial(gate.held, gym=gym))
        except InputError as error:
            self._warn_unchecked(gym, error)
            return gym
        self._last_held, self._has_warned = (stamp, held.patients, held.robots), False
        if held != gym:
            self.followed.emit(gym, held)
        return held

    def take_edit(self, before: Gym, after: Gym, *, stepping: bool = False) -> Gym:
        if before.patients == after.patients:
            return after
        try:
            found = self._records.read(partial(edits_to_records.meaning, before=before, after=after))
            if stepping:
                found.named, found.renamed = [], []
            elif found.named or found.renamed:
                after = self._records.read(lambda db: edits_to_records.until_answered(db, before, after, found))
        except InputError:
            return after  # `held` comes next, and warns
        if found.writes and not self._written(after, found):
            after = edits_to_records.for_today_only(after, found.tightened)
            found.tightened, found.renamed_skill = [], None
        if found != Meaning():
            self.edited.emit(found)
        return after

    def _written(self, gym: Gym, found: Meaning) -> bool:
        self._writing = True
        try:
            self._records.write(lambda db: edits_to_records.write(db, gym, found))
        except InputError as error:
            self.warned.emit(f"This change holds in this gym only, and is not on record. {error}")
            return False
        finally:
            self._writing = False
        return True

    def _follow_records(self) -> None:
        if not self._writing:  # the edit that is being written has yet to reach the document
            self._document.refresh()

    def _warn_again(self) -> None:
        self._has_warned = False

    def _warn_unchecked(self, gym: Gym, error: InputError) -> None:
        matters = isinstance(error, UnusableError) or any(patient.is_linked for patient in gym.patients)
        if matters and not self._has_warned:
            self._has_warned = True
            self.warned.emit(f"Plans keep only the limits that this gym holds: check them in Setup. {error}")
