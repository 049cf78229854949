"""The records' file: transactions on it, its upgrade, and backing it up and restoring it."""

import datetime
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path

from rehabgym_gui.clinic.basics.data_folder import KEYS_FILE, RECORDS_FILE
from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import patiently, read_bytes, sync_folder, write_bytes
from rehabgym_gui.clinic.records.store import change_tracking, history, keyring
from rehabgym_gui.clinic.records.store.backups import Backups, make_folder
from rehabgym_gui.clinic.records.store.cipher import Key
from rehabgym_gui.clinic.records.store.connections import (
    UnusableError,
    checked_version,
    connected,
    content_of,
    converted,
    copy_of,
    is_plain,
    migrate,
    version_of,
    write_lock,
)
from rehabgym_gui.clinic.records.store.keyring import Keyring, Login
from rehabgym_gui.clinic.records.store.schema import MIGRATIONS


class LockedError(InputError):
    """The records are protected, and nobody has signed in."""

    def __init__(self) -> None:
        super().__init__("The records are protected, and need a name and a password.")


class Database:
    """Each piece of work has its own connection and transaction, so two copies of the app can share the file."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path, self.backups = folder, folder / RECORDS_FILE, Backups(folder / "backups")
        self.login: Login | None = None
        self._checked = self._was_protected = False
        self._open_connections = 0

    @property
    def is_protected(self) -> bool:
        """The file itself decides, so that one replacement of it turns protection on or off.

        It is not read during a transaction: on POSIX, closing a file drops all the process's locks on it.
        """
        if not self._open_connections:
            self._was_protected = not is_plain(self.path) and self._has_keyring()
        return self._was_protected

    def _has_keyring(self) -> bool:
        return os.path.lexists(self.folder / KEYS_FILE) or self._spare_keyring() is not None

    @property
    def key(self) -> Key | None:
        """None for records that are not protected."""
        if not self.is_protected:
            return None
        if self.login is None:
            raise LockedError
        return self.login.key

    @property
    def user(self) -> str:
        return self.login.name if self.login and self.is_protected else history.computer_user()

    def keyring(self) -> Keyring:
        """If its file is lost or damaged, the last backup's copy stands in."""
        if ring := self.stored_keyring() or self._spare_keyring():
            return ring
        raise InputError(
            f"{self.folder / KEYS_FILE}: the passwords cannot be read, and no automatic backup has them."
            " Move that folder away, start RehabGym again, and restore a backup."
        )

    def stored_keyring(self) -> Keyring | None:
        with suppress(InputError):
            return Keyring.parse(read_bytes(self.folder / KEYS_FILE, 1, "the keys"))
        return None

    def _spare_keyring(self) -> Keyring | None:
        return Keyring.of_backup(last) if (last := self.backups.last()) else None

    def keep_keyring(self, ring: Keyring) -> None:
        make_folder(self.folder)
        write_bytes(self.folder / KEYS_FILE, ring.encoded(), private=True)
        sync_folder(self.folder)

    @contextmanager
    def _counted(self) -> Iterator[None]:
        self._open_connections += 1
        try:
            yield
        finally:
            self._open_connections -= 1

    @contextmanager
    def work(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it happens, or none. What it changes about patients goes into the history."""
        key = self.key
        try:
            if not self._checked:
                self._open(key)
            with self._counted(), connected(self.path, key) as connection, connection:
                connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                version = version_of(connection, self.path)  # another copy of the app may have replaced the file
                is_tracked = writing and version == len(MIGRATIONS)
                with change_tracking.tracked(connection, self.user) if is_tracked else nullcontext():
                    yield connection
        except UnusableError:
            if key and self.login and self.keyring().salt != self.login.salt:  # it was protected anew meanwhile
                self.login = None
                raise LockedError from None
            raise

    def note(self, what: str, about: Iterable[str] = ()) -> None:
        """Add a sign-in or an export to the history. A full disk must not keep anyone from reading the records."""
        with suppress(InputError), self.work(writing=True) as db:
            history.add_export(db, self.user, what, about)

    @contextmanager
    def exclusively(self) -> Iterator[Callable[[bytes], None]]:
        """Keep other copies of the app from writing. Gives a function that replaces the whole file."""
        key = self.key
        with self._counted(), write_lock(self.path, key) as before_replacing:
            if self.login and key and self.keyring().salt != self.login.salt:
                raise LockedError
            yield partial(write_bytes, self.path, private=True, before_replacing=before_replacing)

    def _key_of(self, path: Path, login: Login | None) -> Key | None:
        """The key to a file of records: that of `login`, or else our own."""
        if is_plain(path):
            return None
        ring = Keyring.of_backup(path)
        if ring is None:
            return self.key
        for each in (login, self.login):
            if each and each.salt == ring.salt:
                return each.key
        raise UnusableError(f"{path}: is protected, and needs its own password.")

    @contextmanager
    def preview(self, path: Path, login: Login | None = None) -> Iterator[sqlite3.Connection]:
        """Any file of records as it would be once upgraded. The file stays as it is."""
        with copy_of(path, self._key_of(path, login)) as copy:
            migrate(copy)
            yield copy

    def _open(self, key: Key | None) -> None:
        if not self.path.exists():
            if self.backups.last() or key:
                raise UnusableError(f"{self.path}: the records are missing.")
            with closing(sqlite3.connect(":memory:")) as new:
                migrate(new)
                make_folder(self.path.parent)
                write_bytes(self.path, new.serialize(), private=True)
        with connected(self.path, key) as connection:
            if checked_version(connection, self.path) < len(MIGRATIONS):
                self.backups.keep(self._as_backup(content_of(connection)), "before-upgrade")
                migrate(connection)
        self._checked = True

    def _as_backup(self, content: bytes) -> bytes:
        return keyring.joined(content, self.keyring() if self.is_protected else None)

    def _content(self) -> bytes:
        with self.work() as connection:
            checked_version(connection, self.path)  # a backup of damage would push out a good one
            return self._as_backup(content_of(connection))

    def back_up(self, path: Path) -> None:
        if path.resolve() in (self.path.resolve(), (self.folder / KEYS_FILE).resolve()):
            raise InputError("That is the records’ own file. Choose another name.")
        write_bytes(path, self._content(), private=True)

    def back_up_automatically(self) -> None:
        self.backups.keep_daily(self._content())

    def change_backups(self, change: Callable[[sqlite3.Connection], object]) -> list[Path]:
        """Make a change in each backup, at its own schema. Returns those that cannot be opened, which are deleted."""
        deleted = []
        for path in self.backups.all():
            try:
                with copy_of(path, self._key_of(path, None)) as copy:
                    change(copy)
                    copy.execute("VACUUM")
                    content = keyring.joined(content_of(copy), Keyring.of_backup(path))
            except UnusableError:
                patiently(partial(path.unlink, missing_ok=True))
                deleted.append(path)
            else:
                write_bytes(path, content, private=True)
        return deleted

    def restore(self, path: Path, login: Login | None = None) -> None:
        """The records that it replaces, sound or not, are kept beside the automatic backups.

        Protected records keep their key and their people. Others take those of a protected backup, opened by `login`.
        """
        own_key, key = self.key, self._key_of(path, login)
        with copy_of(path, key) as backup:
            content = content_of(backup)
        if own_key and own_key != key:
            content = converted(path, key, own_key, self.folder)
        try:
            if self.path.exists():
                name = f"replaced-{datetime.datetime.now():%Y-%m-%d-%H%M%S}"
                self.backups.keep(self._as_backup(self.path.read_bytes()), name)
            self.path.with_name(self.path.name + "-journal").unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be replaced: {cause(error)}.") from None
        make_folder(self.path.parent)
        if key and not own_key and (ring := Keyring.of_backup(path)):
            self.keep_keyring(ring)
            self.login = login or self.login
        write_bytes(self.path, content, private=True)
        self._checked = False
