"""Finds each row's patient from names and ids. It handles names that are typed once, and summary rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import FileAmbiguityError, InputError, quoted
from rehabgym_gui.clinic.tables.columns.headers import squashed
from rehabgym_gui.clinic.tables.columns.rows import Record
from rehabgym_gui.clinic.tables.columns.table import Table

IDS = {"patients": "Each is a patient’s own", "rows": "They only number the rows"}
_COULD_NUMBER_ROWS = ("id", "idno", "idnumber", "identifier", "recordno", "recordnumber", "recordid")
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


def is_summary(record: Record, owner: Person | None) -> bool:
    """Whether the row is a total or a mean."""
    texts = (owner.name if owner else "", *map(record.text, ("patient", "id", "first name", "skill", "date")))
    return any(map(is_summary_word, texts))


@lru_cache(maxsize=4096)
def is_summary_word(text: str) -> bool:
    return _SUMMARY.fullmatch(text) is not None


def is_typed_once(names: Sequence[object]) -> bool:
    """Return whether a table omits a name where it would repeat. If it repeats names, an empty one is a mistake."""
    return not any(name and name == following for name, following in pairwise(names))


def of_rows(records: Sequence[Record], table: Table, remarks: list[str]) -> tuple[list[Person | None], set[int]]:
    """Return each row's patient or None, and the numbers of the rows that took their patient from the row above."""
    has_ids = table.has("id") and table.hints.ids != "rows"
    written = [(_name(record), record.identifier() if has_ids else "") for record in records]
    in_doubt = (
        has_ids and not table.hints.ids and squashed(table.titles[table.matches.index("id")]) in _COULD_NUMBER_ROWS
    )
    if in_doubt and _ids_number_the_rows(written, table.has_history):
        written = [(name, "") for name, _ in written]
        remarks.append("The ids only number the rows, so patients go by their names.")
    if table.has("date of birth"):
        written = _told_apart_by_birth(records, written)
    names_by_id, ids_by_name = _pairs(records, written)
    may_carry = is_typed_once([name or identifier for name, identifier in written])
    people: list[Person | None] = []
    carried = set()
    for record, (name, identifier) in zip(records, written, strict=True):
        if identifier:
            people.append(Person(names_by_id.get(identifier, identifier), identifier))
        elif name:
            people.append(_by_name(record, name, ids_by_name[name]))
        elif people and may_carry:
            people.append(people[-1])
            carried.add(record.row)
        else:
            people.append(None)
    return people, carried


def _ids_number_the_rows(written: Sequence[tuple[str, str]], has_history: bool) -> bool:
    """Return whether the ids only number the rows. Such ids would split one patient into many."""
    complete = [(name, identifier) for name, identifier in written if name and identifier]
    rows_of_name = Counter(name for name, _ in complete)
    most_rows = max(rows_of_name.values(), default=0)
    if most_rows < 2 or len({identifier for _, identifier in complete}) < len(complete):
        return False
    numbers = [int(re.sub(r"\D", "", identifier, flags=re.ASCII) or 0) for _, identifier in complete]
    count_up = all(second == first + 1 for first, second in pairwise(numbers))
    more_than_two_namesakes = len(complete) - len(rows_of_name) > 1
    if count_up and more_than_two_namesakes and len(rows_of_name) <= len(complete) / 2:
        return True
    if has_history or most_rows > 2 or count_up:
        raise FileAmbiguityError("has another id in every row, though names repeat. Whose are the ids?", "ids", IDS)
    return False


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
    """Return each person's label: the name alone, or with the id if two people share the name."""
    namesakes = defaultdict(set)
    for person in people:
        namesakes[person.name].add(person)
    return {person: person.label if len(namesakes[person.name]) > 1 else person.name for person in people}
