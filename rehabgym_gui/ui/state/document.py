"""The open gym, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from rehabgym_gui.clinic.document.gym import Gym

_UNDO_LIMIT = 200


class Document(QObject):
    """Holds one immutable gym at a time. Every change to it goes through the undo stack."""

    changed = Signal()
    opened = Signal()
    stepped = Signal()
    """The user has undone or redone something. Comes before `changed`."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.gym = Gym.new()
        self.path: Path | None = None
        self.title = ""
        self.history = QUndoStack(self)
        self.history.setUndoLimit(_UNDO_LIMIT)

    @property
    def unsaved(self) -> bool:
        return not self.history.isClean()

    def open(self, gym: Gym, title: str, path: Path | None = None) -> None:
        self.gym, self.title, self.path = gym, title, path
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
            self.history.push(_ReplaceGym(self, text, gym, merges=False))

    def amend(self, text: str, gym: Gym) -> None:
        """Fold a change into the step before, so that a decision and the plan that follows are undone together."""
        if gym != self.gym:
            self.history.push(_ReplaceGym(self, text, gym, merges=True))

    def _become(self, gym: Gym, *, stepping: bool) -> None:
        self.gym = gym
        if stepping:
            self.stepped.emit()
        self.changed.emit()


class _ReplaceGym(QUndoCommand):
    def __init__(self, document: Document, text: str, gym: Gym, *, merges: bool) -> None:
        super().__init__(text)
        self._document, self._before, self._after, self._merges = document, document.gym, gym, merges
        self._done_before = False

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, _ReplaceGym) and other._merges:
            self._after = other._after
            del other._before, other._after  # PySide keeps a merged command alive for good
            return True
        return False

    def redo(self) -> None:
        stepping, self._done_before = self._done_before, True
        self._document._become(self._after, stepping=stepping)

    def undo(self) -> None:
        self._document._become(self._before, stepping=True)
