"""Opens a file of records, checks it, and turns SQLite's errors into messages."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store.schema import MIGRATIONS

APPLICATION_ID = 0x52474D31
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class UnusableError(InputError):
    """The file is damaged, foreign or too new. It has been left as it is."""


def uri_of(path: PurePath) -> str:
    """Opens a file without making it. SQLite refuses a URI that has a host, so a share's server stays in the path."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text if text.startswith('/') else '/' + text}?mode=rw"


@contextmanager
def connected(path: Path) -> Iterator[sqlite3.Connection]:
    with _explained(path), _connect(uri_of(path.absolute())) as connection:
        yield connection


@contextmanager
def copy_of(path: Path) -> Iterator[sqlite3.Connection]:
    """A checked copy in memory, at the file's own schema. Nothing that is done to it reaches the file."""
    with connected(path) as source, _connect(":memory:") as copy:
        checked_version(source, path)
        source.backup(copy)
        yield copy


@contextmanager
def _connect(target: str) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(target, 3, isolation_level=None, uri=True)) as connection:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        yield connection


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Only SQLite's own word for damage is reported as damage."""
    try:
        yield
    except sqlite3.IntegrityError:
        raise InputError(
            "Nothing was changed: the patient, robot or session was removed or changed in another window meanwhile."
        ) from None
    except sqlite3.DatabaseError as error:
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
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise UnusableError(f"{path}: the records are damaged.")
    return version


def migrate(connection: sqlite3.Connection) -> None:
    for version in range(connection.execute("PRAGMA user_version").fetchone()[0], len(MIGRATIONS)):
        marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1};"
        connection.executescript(f"BEGIN IMMEDIATE; {MIGRATIONS[version]} {marks} COMMIT;")
