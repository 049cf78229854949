"""The records' file: transactions on it, its upgrade, and backing it up and restoring it."""

import datetime
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from rehabgym_gui.clinic.basics.data_folder import RECORDS_FILE
from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import patiently, write_bytes
from rehabgym_gui.clinic.records.store.backups import Backups, make_folder
from rehabgym_gui.clinic.records.store.connections import (
    UnusableError,
    checked_version,
    connected,
    copy_of,
    migrate,
    version_of,
)
from rehabgym_gui.clinic.records.store.schema import MIGRATIONS


class Database:
    """Each piece of work has its own connection and transaction, so two copies of the app can share the file."""

    def __init__(self, folder: Path) -> None:
        self.path, self.backups = folder / RECORDS_FILE, Backups(folder / "backups")
        self._checked = False

    @contextmanager
    def work(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it happens, or none."""
        if not self._checked:
            self._open()
        with connected(self.path) as connection, connection:
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            version_of(connection, self.path)  # another copy of the app may have upgraded or replaced the file
            yield connection

    @contextmanager
    def preview(self, path: Path) -> Iterator[sqlite3.Connection]:
        """Any file of records as it would be once upgraded. The file stays as it is."""
        with copy_of(path) as copy:
            migrate(copy)
            yield copy

    def _open(self) -> None:
        if not self.path.exists():
            if self.backups.last():
                raise UnusableError(f"{self.path}: the records are missing.")
            with closing(sqlite3.connect(":memory:")) as new:
                migrate(new)
                make_folder(self.path.parent)
                write_bytes(self.path, new.serialize(), private=True)
        with connected(self.path) as connection:
            if checked_version(connection, self.path) < len(MIGRATIONS):
                self.backups.keep(connection.serialize(), "before-upgrade")
                migrate(connection)
        self._checked = True

    def _content(self) -> bytes:
        with self.work() as connection:
            checked_version(connection, self.path)  # a backup of damage would push out a good one
            return connection.serialize()

    def back_up(self, path: Path) -> None:
        if path.resolve() == self.path.resolve():
            raise InputError("That is the records’ own file. Choose another name.")
        write_bytes(path, self._content(), private=True)

    def back_up_automatically(self) -> None:
        self.backups.keep_daily(self._content())

    def change_backups(self, change: Callable[[sqlite3.Connection], object]) -> list[Path]:
        """Make a change in each backup, at its own schema. Returns those too damaged for it, which are deleted."""
        deleted = []
        for path in self.backups.all():
            try:
                with copy_of(path) as copy:
                    change(copy)
                    copy.execute("VACUUM")
                    content = copy.serialize()
            except UnusableError:
                patiently(partial(path.unlink, missing_ok=True))
                deleted.append(path)
            else:
                write_bytes(path, content, private=True)
        return deleted

    def restore(self, path: Path) -> None:
        """The records that it replaces, sound or not, are kept beside the automatic backups."""
        with copy_of(path) as backup:
            content = backup.serialize()
        try:
            if self.path.exists():
                self.backups.keep(self.path.read_bytes(), f"replaced-{datetime.datetime.now():%Y-%m-%d-%H%M%S}")
            self.path.with_name(self.path.name + "-journal").unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be replaced: {cause(error)}.") from None
        make_folder(self.path.parent)
        write_bytes(self.path, content, private=True)
        self._checked = False
