"""Turning protection on and off, signing in, and the people who may.

Each change takes effect with the replacement of one file, so a kill or a full disk leaves the old state or the new.
The other files in the data folder follow in `cover_folder`, which runs again at each sign-in.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from rehabgym_gui.clinic.basics.data_folder import KEYS_FILE, RECENT_FILE, RECORDS_FILE, SETTINGS_FILE
from rehabgym_gui.clinic.basics.input_error import InputError, cause, quoted
from rehabgym_gui.clinic.basics.safe_files import TEMPORARY_FILES, patiently, write_bytes
from rehabgym_gui.clinic.records.store import cipher, keyring
from rehabgym_gui.clinic.records.store.cipher import Key, WrongKeyError
from rehabgym_gui.clinic.records.store.connections import UnusableError, converted
from rehabgym_gui.clinic.records.store.database import Database, LockedError
from rehabgym_gui.clinic.records.store.keyring import Keyring, Login, Person

NOTHING_ELSE = "If all passwords are lost, only the recovery key opens the records. Nothing and nobody else can."
PLAIN_FILE = "It has no password: anyone who has the file can read it."
PLAIN_PAPER = "Anyone who finds a printout can read it."
_RECENT_IN_SETTINGS = re.compile(rb"^recent=.*\n?", re.MULTILINE)


def protect(database: Database, name: str, password: str, recovery_key: str) -> str:
    """Encrypt the records, with their first administrator. Returns a warning or nothing, as `cover_folder` does."""
    require_unprotected(database)
    with database.work():
        ring, login = Keyring.new(name, password, recovery_key)
    with database.exclusively() as replace_records:
        content = converted(database.path, None, login.key, database.folder)
        database.keep_keyring(ring)
        replace_records(content)
    database.login = login
    database.note("Turned protection on")
    warning = cover_folder(database)
    with suppress(InputError, OSError):  # it holds the spare copy of the keyring
        database.back_up_automatically()
    return warning


def require_unprotected(database: Database) -> None:
    if database.is_protected:
        raise InputError("The records are protected already.")


def unprotect(database: Database) -> None:
    """The other files go first, so that none is left under a key that is gone."""
    login = require_administrator(database)
    try:
        with database.exclusively() as replace_records, _file_errors():
            content = converted(database.path, login.key, None, database.folder)
            for path in _copies(database):
                _decrypt_copy(path, login)
            for path in _private_files(database):
                with suppress(WrongKeyError):
                    _rewrite(path, partial(cipher.readable, key=login.key))
            replace_records(content)
    except InputError:
        cover_folder(database)
        raise
    with suppress(OSError):  # beside plain records it has no effect
        (database.folder / KEYS_FILE).unlink()
    database.note(f"Turned protection off, as {login.name}")
    database.login = None


def sign_in(database: Database, name: str, secret: str) -> str:
    """`secret` is a password or the recovery key. Returns a warning or nothing, as `cover_folder` does."""
    database.login = login = database.keyring().open(name, secret)
    database.note("Signed in with the recovery key" if login.by_recovery_key else "Signed in")
    return cover_folder(database)


def people(database: Database) -> list[Person]:
    return database.keyring().everyone(_login(database).key)


def is_administrator(database: Database) -> bool:
    login = _login(database)
    person = database.keyring().person(login.key, login.name)
    return login.by_recovery_key or bool(person and person.is_administrator)


def add_person(database: Database, name: str, password: str, *, administrator: bool) -> str:
    key, person = require_administrator(database).key, Person(keyring.checked_name(name), administrator)

    def added(ring: Keyring) -> Keyring:
        if ring.person(key, person.name):
            raise InputError(f"There is someone called {quoted(person.name)} already.")
        return ring.with_person(key, person, password)

    return _change_keyring(database, added, f"Added {person.name}" + " as an administrator" * administrator)


def remove_person(database: Database, name: str) -> str:
    login = require_administrator(database)

    def removed(ring: Keyring) -> Keyring:
        if _person(ring, login, name) == ring.person(login.key, login.name):
            raise InputError("You cannot remove yourself. Another administrator can.")
        return ring.without_person(login.key, name)

    return _change_keyring(database, removed, f"Removed {name}")


def reset_password(database: Database, name: str, password: str) -> str:
    login = require_administrator(database)
    return _change_keyring(database, partial(_with_password, login, name, password), f"Reset the password of {name}")


def confirm_password(database: Database, password: str) -> None:
    name, ring = _login(database).name, database.keyring()
    try:
        ring.open(name, password)
    except keyring.WrongPasswordError:
        raise InputError("That is not your password.") from None


def change_password(database: Database, old: str, new: str) -> str:
    login = _login(database)
    confirm_password(database, old)
    return _change_keyring(database, partial(_with_password, login, login.name, new), "Changed their password")


def recover(database: Database, password: str) -> str:
    """Whoever has signed in with the recovery key becomes an administrator with this password."""
    login = require_administrator(database)
    person = Person(login.name, is_administrator=True)
    what = "Became an administrator with the recovery key"
    warning = _change_keyring(database, lambda ring: ring.with_person(login.key, person, password), what)
    database.login = Login(login.name, login.key, login.salt)
    return warning


def replace_recovery_key(database: Database, recovery_key: str) -> str:
    key = require_administrator(database).key
    return _change_keyring(database, lambda ring: ring.with_recovery_key(key, recovery_key), "Made a new recovery key")


def _login(database: Database) -> Login:
    if not database.is_protected:
        raise InputError("The records are not protected.")
    if database.login is None:
        raise LockedError
    return database.login


def require_administrator(database: Database) -> Login:
    if not is_administrator(database):
        raise InputError("Only an administrator can do that.")
    return _login(database)


def _person(ring: Keyring, login: Login, name: str) -> Person:
    if person := ring.person(login.key, name):
        return person
    raise InputError(f"{quoted(name)} has been removed.")


def _with_password(login: Login, name: str, password: str, ring: Keyring) -> Keyring:
    return ring.with_person(login.key, _person(ring, login, name), password)


def _change_keyring(database: Database, change: Callable[[Keyring], Keyring], what: str) -> str:
    with database.exclusively():
        database.keep_keyring(change(database.keyring()))
    database.note(what)
    return cover_folder(database)


def cover_folder(database: Database) -> str:
    """Encrypt what is still plain in the data folder, and give each automatic backup the present passwords.

    Returns a warning if that has failed for a file. Damaged records are left to be reported where they are read.
    """
    failures = []
    try:
        login = _login(database)
        with database.exclusively():
            for step in _covering_steps(database, login):
                try:
                    with _file_errors():
                        step()
                except InputError as error:
                    failures.append(error)
    except UnusableError:
        return ""
    except InputError as error:
        failures.append(error)
    if not failures:
        return ""
    return f"Some backups or unsaved work may be open to others until the next sign-in. {failures[0]}"


def _covering_steps(database: Database, login: Login) -> Iterator[Callable[[], object]]:
    ring = database.keyring()
    for path in _found(database, TEMPORARY_FILES, f"*/{TEMPORARY_FILES}", f"{SETTINGS_FILE}.??????"):
        yield partial(path.unlink, missing_ok=True)
    if database.stored_keyring() != ring:
        yield partial(database.keep_keyring, ring)
    for path in _copies(database):
        yield partial(_encrypt_copy, path, login.key, ring)
    for path in _private_files(database):
        yield partial(_rewrite, path, lambda kept: kept if cipher.is_sealed(kept) else cipher.seal(kept, login.key))
    for path in _found(database, SETTINGS_FILE):  # earlier releases kept the recent files there
        yield partial(_rewrite, path, partial(_RECENT_IN_SETTINGS.sub, b""))


def _found(database: Database, *patterns: str) -> list[Path]:
    """Also in the earlier data folders that were copied into this one."""
    folders = (database.folder, *database.folder.glob("earlier-*"))
    return sorted({path for folder in folders for pattern in patterns for path in folder.glob(pattern)})


def _copies(database: Database) -> list[Path]:
    return [path for path in _found(database, RECORDS_FILE, "backups/*.sqlite3") if path != database.path]


def _private_files(database: Database) -> list[Path]:
    return _found(database, RECENT_FILE, "recovery/*.recovery")


def _encrypt_copy(path: Path, key: Key, ring: Keyring) -> None:
    if own := Keyring.of_backup(path):
        if own.salt == ring.salt and own != ring:
            _rewrite(path, lambda backup: keyring.joined(keyring.split(backup)[0], ring))
        return
    try:
        content = converted(path, None, key, path.parent)
    except UnusableError:  # a damaged copy still holds names, and may be all that is left of them
        content = cipher.seal(patiently(path.read_bytes), key)
    write_bytes(path, keyring.joined(content, ring), private=True)


def _decrypt_copy(path: Path, login: Login) -> None:
    """A copy that this key does not open stays as it is."""
    if (own := Keyring.of_backup(path)) and own.salt == login.salt:
        with suppress(UnusableError, WrongKeyError):
            content = keyring.split(patiently(path.read_bytes))[0]
            if cipher.is_sealed(content):
                write_bytes(path, cipher.unseal(content, login.key), private=True)
            else:
                write_bytes(path, converted(path, login.key, None, path.parent), private=True)


def _rewrite(path: Path, change: Callable[[bytes], bytes]) -> None:
    with suppress(FileNotFoundError):  # another window has just deleted it
        old = patiently(path.read_bytes)
        if (new := change(old)) != old:
            write_bytes(path, new, private=True)


@contextmanager
def _file_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be changed: {cause(error)}.") from None
