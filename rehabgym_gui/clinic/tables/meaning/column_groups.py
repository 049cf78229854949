"""Groups the columns that belong together. A wide row holds several skills or visits, and a long row holds one."""

import re
from collections import defaultdict
from dataclasses import dataclass

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.columns.headers import (
    GOALS,
    SCORES,
    SKILL_GOAL,
    SKILL_SCORE,
    VISIT_DATE,
    VISIT_MINUTES,
    VISIT_SCORE,
    WIDE,
    Heading,
    squashed,
)
from rehabgym_gui.clinic.tables.columns.hints import SKIP
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.lines import some

_TOTAL = re.compile(r"total|(?<![a-z])(tot|sum)(?![a-z])", re.IGNORECASE)


@dataclass
class ColumnGroup:
    """The columns from which one line is read in each row."""

    heading: Heading
    skill: str = ""
    score: int | None = None
    goal: int | None = None
    date: int | None = None
    minutes: int | None = None


def column_groups(table: Table, known: Known) -> list[ColumnGroup]:
    unread = _unread_columns_of_numbers(table)
    _ask_about_lost_visits(table, unread)
    groups: dict[object, ColumnGroup] = {}
    scores: dict[object, list[int]] = defaultdict(list)
    goals: dict[object, list[int]] = defaultdict(list)
    for index, (role, heading) in enumerate(zip(table.matches, table.headings, strict=True)):
        if role not in (*SCORES, *GOALS):
            continue
        if role == VISIT_SCORE and not heading.names_a_visit:
            raise InputError(f"the header {quoted(table.titles[index])} has no date, nor a week such as “week 2”.")
        skill = _skill_of(table, index)
        heading = heading if role in WIDE else heading.at_no_visit()
        name = known.skill_of_column(skill) if skill else ""
        key: object = name.casefold(), heading.when
        groups.setdefault(key, ColumnGroup(heading, name))
        (goals if role in GOALS else scores)[key].append(index)
    of_a_test = [i for i in unread if table.headings[i].role in ("", "score") and _test_of(table.headings[i])]
    for key, group in groups.items():
        rivals = (other for index in scores[key] for other in of_a_test if _may_be_a_part(table, index, other))
        group.score = _one_of(table, group, list(dict.fromkeys([*scores[key], *rivals])), "scores")
        group.goal = _one_of(table, group, goals[key], "goals")
    found = list(groups.values()) or [ColumnGroup(Heading())]
    main = [group for group in found if not group.heading.is_measure] or found
    for group in main if table.has("skill") and len({group.skill for group in main}) == 1 else ():
        group.skill = ""  # the header then gives only the scale
    for group in found:
        visit = group.heading.visit
        group.date = _column(table, (VISIT_DATE,) if visit else ("date",), visit)
        if not group.heading.names_a_visit or visit:
            group.minutes = _column(table, (VISIT_MINUTES,) if visit else ("minutes", "minutes per visit"), visit)
    return found


def _skill_of(table: Table, index: int) -> str:
    """Return the skill that a column's title names, or "". A plain goal belongs to the only column of scores."""
    if table.matches[index] in (SKILL_SCORE, SKILL_GOAL):
        return table.headings[index].skill or table.titles[index]
    if table.matches[index] in GOALS:
        scores = [i for i, role in enumerate(table.matches) if role in SCORES and not table.headings[i].is_measure]
        return _skill_of(table, scores[0]) if len(scores) == 1 else ""
    return ""


def _one_of(table: Table, group: ColumnGroup, columns: list[int], what: str) -> int | None:
    """Two columns never become one series. The user says which of them is meant."""
    if len(columns) < 2:
        return next(iter(columns), None)
    titles = [table.titles[index] for index in columns]
    by_key = {t if titles.count(t) == 1 else f"{t} ({i + 1})": i for t, i in zip(titles, columns, strict=True)}
    message = f"{table.header_place}: {some([quoted(key) for key in by_key])} could each hold the same {what}."
    choices = {key: f"Only the column {quoted(key)}" for key in by_key}
    return by_key[table.hints.choice("keep", titles[0], message, choices)]


def _unread_columns_of_numbers(table: Table) -> list[int]:
    unread = (index for index, role in enumerate(table.matches) if table.titles[index] and not role)
    return [index for index in unread if cells.mostly_numbers(table.column(index))]


def _test_of(heading: Heading) -> str:
    """Return a key that the columns of one test share, or "" if the heading names none."""
    if heading.role == "score":
        return "the row's own"
    return known_scales.instrument(heading.skill)


def _may_be_a_part(table: Table, index: int, unread: int) -> bool:
    """Return whether an unread column of the same test and visit suggests that a column holds only a part of the test.

    It does if it is called a total, or if its title does not merely add a part's name to the column's.
    """
    own, other = table.headings[index], table.headings[unread]
    if (_test_of(own), own.when) != (_test_of(other), other.when) or _TOTAL.search(table.titles[index]):
        return False
    return bool(_TOTAL.search(table.titles[unread])) or not squashed(other.skill).startswith(squashed(own.skill))


def _ask_about_lost_visits(table: Table, unread: list[int]) -> None:
    """Beside columns of visits, an unknown column of numbers may be one too.

    That is so if it names a visit that no other column gives, has a number in its title, or lies among the visits.
    """
    columns = enumerate(zip(table.matches, table.headings, strict=True))
    if not (visits := {index: each.when for index, (role, each) in columns if role in WIDE and each.names_a_visit}):
        return

    def is_lost(index: int) -> bool:
        if table.headings[index].names_a_visit:
            return table.headings[index].when not in visits.values()
        return min(visits) < index < max(visits) or re.search(r"\d", table.titles[index]) is not None

    if lost := [table.titles[index] for index in unread if not table.headings[index].role and is_lost(index)]:
        message = (
            f"{table.header_place}: {some([quoted(title) for title in lost])} could be visits, and would be left out."
            " Give a visit a title such as 2026-03-14 or “week 2”."
        )
        table.hints.choice("doubtful", "columns", message, {SKIP: "They are no visits: leave them out"})


def _column(table: Table, roles: tuple[str, ...], visit: str) -> int | None:
    columns = list(enumerate(zip(table.matches, table.headings, strict=True)))
    found = (i for wanted in roles for i, (role, each) in columns if role == wanted and visit in ("", each.visit))
    return next(found, None)
