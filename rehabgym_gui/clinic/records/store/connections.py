"""Opens a file of records, checks it, and turns SQLite's errors into messages."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from rehabgym_gui.clinic.basics.input_error import InputError, cause
from rehabgym_gui.clinic.basics.safe_files import patiently, temporary_name
from rehabgym_gui.clinic.records.store import cipher
from rehabgym_gui.clinic.records.store.cipher import Key
from rehabgym_gui.clinic.records.store.schema import MIGRATIONS

APPLICATION_ID = 0x52474D31
REPLACES_OPEN_FILES = os.name != "nt"
_PLAIN_HEADER = b"SQLite format 3\0"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class UnusableError(InputError):
    """The file is damaged, foreign or too new. It has been left as it is."""


def uri_of(path: PurePath) -> str:
    """Opens a file without making it. SQLite refuses a URI that has a host, so a share's server stays in the path."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text if text.startswith('/') else '/' + text}?mode=rw"


def is_plain(path: Path) -> bool:
    """Whether the file begins as a database that is not encrypted."""
    try:
        with patiently(lambda: path.open("rb", buffering=0)) as file:
            return file.read(len(_PLAIN_HEADER)) == _PLAIN_HEADER
    except OSError:
        return False


@contextmanager
def connected(path: Path, key: Key | None = None) -> Iterator[sqlite3.Connection]:
    with _explained(path), _connect(uri_of(path.absolute()), key) as connection:
        yield connection


@contextmanager
def copy_of(path: Path, key: Key | None = None) -> Iterator[sqlite3.Connection]:
    """A checked copy, at the file's own schema and under its key. Nothing that is done to it reaches the file."""
    with connected(path, key) as source, ExitStack() as stack:
        checked_version(source, path)
        target = uri_of(stack.enter_context(cipher.scratch_file())) if key else ":memory:"
        source.backup(copy := stack.enter_context(_connect(target, key)))
        yield copy


def content_of(connection: sqlite3.Connection) -> bytes:
    """The database as a file would hold it. An encrypted one stays encrypted."""
    if type(connection) is sqlite3.Connection:
        return connection.serialize()
    path = Path(connection.execute("PRAGMA database_list").fetchone()[2])
    try:
        return patiently(path.read_bytes)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {cause(error)}.") from None


def converted(path: Path, key: Key | None, new_key: Key | None, folder: Path) -> bytes:
    """A database's content under another key, where None is plain. It is built and checked in `folder`."""
    try:
        with ExitStack() as stack, _explained(path):
            (temporary := temporary_name(folder.absolute())).touch(0o600, exist_ok=False)
            stack.callback(temporary.unlink, missing_ok=True)
            with closing(cipher.connect(uri_of(path.absolute()), key)) as source:
                _check_pages(source, path)
                cipher.export(source, temporary, new_key)
            with closing(cipher.connect(temporary, new_key)) as result:
                if result.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                    raise InputError(f"{path}: its new copy was not written whole. Nothing was changed.")
            return temporary.read_bytes()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to: {cause(error)}. Nothing was changed.") from None


@contextmanager
def write_lock(path: Path, key: Key | None) -> Iterator[Callable[[], None]]:
    """Keep others from writing to the file. Gives a function to call just before the file is replaced.

    The lock is SQLCipher's even on a plain file, since a lock of the standard library would not outlast `converted`.
    """

    def status() -> tuple[int, int]:
        found = path.stat()
        return found.st_ino, found.st_mtime_ns

    def before_replacing() -> None:
        if not REPLACES_OPEN_FILES:
            lock.close()
        if status() != when_locked:
            raise InputError("Nothing was changed, since another window has just written to the records. Try again.")

    if not path.exists():
        raise UnusableError(f"{path}: the records are missing.")
    with _explained(path), closing(cipher.connect(uri_of(path.absolute()), key)) as lock:
        opened = status()
        lock.execute("BEGIN IMMEDIATE")
        if (when_locked := status())[0] != opened[0]:
            raise InputError("Nothing was changed, since another window has just replaced the records. Try again.")
        yield before_replacing


@contextmanager
def _connect(target: str, key: Key | None) -> Iterator[sqlite3.Connection]:
    opened = (
        cipher.connect(target, key)
        if key
        else sqlite3.connect(target, cipher.BUSY_SECONDS, isolation_level=None, uri=True)
    )
    with closing(opened) as connection:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        yield connection


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Only SQLite's own word for damage is reported as damage."""
    try:
        yield
    except cipher.INTEGRITY_ERRORS:
        raise InputError(
            "Nothing was changed: the patient, robot or session was removed or changed in another window meanwhile."
        ) from None
    except cipher.DATABASE_ERRORS as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE:
            raise UnusableError(f"{path}: the records are damaged: {error}.") from None
        raise InputError(f"{path}: the records cannot be used just now: {error}. Nothing was changed.") from None


def version_of(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise UnusableError(f"{path}: is not a file of RehabGym records.")
    if version > len(MIGRATIONS):
        raise UnusableError(f"{path}: the records are from a newer RehabGym. Please update.")
    return version


def checked_version(connection: sqlite3.Connection, path: Path) -> int:
    version = version_of(connection, path)
    _check_pages(connection, path)
    return version


def _check_pages(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise UnusableError(f"{path}: the records are damaged.")


def migrate(connection: sqlite3.Connection) -> None:
    for version in range(connection.execute("PRAGMA user_version").fetchone()[0], len(MIGRATIONS)):
        marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1};"
        connection.executescript(f"BEGIN IMMEDIATE; {MIGRATIONS[version]} {marks} COMMIT;")
