"""The open gym, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.ui.state.wall_clock import WallClock

_UNDO_LIMIT = 200


class Gate:
    """What every gym passes on its way into a document. This one lets all through, for a gym that is only a form."""

    def held(self, gym: Gym, *, afresh: bool = True) -> Gym:
        """The gym as it may be used. Without `afresh`, an earlier verdict on the same patients may stand."""
        return gym

    def take_edit(self, before: Gym, after: Gym, *, stepping: bool = False) -> Gym:
        """Act on what the user has changed, or with `stepping` undone or redone. Returns what is to be held."""
        return after


class Document(QObject):
    """Holds one immutable gym at a time. Every gym passes the gate, and every edit goes through the undo stack."""

    changed = Signal()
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
            gym = session_clock.caught_up(gym, self.clock.now())
        self.gym, self.title, self.path = self.gate.held(gym), title, path
        self.saves_itself = False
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
            asked = self.gate.take_edit(self.gym, gym)
            if (held := self.gate.held(asked)) != self.gym:
                self.history.push(_ReplaceGym(self, text, asked, held))

    def amend(self, text: str, gym: Gym) -> None:
        """Fold a change into the step before, so that a decision and the plan that follows are undone together.

        What follows from a running clock is never a step of its own: undone, it would come straight back.
        """
        if gym == self.gym:
            return
        held, last = self.gate.held(gym, afresh=False), self.history.command(self.history.index() - 1)
        if isinstance(last, _ReplaceGym):  # not by the stack's own merging, which stops at a save
            last.after = held
        elif not gym.progress:
            self.history.push(_ReplaceGym(self, text, self.gym, held))
            return
        if self.history.isClean():
            self.history.resetClean()
        self._become(held, stepping=False)

    def note_step(self, text: str, before: Gym) -> None:
        """Make a step of a change that the user made by way of the records, so that it can be undone here."""
        now, self.gym = self.gym, before
        self.history.push(_ReplaceGym(self, text, now, now))

    def refresh(self, *, afresh: bool = True) -> None:
        """Pass the gate again, since the records may have changed. That is not a step, and cannot be undone."""
        if (held := self.gate.held(self.gym, afresh=afresh)) != self.gym:
            self._become(held, stepping=False)

    def put_back(self, gym: Gym) -> None:
        """Take back what a `refresh` did. That is not a step either."""
        self._become(self.gate.held(gym), stepping=False)

    def _become(self, gym: Gym, *, stepping: bool) -> None:
        self.gym = gym
        if stepping:
            self.stepped.emit()
        self.changed.emit()


class _ReplaceGym(QUndoCommand):
    """`asked` is the user's own edit, without what the gate or later amendments added. Only that is taken back."""

    def __init__(self, document: Document, text: str, asked: Gym, gym: Gym) -> None:
        super().__init__(text)
        self._document, self._before, self.after = document, document.gym, gym
        self._asked, self._done_before = asked, False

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
        gate.take_edit(edit_from, edit_to, stepping=True)
        self._document._become(gate.held(gym), stepping=True)
