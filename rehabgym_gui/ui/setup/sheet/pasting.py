"""Applies a pasted range to a gym. Columns are matched by title and rows by name, or else by position."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.tables.files import cells, dates, typed_values
from rehabgym_gui.clinic.tables.meaning.people import is_summary_word
from rehabgym_gui.ui.setup.sheet import pasted_names
from rehabgym_gui.ui.setup.sheet.layout import Layout
from rehabgym_gui.ui.setup.sheet.pasted_header import ColumnMapping, HeaderReader
from rehabgym_gui.ui.widgets.cell_walk import Cell
from rehabgym_gui.ui.widgets.copied_cells import Copied

_NO_VALUE = re.compile(r"n/?a|n\.a\.|n/?t|none|[-–—]+|", re.IGNORECASE)
_PLAIN_NUMBER = re.compile(r"[\d.,/]+")
_Rows = list[list[str]]


class _ScoreColumns(Enum):
    SCORES_ALONE = auto()
    WITH_GOALS = auto()


_SCORE_COLUMN_NAMES = {_ScoreColumns.SCORES_ALONE: "Scores now", _ScoreColumns.WITH_GOALS: "Scores and goals"}


@dataclass(frozen=True)
class Interpretation:
    """One way to understand a pasted range, with the gym that results from it."""

    gym: Gym
    meaning: str
    """What happens to the range, in the words of the question that offers this interpretation."""
    remark: str = ""
    name: str = ""


class Pasting:
    def __init__(self, gym: Gym, layout: Layout, hidden: Collection[int]) -> None:
        self._gym, self._layout, self._hidden = gym, layout, hidden
        self._columns = layout.columns(gym)

    def interpretations(self, copied: Copied, corner: Cell) -> list[Interpretation]:
        """Return one interpretation, or two if only the user can decide. Raises `InputError` if there is none."""
        if not self._columns:
            raise InputError("Add the robots first: they say which skills there are.")
        top, left = corner
        rows = [row + [""] * (copied.width - len(row)) for row in copied.rows]
        if copied.is_own:
            return [self._read(ColumnMapping(self._in_place(rows, left)), rows, top)]
        reader = HeaderReader(self._gym, self._columns, left)
        header, rows = reader.split(reader.in_columns(rows))
        totals = [quoted(next(filter(None, row))) for row in rows if _is_total(row)]
        if not totals or len(totals) == len(rows):
            return self._read_rows(header, rows, top, left)
        found = self._read_rows(header, [row for row in rows if not _is_total(row)], top, left)
        remark = f"Left out, as it sums up other rows: {words.listing(totals)}."
        return [replace(each, remark=f"{each.remark} {remark}".strip()) for each in found]

    def _read_rows(self, header: ColumnMapping | None, rows: _Rows, top: int, left: int) -> list[Interpretation]:
        if header:
            return [self._read_with_header(header, rows, top)]
        if self._layout.named_rows:
            return self._read_scores(rows, top, left)
        targets = self._in_place(rows, left)
        if not self._columns[left].is_name:
            return [self._read(ColumnMapping(targets), rows, top)]
        by_name = ColumnMapping({place: column for place, column in targets.items() if place}, names=[0])
        if self._names_someone(rows):
            return [self._read(by_name, rows, top)]
        in_place = self._read(ColumnMapping(targets), rows, top)
        covered = self._layout.rows(self._gym)[top : top + len(rows)]
        if scored := [each.label for each in covered if isinstance(each, PatientEntry) and each.skills]:
            renaming = f"the scores of {words.listing(scored)} go on under the new names"
            return [
                replace(self._read(by_name, rows, top), name="Add them", meaning="they are other patients"),
                replace(in_place, name="Rename", meaning=renaming),
            ]
        return [in_place]

    def _names_someone(self, rows: _Rows) -> bool:
        """Return whether a pasted name already has a row.

        Such a list must be matched by name. By position, another order would give patients each other's limits and
        scores.
        """
        return any(pasted_names.rows_called(self._layout.rows(self._gym), row[0]) for row in rows if row[0])

    def _in_place(self, rows: _Rows, left: int, first: int = 0) -> dict[int, int]:
        """Map pasted columns to the sheet's columns by position. Visible columns are filled before hidden ones."""
        columns = sorted(range(left, len(self._columns)), key=self._hidden.__contains__)
        used = max((place + 1 for row in rows for place, cell in enumerate(row) if cell), default=0)
        if used - first > len(columns):
            raise InputError(f"The copied range is {used - first} columns wide, and only {len(columns)} fit from here.")
        return dict(zip(range(first, len(rows[0])), columns, strict=False))

    def _read_with_header(self, header: ColumnMapping, rows: _Rows, top: int) -> Interpretation:
        if not rows:
            raise InputError("Only titles were copied. Copy the rows below them too.")
        is_unclaimed = 0 not in header.targets and not header.names and header.identifier != 0
        if is_unclaimed and _begins_with_names(rows):
            header = replace(header, names=[0])
        if not header.targets and not header.names:
            raise InputError(f"This table has no column called {words.listing(list(map(quoted, header.left_out)))}.")
        return self._read(header, rows, top)

    def _read_scores(self, rows: _Rows, top: int, left: int) -> list[Interpretation]:
        """Interpret scores that have no titles.

        The columns hold each skill's score now, or alternate scores and goals.
        """
        names = [0] if _begins_with_names(rows) else []
        ways = {_ScoreColumns.WITH_GOALS: self._in_place(rows, left, len(names))}
        places = list(ways[_ScoreColumns.WITH_GOALS])
        scores_now = [index for index, each in enumerate(self._columns) if index >= left and not each.is_goal]
        if not self._columns[left].is_goal and 1 < len(places) <= len(scores_now):
            alone = {_ScoreColumns.SCORES_ALONE: dict(zip(places, scores_now, strict=False))}
            ways = alone if len(places) % 2 else alone | ways
        interpretations, errors = [], []
        for way, targets in ways.items():
            name = _SCORE_COLUMN_NAMES[way]
            try:
                interpretations.append(replace(self._read(ColumnMapping(targets, names=names), rows, top), name=name))
            except InputError as error:
                errors.append(error)
        if not interpretations:
            raise errors[0]
        if len(interpretations) == 1 and (errors or _ScoreColumns.SCORES_ALONE in ways):
            return [
                replace(
                    interpretations[0],
                    remark=f"Read as {interpretations[0].meaning}. {interpretations[0].remark}".strip(),
                )
            ]
        return interpretations

    def _read(self, header: ColumnMapping, rows: _Rows, top: int) -> Interpretation:
        is_by_name = bool(header.names) or (header.identifier is not None and self._layout.named_rows)
        if is_by_name:
            rows = [row for row in rows if any(row)]
            gym, places = self._with_named_rows(header, rows)
        else:
            gym, places = self._gym, list(range(top, top + len(rows)))
        for source, column in header.targets.items():
            if self._columns[column].key == "onset":
                rows = _with_plain_dates(rows, source)
        typed = [
            (place, column, text)
            for place, row in zip(places, rows, strict=True)
            for source, column in sorted(header.targets.items(), key=lambda pair: pair[1])
            if (text := self._text(row[source], header.units.get(source, ""), column)) or not is_by_name
        ]
        gym = self._layout.typed_into(gym, typed)
        columns = [self._columns[index] for index in header.targets.values()]
        titles = [f"{each.skill} {'goal' if each.is_goal else 'now'}" for each in columns]
        return Interpretation(gym, words.listing(titles) if titles else "", self._remark(gym, header))

    def _text(self, cell: str, unit: str, column: int) -> str:
        """A score is missing in all the ways that it is in a table. A limit is not dropped for an error or a word."""
        is_missing = cells.has_no_value if self._columns[column].skill else _NO_VALUE.fullmatch
        if is_missing(cell) and not self._columns[column].is_name:
            return ""
        return cell + unit if _PLAIN_NUMBER.fullmatch(cell) else cell

    def _with_named_rows(self, header: ColumnMapping, rows: _Rows) -> tuple[Gym, list[int]]:
        """Return the gym with a row added for each new name, and the sheet's row for each pasted row."""
        gym, places = self._gym, []
        known = self._layout.rows(gym)
        seen: set[tuple[str, str]] = set()
        for row in rows:
            name = " ".join(filter(None, (row[place] for place in header.names)))
            identifier = "" if header.identifier is None else row[header.identifier]
            place = pasted_names.row_of(known, name, identifier) if name or identifier else None
            is_repeated = place in places or (self._layout.named_rows and (name.casefold(), identifier) in seen)
            if is_repeated:
                raise InputError(f"{quoted(name or identifier)} is in two copied rows. Nothing was changed.")
            if place is None:
                gym, place = self._with_row_called(gym, name, identifier), len(self._layout.rows(gym))
            places.append(place)
            seen.add((name.casefold(), identifier))
        return gym, places

    def _with_row_called(self, gym: Gym, name: str, identifier: str) -> Gym:
        if not name:
            raise InputError(
                f"Nobody here has the ID {quoted(identifier)}." if identifier else "A copied row has no name."
            )
        if self._layout.add_row is None:
            raise InputError(f"{quoted(name)} has no row here. Nothing was changed.")
        gym = self._layout.add_row(gym)
        rows = self._layout.rows(gym)
        if self._layout.named_rows:
            return setup_edits.change_patient(gym, rows[-1].id, name=typed_values.name(name), identifier=identifier)
        return self._layout.typed_into(gym, [(len(rows) - 1, 0, name)])

    def _remark(self, gym: Gym, header: ColumnMapping) -> str:
        remarks = []
        before = len(self._layout.rows(self._gym))
        if (new := self._layout.rows(gym)[before:]) and before and (header.names or self._layout.named_rows):
            remarks.append(f"Added: {words.listing([entry.label for entry in new])}.")
        if header.left_out:
            remarks.append(
                f"Left out, as no column here is called so: {words.listing(list(map(quoted, header.left_out)))}."
            )
        return " ".join(remarks)


def _is_total(row: Sequence[str]) -> bool:
    """Return whether a row has a word such as “Total” or “Mean”, and then only numbers."""
    word, *values = [cell for cell in row if cell] or [""]
    return is_summary_word(word) and bool(values) and all(cell[0].isdigit() for cell in values)


def _with_plain_dates(rows: _Rows, place: int) -> _Rows:
    """Write a column's dates year first, since only all of them together may show whether the day or month is first."""
    read, rows = dates.reader(row[place] for row in rows), [list(row) for row in rows]
    for row in rows:
        with suppress(InputError):  # the sheet refuses it with its place
            row[place] = str(read(row[place]))
    return rows


def _begins_with_names(rows: Sequence[Sequence[str]]) -> bool:
    """Return whether the first column holds only names. A single word among scores is a mistake, not a patient."""
    firsts = [row[0] for row in rows if not _NO_VALUE.fullmatch(row[0])]
    return bool(firsts) and all(cell[0].isalpha() for cell in firsts)
