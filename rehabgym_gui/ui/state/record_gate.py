"""Puts the records in the way of every gym that the window opens, edits or steps back to."""

from collections.abc import Callable
from functools import partial
from sqlite3 import Connection
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import owners
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store import undoing
from rehabgym_gui.clinic.records.store.connections import UnusableError
from rehabgym_gui.clinic.records.store.undoing import Trail
from rehabgym_gui.clinic.records.sync import day_settings, edits_to_records, file_news, refresh
from rehabgym_gui.clinic.records.sync.edits_to_records import EditEffects
from rehabgym_gui.ui.state.document import Document, Gate
from rehabgym_gui.ui.state.records_access import Records

_Answer = TypeVar("_Answer")
_LOOK_EVERY_MS = 1000
LATER = Qt.ConnectionType.QueuedConnection


def _input_of(gym: Gym) -> object:
    """All of a gym that the records can have a say in."""
    rules = owners.values(gym, owners.Owner.GROUP)
    scores = gym.progress and gym.progress.scores
    return rules, gym.patients, gym.robots, gym.scales, gym.for_today, gym.group, gym.date, scores, gym.bookings


class RecordGate(QObject, Gate):
    """It reads and writes the records, but never asks or waits. It signals what the user should hear or may decide.

    Connect with `LATER`, since the signals come in the middle of an edit.
    """

    followed = Signal(object, object)
    """A gym, and what the records made of it."""
    edited = Signal(object)
    """The `EditEffects` of an edit."""
    scores_taken = Signal(object)
    """The patients whose scores went on record when a gym was opened."""
    warned = Signal(str)

    def __init__(self, document: Document, records: Records) -> None:
        super().__init__(document)
        self._document, self._records = document, records
        self._last_admitted: object = None
        self._writing = self._has_warned = False
        document.gate = self
        document.opened.connect(self._warn_again)
        records.changed.connect(self._follow_records)
        other_windows = QTimer(self, interval=_LOOK_EVERY_MS)
        other_windows.timeout.connect(lambda: document.refresh(afresh=False))
        other_windows.start()

    def admit(self, gym: Gym, *, afresh: bool = False) -> Gym:
        follows = self._document.follows
        state = self._records.stamp(), follows
        if not (gym.patients or follows) or (not afresh and self._last_admitted == (state, _input_of(gym))):
            return gym
        try:
            admitted = self._records.read(partial(refresh.up_to_date, gym=gym, follows=follows))
        except InputError as error:
            self._warn_unchecked(gym, error)
            return gym
        self._last_admitted, self._has_warned = (state, _input_of(admitted)), False
        if admitted != gym:
            self.followed.emit(gym, admitted)
        return admitted

    def take_in(self, gym: Gym) -> None:
        try:
            scored = self._records.read(partial(file_news.with_new_scores, gym=gym)) if gym.patients else []
        except InputError:
            return  # `admit` comes next, and warns
        if not scored:
            return
        try:
            self._write(partial(file_news.record_scores, gym=gym), undo="Scores from a file")
        except InputError as error:
            self.warned.emit(f"The new scores in this gym are not on record. {error}")
        else:
            self.scores_taken.emit(scored)

    def marked(self, before: Gym, after: Gym) -> Gym:
        if not self._document.follows or _input_of(before) == _input_of(after):
            return after
        try:
            return self._records.read(lambda db: day_settings.marked(db, before, after))
        except InputError:  # marks are then made for all that the edit changed, since the owners cannot be asked
            old, new = day_settings.in_session(before), day_settings.in_session(after)
            edited = {each for each in old.keys() | new.keys() if old.get(each) != new.get(each)}
            return day_settings.with_marks(after, day_settings.marks(after) | edited)

    def take_edit(self, before: Gym, after: Gym) -> tuple[Gym, Trail]:
        if (before.patients, before.scales) == (after.patients, after.scales):
            return self.marked(before, after), {}
        try:
            after = self._records.read(partial(edits_to_records.with_skills_kept_apart, before=before, after=after))
            known = self._records.read(lambda db: edits_to_records.with_joiners_as_on_record(db, before, after))
            found = self._records.read(partial(edits_to_records.effects, before=known, after=after))
            if found.named or found.renamed:
                after = self._records.read(lambda db: edits_to_records.until_answered(db, before, after, found))
        except InputError:
            return self.marked(before, after), {}  # `admit` comes next, and warns

        def write(db: Connection) -> Trail:
            edits_to_records.write(db, after, found)
            with undoing.watching(db) as trail:
                edits_to_records.write_skills(db, known, after, found)
            return trail

        trail = self._attempt(write, "This change is not on record.") if found.writes else {}
        if trail is None:
            after = edits_to_records.for_today_only(after, found.tightened)
            found.tightened, found.renamed_skill, found.rescored = [], None, []
        if found != EditEffects():
            self.edited.emit(found)
        return self.marked(before, after), trail or {}

    def take_step(self, before: Gym, after: Gym, trail: Trail) -> Trail:
        """A limit is not simply put back: an undo that would loosen one is asked about, like any other edit."""
        failure = "That step stays on record."
        undone = self._attempt(lambda db: undoing.undo(db, trail).trail, failure) if trail else None
        if before.patients == after.patients:
            return undone or {}
        try:
            found = self._records.read(partial(edits_to_records.effects, before=before, after=after))
        except InputError:
            return undone or {}
        found.named, found.renamed, found.rescored, found.new_scales = [], [], [], {}
        if found.writes:
            self._attempt(lambda db: edits_to_records.write(db, after, found), "This change is not on record.")
        if found != EditEffects():
            self.edited.emit(found)
        return undone or {}

    def _attempt(self, change: Callable[[Connection], _Answer], failure: str) -> _Answer | None:
        try:
            return self._write(change)
        except InputError as error:
            self.warned.emit(f"{failure} {error}")
            return None

    def _write(self, change: Callable[[Connection], _Answer], undo: str = "") -> _Answer:
        self._writing = True
        try:
            return self._records.write(change, undo=undo)
        finally:
            self._writing = False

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
