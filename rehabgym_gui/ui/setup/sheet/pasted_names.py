"""Matches a pasted name to a row of the sheet."""

import re
from collections.abc import Sequence

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import Named, PatientEntry
from rehabgym_gui.clinic.records.store.patients import folded


def _words(name: str) -> list[str]:
    """Split a name into folded words, so that “Ana Ruiz” and “RUIZ, Ana” give the same list."""
    last, _, first = name.partition(",")
    return re.findall(r"\w+", folded(f"{first} {last}"))


def _identifier(entry: Named) -> str:
    return entry.identifier.casefold() if isinstance(entry, PatientEntry) else ""


def rows_called(rows: Sequence[Named], name: str) -> list[int]:
    wanted = _words(name)
    by_label = [row for row, entry in enumerate(rows) if _words(entry.label) == wanted]
    return by_label or [row for row, entry in enumerate(rows) if _words(entry.plain_name) == wanted]


def row_of(rows: Sequence[Named], name: str, identifier: str) -> int | None:
    """Return the row with this ID or name, or None. If a name fits two rows, an ID decides or the paste is refused."""
    key = (identifier or name).casefold()
    by_identifier = [row for row, entry in enumerate(rows) if _identifier(entry) == key]
    named = [row for row in rows_called(rows, name) if not (identifier and _identifier(rows[row]))] if name else []
    found = by_identifier or named
    if len(found) > 1:
        labels = " or ".join(quoted(rows[row].label) for row in found)
        raise InputError(f"Several rows are called {quoted(name or identifier)}. Write {labels}.")
    return found[0] if found else None
