"""All use of SQLCipher. The cryptography and the derivation of keys from passwords are the library's own."""

import secrets
import sqlite3
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

import sqlcipher3

from rehabgym_gui.clinic.basics.input_error import InputError, cause

DATABASE_ERRORS = (sqlite3.DatabaseError, sqlcipher3.DatabaseError)
INTEGRITY_ERRORS = (sqlite3.IntegrityError, sqlcipher3.IntegrityError)
BUSY_SECONDS = 3
_SEALED = b"RehabGym sealed\n"
_RECORDS_PAGE, _SEALED_PAGE = 16384, 1024
"""In bytes. With large pages and SHA-256, checking all records takes under half the time of the library's defaults."""


class WrongKeyError(InputError):
    """The key or password does not open the content, or the content is damaged. The two cannot be told apart."""


@dataclass(frozen=True)
class Key:
    """A secret, in the form that SQLCipher takes."""

    text: str = field(repr=False)
    iterations: int = 0
    """Of PBKDF2-HMAC-SHA512, for a password. A random key needs none."""

    @classmethod
    def random(cls) -> "Key":
        return cls(f"x'{secrets.token_hex(32)}'")

    @classmethod
    def of_password(cls, password: str, iterations: int) -> "Key":
        """Systems compose accents differently. In hexadecimal, no password can pass for a random key."""
        return cls(unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass").hex() or "-", iterations)


def _literal(key: Key | None) -> str:
    return "'" + (key.text.replace("'", "''") if key else "") + "'"


def _configure(connection: sqlite3.Connection, schema: str, key: Key, page: int) -> None:
    connection.execute(f"PRAGMA {schema}.cipher_page_size = {page}")
    connection.execute(f"PRAGMA {schema}.cipher_hmac_algorithm = HMAC_SHA256")
    if key.iterations:
        connection.execute(f"PRAGMA {schema}.kdf_iter = {key.iterations:d}")


def connect(target: str | Path, key: Key | None, page: int = _RECORDS_PAGE) -> sqlite3.Connection:
    """Open a file, or with a string a URI. The connection has the same methods as the standard library's."""
    opened = sqlcipher3.connect(str(target), BUSY_SECONDS, isolation_level=None, uri=isinstance(target, str))
    connection = cast(sqlite3.Connection, opened)
    if key:
        connection.execute(f"PRAGMA key = {_literal(key)}")
        connection.execute("PRAGMA cipher_log_level = NONE")  # or a wrong password would print to the terminal
        _configure(connection, "main", key, page)
    return connection


def export(source: sqlite3.Connection, target: Path, key: Key | None) -> None:
    """Copy a whole database, opened by `connect`, into an empty file under another key. None makes it plain."""
    source.execute(f"ATTACH ? AS target KEY {_literal(key)}", (str(target),))
    if key:
        _configure(source, "target", key, _RECORDS_PAGE)
    source.executescript("PRAGMA target.journal_mode = OFF; PRAGMA target.synchronous = OFF")  # it is only a draft
    source.execute("SELECT sqlcipher_export('target')").fetchall()
    for mark in ("application_id", "user_version"):
        source.execute(f"PRAGMA target.{mark} = {source.execute(f'PRAGMA main.{mark}').fetchone()[0]:d}")
    source.execute("DETACH target")


@contextmanager
def scratch_file(content: bytes = b"") -> Iterator[Path]:
    """A temporary file for encrypted content, since the library works only on files."""
    try:
        with tempfile.TemporaryDirectory(prefix="rehabgym-", ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "scratch")).write_bytes(content)
            yield path
    except OSError as error:
        raise InputError(f"A temporary file cannot be written: {cause(error)}.") from None


def is_sealed(content: bytes) -> bool:
    return content.startswith(_SEALED)


def seal(content: bytes, key: Key) -> bytes:
    """Encrypt any bytes, as a database with one value."""
    with scratch_file() as path:
        try:
            with closing(connect(path, key, _SEALED_PAGE)) as db:
                db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; CREATE TABLE sealed (content)")
                db.execute("INSERT INTO sealed VALUES (?)", (content,))
        except sqlcipher3.Error as error:
            raise InputError(f"A temporary file cannot be written: {error}.") from None
        return _SEALED + path.read_bytes()


def unseal(sealed: bytes, key: Key) -> bytes:
    with scratch_file(sealed.removeprefix(_SEALED)) as path, closing(connect(path, key, _SEALED_PAGE)) as db:
        try:
            return bytes(db.execute("SELECT content FROM sealed").fetchone()[0])
        except (sqlcipher3.Error, MemoryError, TypeError):
            raise WrongKeyError("It is damaged, or encrypted under another key.") from None


def sealed_if(content: bytes, key: Key | None) -> bytes:
    """A private file's content as it is kept: encrypted while the records are protected."""
    return seal(content, key) if key else content


def readable(kept: bytes, key: Key | None) -> bytes:
    """The opposite of `sealed_if`."""
    if not is_sealed(kept):
        return kept
    if key is None:
        raise WrongKeyError("It is encrypted, and the records no longer are.")
    return unseal(kept, key)
