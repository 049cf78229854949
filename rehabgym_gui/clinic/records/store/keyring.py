"""Who can open protected records.

The records have one random key. The keyring holds a copy of it under each password, and one under the recovery key.
"""

import base64
import hashlib
import json
import os
import re
import secrets
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.basics.safe_files import MEGABYTE, patiently
from rehabgym_gui.clinic.records.store import cipher
from rehabgym_gui.clinic.records.store.cipher import Key, WrongKeyError

ITERATIONS = 512_000
"""Twice the library's default. Each keyring keeps the number that it was made with."""
SHORTEST_PASSWORD = 8
_MOST_ITERATIONS, _MOST_PEOPLE, _LONGEST_NAME = 20_000_000, 200, 100
_LETTERS = "0123456789ACDEFGHJKMNPQRTVWXY"
_MISTAKEN_FOR_DIGITS = str.maketrans("OILZSB", "011258")
_GROUPS, _GROUP_LENGTH = 6, 5
_RECOVERY = "recovery"
_MARK = b"\nRehabGym keys\n"
"""In a backup, this and the keyring follow the database. SQLite reads nothing past its own last page."""


class WrongPasswordError(InputError):
    """It does not say whether the name is known."""


class Person(NamedTuple):
    name: str
    is_administrator: bool


@dataclass(frozen=True)
class Login:
    name: str
    key: Key
    salt: str
    """That of the keyring which gave the key."""
    by_recovery_key: bool = False


def new_recovery_key() -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(_GROUP_LENGTH)) for _ in range(_GROUPS))


def as_typed_key(text: str) -> str:
    """A recovery key or a part of one, without regard to case, spaces, dashes, or letters that look like digits."""
    return re.sub(r"[\W_]", "", text).upper().translate(_MISTAKEN_FOR_DIGITS)


def is_end_of(recovery_key: str, typed: str) -> bool:
    """Whether someone has typed at least the key's last group."""
    end = as_typed_key(typed)
    return len(end) >= _GROUP_LENGTH and as_typed_key(recovery_key).endswith(end)


def checked_name(text: str) -> str:
    with suppress(UnicodeError):  # under an ASCII locale, an argument's other letters arrive as escaped bytes
        text = text.encode("utf-8", "surrogateescape").decode()
    name = " ".join(text.split())
    if not name or len(name) > _LONGEST_NAME or any(unicodedata.category(each) in ("Cc", "Cs") for each in name):
        raise InputError(f"Enter a name of 1 to {_LONGEST_NAME} letters.")
    return name


def check_password(password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"A password needs at least {SHORTEST_PASSWORD} characters.")


@dataclass(frozen=True)
class Keyring:
    salt: str
    """Tells keyrings apart. It is new whenever the records get a new key."""
    iterations: int
    slots: Mapping[str, str]
    """The records' key under each password, by a digest of the person's name."""
    people: str
    """Their names and roles, under the records' key."""

    @classmethod
    def new(cls, name: str, password: str, recovery_key: str) -> tuple["Keyring", Login]:
        key, empty = Key.random(), cls(secrets.token_hex(16), ITERATIONS, {}, "")
        ring = empty._with_people(key, []).with_person(key, Person(name := checked_name(name), True), password)
        return ring.with_recovery_key(key, recovery_key), Login(name, key, ring.salt)

    @classmethod
    def parse(cls, content: bytes) -> "Keyring | None":
        """None if it is damaged."""
        with suppress(ValueError, TypeError, AttributeError, RecursionError):
            ring = cls(**json.loads(content))
            for sealed in (ring.people, *ring.slots.values()):
                base64.b64decode(sealed)
            if type(ring.iterations) is int and 0 < ring.iterations <= _MOST_ITERATIONS and ring.salt.isascii():
                return ring
        return None

    @classmethod
    def of_backup(cls, path: Path) -> "Keyring | None":
        try:
            with patiently(lambda: path.open("rb")) as file:
                file.seek(max(0, file.seek(0, os.SEEK_END) - MEGABYTE))
                return split(file.read())[1]
        except OSError:
            return None

    def encoded(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    def open(self, name: str, secret: str) -> Login:
        """`secret` is the person's password, or the recovery key."""
        name, typed = checked_name(name), as_typed_key(secret)
        if len(typed) == _GROUPS * _GROUP_LENGTH and (key := self._key_in(_RECOVERY, typed)):
            return Login(name, key, self.salt, by_recovery_key=True)
        if (key := self._key_in(self._slot_of(name), secret)) and (person := self.person(key, name)):
            return Login(person.name, key, self.salt)
        raise WrongPasswordError("The name or the password is wrong.")

    def everyone(self, key: Key) -> list[Person]:
        return [Person(*each) for each in json.loads(cipher.unseal(base64.b64decode(self.people), key))]

    def person(self, key: Key, name: str) -> Person | None:
        return next((each for each in self.everyone(key) if self._slot_of(each.name) == self._slot_of(name)), None)

    def with_person(self, key: Key, person: Person, password: str) -> "Keyring":
        """Add the person, or replace their password and role."""
        check_password(password)
        others = self._others(key, person.name)
        if len(others) >= _MOST_PEOPLE:
            raise InputError(f"{quoted(person.name)} cannot be added: the records take {_MOST_PEOPLE} people at most.")
        return self._with_people(key, [*others, person])._with_slot(self._slot_of(person.name), key, password)

    def without_person(self, key: Key, name: str) -> "Keyring":
        slots = {slot: sealed for slot, sealed in self.slots.items() if slot != self._slot_of(name)}
        return replace(self._with_people(key, self._others(key, name)), slots=slots)

    def with_recovery_key(self, key: Key, recovery_key: str) -> "Keyring":
        return self._with_slot(_RECOVERY, key, as_typed_key(recovery_key))

    def _slot_of(self, name: str) -> str:
        folded = unicodedata.normalize("NFKC", " ".join(name.split())).casefold()
        return hashlib.sha256((self.salt + folded).encode()).hexdigest()

    def _others(self, key: Key, name: str) -> list[Person]:
        return [each for each in self.everyone(key) if self._slot_of(each.name) != self._slot_of(name)]

    def _key_in(self, slot: str, password: str) -> Key | None:
        try:
            sealed = base64.b64decode(self.slots[slot])
            return Key(cipher.unseal(sealed, Key.of_password(password, self.iterations)).decode())
        except (KeyError, WrongKeyError):
            return None

    def _with_slot(self, slot: str, key: Key, password: str) -> "Keyring":
        sealed = cipher.seal(key.text.encode(), Key.of_password(password, self.iterations))
        return replace(self, slots={**self.slots, slot: base64.b64encode(sealed).decode()})

    def _with_people(self, key: Key, people: list[Person]) -> "Keyring":
        return replace(self, people=base64.b64encode(cipher.seal(json.dumps(sorted(people)).encode(), key)).decode())


def joined(database: bytes, ring: Keyring | None) -> bytes:
    """The content of a backup. With its keyring, it opens on another computer."""
    return database + _MARK + ring.encoded() if ring else database


def split(backup: bytes) -> tuple[bytes, Keyring | None]:
    database, mark, rest = backup.rpartition(_MARK)
    return (database, ring) if mark and (ring := Keyring.parse(rest)) else (backup, None)
