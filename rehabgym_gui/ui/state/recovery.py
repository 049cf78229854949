"""Keeps unsaved work on disk, and offers it back after a crash."""

import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics import safe_files
from rehabgym_gui.clinic.basics.data_folder import home, private_folder
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store import cipher
from rehabgym_gui.clinic.records.store.cipher import Key
from rehabgym_gui.clinic.records.store.database import LockedError
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.file_commands import FileCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import choose

_EVERY_MS = 1000


def _lock_for(path: Path) -> QLockFile:
    """Held while the app that writes the file lives. Qt frees it once that process is gone."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    """A recovery file is one line about the document, and then the gym file. It is encrypted if the records are."""

    remarked = Signal(str)

    def __init__(self, window: QWidget, document: Document, gym_files: FileCommands, records: Records) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, gym_files
        self._database = records.database
        self._path = home() / "recovery" / f"{uuid.uuid4().hex}.recovery"
        self._lock, self._warned = _lock_for(self._path), False
        self._writer = ThreadPoolExecutor(1)  # so that a slow disk never stalls the window
        self._timer = QTimer(self, singleShot=True, interval=_EVERY_MS)
        self._timer.timeout.connect(self.keep)
        document.changed.connect(self._schedule)
        records.protection_changed.connect(self.keep)
        self._sign_in_needed = records.sign_in_needed

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def keep(self) -> "Future[bool]":
        document = self._document
        about = {"title": document.title, "path": str(document.path or ""), "on_disk": self._files.on_disk}
        try:
            key = self._database.key
        except LockedError:  # another window has protected the records, and encrypted what was kept until then
            self._sign_in_needed.emit()
            return self._writer.submit(bool)
        return self._writer.submit(self._write, document.gym if document.unsaved else None, about, key)

    def _write(self, gym: Gym | None, about: dict[str, str], key: Key | None = None) -> bool:
        try:
            if gym is None:
                self._path.unlink(missing_ok=True)
                return True
            private_folder("recovery")
            if not self._lock.isLocked() and self._lock.tryLock(0):
                Path(self._lock.fileName()).chmod(0o600)
            content = json.dumps(about).encode() + b"\n" + gym_file.dumps(gym)
            safe_files.write_bytes(self._path, cipher.sealed_if(content, key), private=True)
        except (InputError, OSError) as error:
            if not self._warned:
                self._warned = True
                self.remarked.emit(f"Unsaved work cannot be kept safe from a crash, so save often. {error}")
            return False
        return True

    def close(self) -> None:
        """The user has saved their work, or chosen not to."""
        self._timer.stop()
        self._timer.blockSignals(True)
        self._writer.submit(self._write, None, {}).result()
        self._lock.unlock()

    def offer(self) -> bool:
        """Offer back what a crashed app left behind, the latest first. Says whether something was taken."""
        try:
            found = sorted(self._path.parent.glob("*.recovery"), key=lambda path: -path.stat().st_mtime)
        except OSError:
            return False
        for path in found:
            if path != self._path and (lock := _lock_for(path)).tryLock(0):
                taken = self._offer_one(path)
                lock.unlock()
                if taken:
                    return True
        return False

    def _offer_one(self, path: Path) -> bool:
        try:
            kept = safe_files.read_bytes(path, 2 * gym_file.MAX_MEGABYTES, "a recovery file")
            first, _, content = cipher.readable(kept, self._database.key).partition(b"\n")
            about, gym = json.loads(first), gym_file.loads(content, str(path)).gym
            title, original, on_disk = (str(about[key]) for key in ("title", "path", "on_disk"))
        except (ValueError, LookupError, TypeError):
            self.remarked.emit(f"Unsaved work from an earlier run cannot be read. It has been left at {path}")
            return False
        text = f"RehabGym did not close properly. Do you want your unsaved work on “{title}” back?"
        restores = choose(self._window, text, {True: "Restore it", False: "Discard it"}, "Ask me next time")
        if restores:
            self._files.on_disk = on_disk
            self._document.open(gym, title, Path(original) if original else None)
            self._document.history.resetClean()
        if restores is False or (restores and self.keep().result()):
            path.unlink(missing_ok=True)
        return bool(restores)
