"""Telling apart the patients, or the robots, of one gym that share a name."""

from collections import Counter
from itertools import count
from typing import TypeVar

from rehabgym_gui.clinic.document.entries import Named, PatientEntry

_Entry = TypeVar("_Entry", bound=Named)


def told_apart(entries: tuple[_Entry, ...]) -> tuple[_Entry, ...]:
    """The same entries, each with a label of its own: by the records' tag, the identifier or else a number."""
    plain = [_tagged(entry, "") for entry in entries]
    names = Counter(entry.plain_name.casefold() for entry in plain)
    labels = Counter(entry.label.casefold() for entry in plain)

    def is_clear(entry: _Entry) -> bool:
        return labels[entry.label.casefold()] == 1 and bool(entry.tag or names[entry.plain_name.casefold()] == 1)

    taken = {entry.label.casefold() for entry in plain if is_clear(entry)}
    return tuple(entry if is_clear(entry) else _with_free_tag(entry, taken) for entry in plain)


def _with_free_tag(entry: _Entry, taken: set[str]) -> _Entry:
    numbers = count(1)
    identifier = entry.identifier if isinstance(entry, PatientEntry) else ""
    tagged = _tagged(entry, identifier or f"no. {next(numbers)}")
    while tagged.label.casefold() in taken:
        tagged = _tagged(entry, f"no. {next(numbers)}")
    taken.add(tagged.label.casefold())
    return tagged


def _tagged(entry: _Entry, tag: str) -> _Entry:
    return entry if entry.tag_in_gym == tag else entry.model_copy(update={"tag_in_gym": tag})
