"""New, open and save."""

import hashlib
import os
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics import safe_files
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.dialogs import choose, confirm, pick_file, tell
from rehabgym_gui.ui.widgets.field import commit_typing

EXAMPLES = {
    "morning-group": ("Morning stroke group", "Six made-up patients on five robots, with a clinic’s rules"),
    "paper-5x5x12": ("The paper’s gym", "Miller et al. 2022: 5 patients, 5 robots, equal curves"),
}
_KINDS = f"Gym files (*{gym_file.SUFFIX});;All files (*)"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class FileCommands(QObject):
    remarked = Signal(str)
    saved_anew = Signal(object)
    """The path of a file that the gym has been written to, and did not come from."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self.on_disk = ""
        """A digest of the file as it was last read or written, to notice if someone else changes it."""

    def start(self, gym: Gym, title: str) -> bool:
        """Open a gym that has no file yet."""
        if not self.may_close():
            return False
        self._document.open(gym, title)
        return True

    def new(self) -> None:
        self.start(Gym.new(), "New gym")

    def open_example(self, name: str) -> None:
        data = resources.files("resources").joinpath("examples", name + gym_file.SUFFIX).read_bytes()
        self.start(gym_file.loads(data, name).gym, EXAMPLES[name][0])

    def browse(self) -> None:
        if path := pick_file(self._window, "Open a gym", _KINDS, settings.last_folder()):
            self.open(path)

    def open(self, path: Path) -> None:
        if not self.may_close():
            return
        try:
            opened = gym_file.loads(content := gym_file.read_bytes(path), str(path))
        except InputError as error:
            tell(self._window, f"This file cannot be opened, and has been left as it is.\n\n{error}")
            return
        settings.remember_file(path)
        self.on_disk = _digest(content)
        self._document.open(opened.gym, path.stem, path.absolute())
        self.remarked.emit(opened.remark)

    def save(self) -> bool:
        commit_typing()
        if self._saved_itself():
            self.remarked.emit("This session saves itself in the records. Save as makes a copy in a file.")
            return True
        path = self._document.path
        if path and self._changed_elsewhere(path):
            text = f"“{path.name}” was changed by someone else, or by another RehabGym window, since you opened it."
            overwrites = choose(self._window, text, {False: "Save mine as a copy…", True: "Overwrite theirs"})
            if not overwrites:
                return overwrites is not None and self.save_as()
        return self._write(path) if path else self.save_as()

    def _saved_itself(self) -> bool:
        self._document.save_asked.emit()
        return self._document.saves_itself

    def _changed_elsewhere(self, path: Path) -> bool:
        try:
            return _digest(gym_file.read_bytes(path)) != self.on_disk
        except InputError:
            return os.path.lexists(path)

    def save_as(self) -> bool:
        commit_typing()
        near = self._document.path or settings.last_folder() / (self._document.title + gym_file.SUFFIX)
        path = pick_file(self._window, "Save the gym", _KINDS, near, save_as=gym_file.SUFFIX)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        try:
            safe_files.write_bytes(path, content := gym_file.dumps(self._document.gym))
        except InputError as error:
            text = f"The gym was not saved. Your work is still open.\n\n{error}"
            return confirm(self._window, text, "Save elsewhere…") and self.save_as()
        settings.remember_file(path)
        if path != self._document.path:
            self.saved_anew.emit(path)
        if self._saved_itself():
            self.remarked.emit(f"A copy is saved as {path}. You are still working on the session in the records.")
            return True
        self.on_disk = _digest(content)
        self._document.saved_as(path)
        return True

    def may_close(self) -> bool:
        """Ask about unsaved work, and say whether the open gym can go."""
        commit_typing()
        if self._saved_itself() or not self._document.unsaved:
            return True
        saves = choose(self._window, self._closing_question(), {True: "Save", False: "Don’t save"})
        return self.save() if saves else saves is not None

    def _closing_question(self) -> str:
        question, progress = f"Save the changes to “{self._document.title}”?", self._document.gym.progress
        question += "" if self._document.path else " A gym file has no password."
        if progress is None:
            return question
        if progress.recorded:
            return f"{question}\n\nThe session stays on record as you finished it, either way."
        return f"{question}\n\nIts session is under way. It stays listed as unfinished either way."
