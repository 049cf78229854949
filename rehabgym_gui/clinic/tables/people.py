"""Whose row is whose: names and ids, names that are typed once, and rows that are nobody's."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.tables.rows import Record

IDS = {"patients": "Each is a patient’s own", "rows": "They only number the rows"}
_SUMMARY = re.compile(r"((grand|group|sub) ?)?(totals?|sum|mean|average|avg|median|sd|std ?dev|count)[.:]?", re.I)


class Person(NamedTuple):
    name: str
    identifier: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.identifier})" if self.identifier not in ("", self.name) else self.name


def _name(record: Record) -> str:
    first, last = record.name("first name"), record.name("last name")
    whole = record.name("patient")
    if whole and bool(first) != bool(last) and (first or last) not in whole:  # as under "Name" and "Surname"
        return f"{first} {whole} {last}".strip()
    return whole or f"{first} {last}".strip()


def is_summary(record: Record) -> bool:
    return _SUMMARY.fullmatch(record.text("patient") or record.text("id") or record.text("last name")) is not None


def is_typed_once(names: Sequence[object]) -> bool:
    """Whether a table leaves a name out where it would repeat. If it does repeat them, an empty one is a slip."""
    return not any(name and name == following for name, following in pairwise(names))


def of_rows(records: Sequence[Record], ids: str) -> tuple[list[Person], list[int]]:
    """Each row's patient, and the rows that took theirs from the row above."""
    written = [(_name(record), record.name("id")) for record in records]
    if ids == "rows":
        written = [(name, "") for name, _ in written]
    elif not ids:
        _check_ids_are_not_row_numbers(written)
    written = _told_apart_by_birth(records, written)
    names_by_id, ids_by_name = _pairs(records, written)
    may_carry = is_typed_once([name or identifier for name, identifier in written])
    people: list[Person] = []
    carried = []
    for record, (name, identifier) in zip(records, written, strict=True):
        if identifier:
            people.append(Person(names_by_id.get(identifier, identifier), identifier))
        elif name:
            people.append(_by_name(record, name, ids_by_name[name]))
        elif people and may_carry:
            people.append(people[-1])
            carried.append(record.row)
        else:
            raise InputError(f"{record.place('patient')}: is empty, and needs a name.")
    return people, carried


def _check_ids_are_not_row_numbers(written: Sequence[tuple[str, str]]) -> None:
    names = [name for name, _ in written]
    if len(set(names)) == len(names) or not all(name and each.isdecimal() and len(each) < 12 for name, each in written):
        return
    if all(int(second[1]) == int(first[1]) + 1 for first, second in pairwise(written)):
        raise AmbiguityError("the ids count up row by row, though names repeat. Are they patients’ ids?", "ids", IDS)


def _told_apart_by_birth(records: Sequence[Record], written: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Namesakes without an id get their date of birth as one."""
    births = [record.text("date of birth") for record in records]
    by_name = defaultdict(set)
    for (name, _), birth in zip(written, births, strict=True):
        if name and birth:
            by_name[name].add(birth)
    return [
        (name, identifier or (f"born {birth}" if birth and len(by_name[name]) > 1 else ""))
        for (name, identifier), birth in zip(written, births, strict=True)
    ]


def _pairs(records: Sequence[Record], written: list[tuple[str, str]]) -> tuple[dict[str, str], dict[str, set[str]]]:
    names_by_id: dict[str, str] = {}
    ids_by_name = defaultdict(set)
    for record, (name, identifier) in zip(records, written, strict=True):
        if name and identifier:
            ids_by_name[name].add(identifier)
            if (first := names_by_id.setdefault(identifier, name)) != name:
                raise InputError(f"{record.place('id')}: {quoted(identifier)} is both {first}’s and {name}’s.")
    return names_by_id, ids_by_name


def _by_name(record: Record, name: str, identifiers: set[str]) -> Person:
    if len(identifiers) > 1:
        raise InputError(f"{record.place('id')}: is empty, and several patients are called {quoted(name)}.")
    return Person(name, min(identifiers, default=""))


def labels(people: Sequence[Person]) -> dict[Person, str]:
    """The name alone, unless two share it."""
    namesakes = defaultdict(set)
    for person in people:
        namesakes[person.name].add(person)
    return {person: person.label if len(namesakes[person.name]) > 1 else person.name for person in people}
