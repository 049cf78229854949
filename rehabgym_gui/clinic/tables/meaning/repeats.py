"""The rule that one patient, skill and visit has one value. Where rows give several, the user says which are meant."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import quoted
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, Skipped, by_series, listed

_APART, _FIRST, _LAST, _ALL, _EMPTY = "apart", "first", "last", "all", "(empty)"
_MAY_SEPARATE = ("", "skill", "scale max")
"""The columns that are left out, and those in which two names may have been taken for one skill."""
_CLASHES_TRIED = 100
_Clashes = list[list[Line]]
"""Each holds the lines of one patient, skill and visit, which do not agree."""


class _Column(NamedTuple):
    title: str
    role: str
    value: Callable[[Line], str]
    """Returns this column's text in a line's row."""


def settled(lines: list[Line], table: Table, notes: Notes) -> list[Line]:
    """Return the lines that are meant."""
    columns = _columns(table)
    for side in (column for column in columns if column.role == "side"):
        _set_sides_apart(lines, side)
    columns = [column for column in columns if column.role in _MAY_SEPARATE]
    while clashes := _clashes(lines, table, by_minutes=False):
        if separator := _separator(lines, clashes, columns):
            columns.remove(separator)
        elif not (clashes := _without_separate_visits(lines, table, notes)):
            break
        kinds = _kinds(lines, clashes, separator) if separator else []
        answer = _ask(clashes, separator, kinds, table)
        if separator and answer in kinds:
            lines = _without(lines, _of_other_kinds(lines, clashes, separator, answer), notes)
        elif separator and answer == _APART:
            for line in filter(separator.value, _in_their_series(lines, clashes)):
                line.set_apart(separator.value(line))
        elif answer == _ALL:
            return lines
        else:
            others = [line for clash in clashes for line in (clash[1:] if answer == _FIRST else clash[:-1])]
            lines = _without(lines, others, notes)
            break
    for unasked in (column for column in columns if _holds_sides(column, lines)):
        _set_sides_apart(lines, unasked)
    return lines


def _holds_sides(column: _Column, lines: list[Line]) -> bool:
    """Whatever its title, such as “hand” or “limb”."""
    return not column.role and all(column.value(line) in ("", "l", "r", "left", "right") for line in lines)


def _columns(table: Table) -> list[_Column]:
    rows = dict(table.rows)

    def reader(index: int) -> Callable[[Line], str]:
        return lambda line: cells.shown(rows[line.row][index]).casefold() if index < len(rows[line.row]) else ""

    return [_Column(table.titles[i] or f"column {i + 1}", role, reader(i)) for i, role in enumerate(table.matches)]


def _set_sides_apart(lines: list[Line], side: _Column) -> None:
    """A patient who is scored on each side gets a skill for each, unasked. `L` and `left` are one side."""
    for series in by_series(filter(side.value, lines)).values():
        if len({side.value(line)[0] for line in series}) > 1:
            for line in series:
                line.set_apart(side.value(line))


def _clashes(lines: list[Line], table: Table, *, by_minutes: bool) -> _Clashes:
    """Minutes tell visits apart where nothing else does. `by_minutes` lets them do so within one day too."""
    visits, has_history = defaultdict(list), table.has_history
    for line in (line for line in lines if not line.is_empty):
        minutes = line.minutes if by_minutes or not line.has_a_visit else None
        when = line.date, line.week, line.visit, minutes, line.stated[0].max if line.stated else None
        visits[line.person, line.skill, when if has_history else None].append(line)
    several = (own for own in visits.values() if own[1:])
    return [own for own in several if not has_history or len({line.score for line in own}) > 1]


def _without_separate_visits(lines: list[Line], table: Table, notes: Notes) -> _Clashes:
    """Return the clashes that cannot be separate visits, as two sessions in a day or two undated scores can."""
    clashes = _clashes(lines, table, by_minutes=True)
    if not table.has_history:
        return clashes
    if rows := [line.row for clash in clashes for line in clash if not line.has_a_visit]:
        notes.remarks.append(f"Scores with no training between them are taken as separate visits: {listed(rows)}.")
    return [clash for clash in clashes if clash[0].has_a_visit]


def _in_their_series(lines: list[Line], clashes: _Clashes) -> list[Line]:
    series = {(first.person, first.skill) for first, *_ in clashes}
    return [line for line in lines if (line.person, line.skill) in series]


def _separator(lines: list[Line], clashes: _Clashes, columns: list[_Column]) -> _Column | None:
    """Return the column that best sorts the clashing rows into kinds. One that differs in every row sorts nothing."""
    tried = clashes[:_CLASHES_TRIED]
    related, most_kinds, ranks = _in_their_series(lines, tried), 2 * max(map(len, tried)), {}
    for column in columns:
        separated = sum(len(set(map(column.value, clash))) > 1 for clash in tried)
        if 2 * separated >= len(tried) and len(kinds := set(map(column.value, related))) <= most_kinds:
            ranks[column] = separated, not cells.mostly_numbers(kinds), -len(kinds)
    return max(ranks, key=ranks.__getitem__, default=None)


def _kinds(lines: list[Line], clashes: _Clashes, separator: _Column) -> list[str]:
    return list(dict.fromkeys(separator.value(line) or _EMPTY for line in _in_their_series(lines, clashes)))


def _ask(clashes: _Clashes, separator: _Column | None, kinds: list[str], table: Table) -> str:
    """A kind that is itself called “all” or “first” takes the place of that choice."""
    first, second, *_ = clashes[0]
    message = f"{second.place}: {first.person.label} has {quoted(first.skill)} in row {first.row} already."
    choices = {kind: f"Only the rows with {quoted(kind)}" for kind in kinds}
    if separator:
        message += f" The rows differ under {quoted(separator.title)}."
        choices.setdefault(_APART, "Each kind apart, as a skill of its own")
    choices.setdefault(_FIRST, "The first of each visit")
    choices.setdefault(_LAST, "The last of each visit")
    if table.has_history:
        choices.setdefault(_ALL, "All are meant, as scores in one skill")
    else:
        message += " Scores over time need a column “date”, “week” or “minutes”, and namesakes a column “id”."
    return table.hints.choice("keep", separator.title if separator else "repeats", message, choices)


def _of_other_kinds(lines: list[Line], clashes: _Clashes, separator: _Column, kind: str) -> list[Line]:
    """A row that names no kind stays, unless it is in a clash."""
    clashing = {id(line) for clash in clashes for line in clash}
    others = (line for line in _in_their_series(lines, clashes) if (separator.value(line) or _EMPTY) != kind)
    return [line for line in others if separator.value(line) or id(line) in clashing]


def _without(lines: list[Line], unwanted: list[Line], notes: Notes) -> list[Line]:
    notes.skipped += {Skipped(line.row, "Other rows are kept in its place.") for line in unwanted}
    ids = set(map(id, unwanted))
    return [line for line in lines if id(line) not in ids]
