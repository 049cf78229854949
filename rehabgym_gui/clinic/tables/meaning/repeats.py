"""The rule that one patient, skill and visit has one value. Where rows give several, the user says which are meant."""

from collections import defaultdict
from collections.abc import Callable

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.columns.hints import ALL
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, Skipped, by_series, listed

_APART, _FIRST, _LAST, _EMPTY = "apart", "first", "last", "(empty)"
_ALL_MEANT = {ALL: "All are meant, as scores in one skill"}
_MAY_SEPARATE = ("", "skill", "scale max")
"""The columns that are left out, and those in which two names may have been taken for one skill."""
_CLASHES_TRIED = 100
_Clashes = list[list[Line]]
"""Each holds the lines of one patient, skill and visit, which do not agree."""


def settled(lines: list[Line], table: Table, notes: Notes) -> list[Line]:
    """Return the lines that are meant. A patient who is scored on each `side` gets a skill for each, unasked."""
    rows = dict(table.rows)

    def reader(column: int) -> Callable[[Line], str]:
        return lambda line: cells.shown(rows[line.row][column]).casefold() if column < len(rows[line.row]) else ""

    if table.has("side"):
        side = reader(table.matches.index("side"))
        for series in by_series(filter(side, lines)).values():
            for line in series if len({side(line)[0] for line in series}) > 1 else ():
                line.set_apart(side(line))
    columns = {index: reader(index) for index, role in enumerate(table.matches) if role in _MAY_SEPARATE}
    while clashes := _clashes(lines, table, by_minutes=False):
        column = _separator(lines, clashes, columns)
        if column is None:
            return _without_separator(lines, _clashes(lines, table, by_minutes=True), table, notes)
        title = table.titles[column] or f"column {column + 1}"
        kept = _by_separator(lines, clashes, title, columns.pop(column), table, notes)
        if kept is None:
            return lines
        lines = kept
    return lines


def _has_a_visit(line: Line) -> bool:
    return bool(line.date or line.visit) or line.week is not None


def _clashes(lines: list[Line], table: Table, *, by_minutes: bool) -> _Clashes:
    """Minutes tell visits apart where nothing else does. `by_minutes` lets them do so within one day too."""
    visits, has_history = defaultdict(list), table.has_history
    for line in (line for line in lines if not line.is_empty):
        minutes = line.minutes if by_minutes or not _has_a_visit(line) else None
        when = line.date, line.week, line.visit, minutes, line.stated[0].max if line.stated else None
        visits[line.person, line.skill, when if has_history else None].append(line)
    several = (own for own in visits.values() if own[1:])
    return [own for own in several if not has_history or len({line.score for line in own}) > 1]


def _in_their_series(lines: list[Line], clashes: _Clashes) -> list[Line]:
    series = {(first.person, first.skill) for first, *_ in clashes}
    return [line for line in lines if (line.person, line.skill) in series]


def _separator(lines: list[Line], clashes: _Clashes, columns: dict[int, Callable[[Line], str]]) -> int | None:
    """Return the column that best sorts the clashing rows into kinds. One that differs in every row sorts nothing."""
    tried = clashes[:_CLASHES_TRIED]
    related, most_kinds, ranks = _in_their_series(lines, tried), 2 * max(map(len, tried)), {}
    for column, value in columns.items():
        separated = sum(len(set(map(value, clash))) > 1 for clash in tried)
        if 2 * separated >= len(tried) and len(kinds := set(map(value, related))) <= most_kinds:
            ranks[column] = separated, not cells.mostly_numbers(kinds), -len(kinds)
    return max(ranks, key=ranks.__getitem__, default=None)


def _finding(clashes: _Clashes) -> str:
    first = clashes[0][0]
    rows = listed(line.row for line in clashes[0])
    return f"{rows}: {first.person.label} has several scores in {quoted(first.skill)} for one visit"


def _by_separator(
    lines: list[Line], clashes: _Clashes, title: str, value: Callable[[Line], str], table: Table, notes: Notes
) -> list[Line] | None:
    """Return the lines that stay, or None if all are meant as they are."""
    related, clashing = _in_their_series(lines, clashes), {id(line) for clash in clashes for line in clash}
    kinds = dict.fromkeys(value(line) or _EMPTY for line in related)
    choices = {kind: f"Only the rows with {quoted(kind)}" for kind in kinds}
    choices |= {_APART: "Each kind apart, as a skill of its own"} | _ALL_MEANT
    answer = table.hints.choice("keep", title, f"{_finding(clashes)}, which differ under {quoted(title)}.", choices)
    if answer == ALL:
        return None if table.has_history else lines
    if answer == _APART:
        for line in filter(value, related):
            line.set_apart(value(line))
        return lines
    others = (line for line in related if (value(line) or _EMPTY) != answer)
    unwanted = [line for line in others if value(line) or id(line) in clashing]
    return _without(lines, unwanted, f"It does not have {quoted(answer)} under {quoted(title)}.", notes)


def _without_separator(lines: list[Line], clashes: _Clashes, table: Table, notes: Notes) -> list[Line]:
    if not table.has_history:
        first, second, *_ = clashes[0]
        over_time = " Scores over time need a column “minutes” or “date”." * (second.goal is None)
        raise InputError(
            f"{second.place}: {first.person.label} has {quoted(first.skill)} in row {first.row} already."
            f"{over_time} Two patients of one name need a column “id”."
        )
    if rows := [line.row for clash in clashes for line in clash if not _has_a_visit(line)]:
        notes.remarks.append(f"Scores with no training between them are taken as separate visits: {listed(rows)}.")
    if not (at_a_visit := [own for own in clashes if _has_a_visit(own[0])]):
        return lines
    choices = {_FIRST: "The first of each visit", _LAST: "The last of each visit"} | _ALL_MEANT
    answer = table.hints.choice("keep", "repeats", f"{_finding(at_a_visit)}.", choices)
    unwanted = [line for own in at_a_visit for line in {_FIRST: own[1:], _LAST: own[:-1], ALL: []}[answer]]
    return _without(lines, unwanted, "Another score is kept for this visit.", notes)


def _without(lines: list[Line], unwanted: list[Line], reason: str, notes: Notes) -> list[Line]:
    notes.skipped += {Skipped(line.row, reason) for line in unwanted}
    ids = set(map(id, unwanted))
    return [line for line in lines if id(line) not in ids]
