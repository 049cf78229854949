"""The open gym, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.store.undoing import Trail
from rehabgym_gui.ui.state.wall_clock import WallClock

_UNDO_LIMIT = 200


class Gate:
    """What every gym passes on its way into a document. This one lets all through, for a gym that is only a form."""

    def admit(self, gym: Gym, *, afresh: bool = False) -> Gym:
        """The gym as it may be used. Without `afresh`, an earlier answer for the same input may stand."""
        return gym

    def take_in(self, gym: Gym) -> None:
        """Act on what a gym brings along when it is opened."""

    def marked(self, before: Gym, after: Gym) -> Gym:
        """`after`, with marks on what now holds for this session only."""
        return after

    def take_edit(self, before: Gym, after: Gym) -> tuple[Gym, Trail]:
        """Act on what the user has changed. Returns the gym to admit, and the rows of the records that changed."""
        return after, {}

    def take_step(self, before: Gym, after: Gym, trail: Trail) -> Trail:
        """Act on an undo or a redo, and put the rows of `trail` back. Returns the trail of doing so."""
        return {}


class Document(QObject):
    """Holds one immutable gym at a time. Every gym passes the gate, and every edit goes through the undo stack."""

    changed = Signal()
    closing = Signal()
    """Another gym is about to be opened."""
    opened = Signal()
    stepped = Signal()
    """The user has undone or redone something. Comes before `changed`."""

    save_asked = Signal()
    """For a session that saves itself: do so now."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.gym = Gym.new()
        self.gate, self.clock = Gate(), WallClock()
        self.path: Path | None = None
        self.title = ""
        self.saves_itself = False
        self.follows = False
        """Whether the gym is a stored session that follows its owners, and marks what is set for its day."""
        self.history = QUndoStack(self)
        self.history.setUndoLimit(_UNDO_LIMIT)

    @property
    def unsaved(self) -> bool:
        return not self.saves_itself and not self.history.isClean()

    def set_saves_itself(self, saves: bool) -> None:
        """Whether the records keep each change. Once they no longer do, the gym is unsaved."""
        if saves != self.saves_itself:
            self.saves_itself = saves
            self.history.resetClean()
            self.changed.emit()

    def open(self, gym: Gym, title: str, path: Path | None = None) -> None:
        if gym.progress and not gym.progress.recorded:  # while its plan is current: the gate may outdate it
            gym = session_clock.advanced(gym, self.clock.now())
        self.closing.emit()
        self.saves_itself = self.follows = False
        self.gate.take_in(gym)
        self.gym, self.title, self.path = self.gate.admit(gym, afresh=True), title, path
        self.history.clear()
        self.opened.emit()
        self.changed.emit()

    def saved_as(self, path: Path) -> None:
        self.title, self.path = path.stem, path
        self.history.setClean()
        self.changed.emit()

    def edit(self, text: str, gym: Gym) -> None:
        """One undoable step."""
        if gym != self.gym:
            asked, trail = self.gate.take_edit(self.gym, gym)
            if (admitted := self.gate.admit(asked)) != self.gym or trail:
                self.history.push(_ReplaceGym(self, text, asked, admitted, trail))

    def amend(self, text: str, gym: Gym) -> None:
        """Fold a change into the step before, so that a decision and the plan that follows are undone together.

        What follows from a running clock is never a step of its own: undone, it would come straight back.
        """
        if gym == self.gym:
            return
        if (gym.patients, gym.robots) != (self.gym.patients, self.gym.robots):
            gym = self.gate.marked(self.gym, gym)
        admitted, last = self.gate.admit(gym), self.history.command(self.history.index() - 1)
        if isinstance(last, _ReplaceGym):  # not by the stack's own merging, which stops at a save
            last.after = admitted
        elif not gym.progress:
            self.history.push(_ReplaceGym(self, text, self.gym, admitted))
            return
        if self.history.isClean():
            self.history.resetClean()
        self._become(admitted, stepping=False)

    def note_step(self, text: str, before: Gym) -> None:
        """Make a step of a change that the user made by way of the records, so that it can be undone here."""
        now, self.gym = self.gym, before
        self.history.push(_ReplaceGym(self, text, now, now))

    def refresh(self, *, afresh: bool = True) -> None:
        """Pass the gate again, since the records may have changed. That is not a step, and cannot be undone."""
        if (admitted := self.gate.admit(self.gym, afresh=afresh)) != self.gym:
            self._become(admitted, stepping=False)

    def put_back(self, gym: Gym) -> None:
        """Replace the gym by one that comes from the records. That is not a step either."""
        self._become(self.gate.admit(gym, afresh=True), stepping=False)

    def _become(self, gym: Gym, *, stepping: bool) -> None:
        self.gym = gym
        if stepping:
            self.stepped.emit()
        self.changed.emit()


class _ReplaceGym(QUndoCommand):
    """`asked` is the user's own edit, without what the gate or later amendments added. Only that is taken back."""

    def __init__(self, document: Document, text: str, asked: Gym, gym: Gym, trail: Trail | None = None) -> None:
        super().__init__(text)
        self._document, self._before, self.after = document, document.gym, gym
        self._asked, self._trail, self._done_before = asked, trail or {}, False

    def redo(self) -> None:
        if self._done_before:
            self._step(self._before, self._asked, self.after)
        else:
            self._done_before = True
            self._document._become(self.after, stepping=False)

    def undo(self) -> None:
        self._step(self._asked, self._before, self._before)

    def _step(self, edit_from: Gym, edit_to: Gym, gym: Gym) -> None:
        gate = self._document.gate
        self._trail = gate.take_step(edit_from, edit_to, self._trail)
        self._document._become(gate.admit(gym), stepping=True)
