"""Finds the row of a sheet that a pasted name means."""

from collections.abc import Sequence

from rehabgym_gui.clinic.basics.identity import Candidate, Matcher, name_key
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import Named, PatientEntry


def rows_called(rows: Sequence[Named], name: str, identifier: str = "") -> list[int]:
    """The rows that could be meant. A row whose label is written out comes before its namesakes."""
    candidates = (
        Candidate(str(row), each.plain_name, each.identifier if isinstance(each, PatientEntry) else "", each.label)
        for row, each in enumerate(rows)
    )
    found = Matcher(candidates).match(name or identifier, identifier).candidates
    labelled = [each for each in found if name_key(each.label) == name_key(name)]
    return [int(each.key) for each in labelled or found]


def row_of(rows: Sequence[Named], name: str, identifier: str) -> int | None:
    """Two people with one name are never taken for each other: an ID decides, or else the paste is refused."""
    found = rows_called(rows, name, identifier)
    if len(found) > 1:
        labels = " or ".join(quoted(rows[row].label) for row in found)
        raise InputError(f"Several rows are called {quoted(name or identifier)}. Write {labels}.")
    return found[0] if found else None
