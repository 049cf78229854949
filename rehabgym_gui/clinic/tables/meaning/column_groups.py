"""Groups the columns that belong together. A wide row holds several skills or visits, and a long row holds one."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.columns.headers import (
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
    _ask_about_lost_visits(table)
    groups: dict[object, ColumnGroup] = {}
    scores: dict[object, list[int]] = defaultdict(list)
    goals: dict[object, list[int]] = defaultdict(list)
    for index, (role, heading) in enumerate(zip(table.matches, table.headings, strict=True)):
        is_goal = role in ("goal", "score after one hour", SKILL_GOAL)
        if not is_goal and role not in ("score", "score now", SKILL_SCORE, VISIT_SCORE):
            continue
        if role == VISIT_SCORE and not heading.names_a_visit:
            raise InputError(f"the header {quoted(table.titles[index])} has no date, nor a week such as “week 2”.")
        skill = (heading.skill or table.titles[index]) if role in (SKILL_SCORE, SKILL_GOAL) else ""
        heading = heading if role in WIDE else replace(heading, date="", week=None, visit="")
        name = known.skill_of_column(skill) if skill else ""
        key: object = name.casefold(), *_visit(heading)
        groups.setdefault(key, ColumnGroup(heading, name))
        (goals if is_goal else scores)[key].append(index)
    totals = _possible_totals(table)
    for key, group in groups.items():
        rivals = (rival for index in scores[key] for rival in _rivals(table, index, totals))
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


def _visit(heading: Heading) -> tuple[str, float | None, str]:
    return heading.date, heading.week, heading.visit


def _one_of(table: Table, group: ColumnGroup, columns: list[int], what: str) -> int | None:
    """Two columns never become one series. The user says which of them is meant."""
    if len(columns) < 2:
        return next(iter(columns), None)
    titles = [table.titles[index] for index in columns]
    by_key = {t if titles.count(t) == 1 else f"{t} ({i + 1})": i for t, i in zip(titles, columns, strict=True)}
    message = f"{table.header_place}: {some([quoted(key) for key in by_key])} could each hold the same {what}."
    choices = {key: f"Only the column {quoted(key)}" for key in by_key}
    return by_key[table.hints.choice("keep", titles[0], message, choices)]


def _unknown_columns_of_numbers(table: Table) -> list[int]:
    columns = enumerate(zip(table.matches, table.headings, table.titles, strict=True))
    unknown = (index for index, (role, heading, title) in columns if title and not role and not heading.role)
    return [index for index in unknown if cells.mostly_numbers(table.column(index))]


def _possible_totals(table: Table) -> dict[int, str]:
    """Return the columns that are left out though they are named for a clinical test, each with that test."""
    tests = {
        index: known_scales.instrument(table.headings[index].skill) for index in _unknown_columns_of_numbers(table)
    }
    return {index: test for index, test in tests.items() if test}


def _rivals(table: Table, index: int, others: dict[int, str]) -> list[int]:
    """Return the other columns of the same test and visit, if they suggest that this one may be only a part of it.

    That is so where one is called a total, or where their titles do not merely add a part's name to this one's.
    """
    own, stem = table.headings[index], squashed(table.headings[index].skill)
    if not others or _TOTAL.search(table.titles[index]):
        return []
    test = known_scales.instrument(own.skill)
    return [
        other
        for other, others_test in others.items()
        if (others_test, _visit(table.headings[other])) == (test, _visit(own))
        and (_TOTAL.search(table.titles[other]) or not squashed(table.headings[other].skill).startswith(stem))
    ]


def _ask_about_lost_visits(table: Table) -> None:
    """Beside columns of visits, an unknown column of numbers may be one too.

    That is so if it names a visit that no other column gives, has a number in its title, or lies among the visits.
    """
    columns = enumerate(zip(table.matches, table.headings, strict=True))
    if not (visits := {index: _visit(each) for index, (role, each) in columns if role in WIDE and each.names_a_visit}):
        return

    def is_lost(index: int) -> bool:
        if table.headings[index].names_a_visit:
            return _visit(table.headings[index]) not in visits.values()
        return min(visits) < index < max(visits) or re.search(r"\d", table.titles[index]) is not None

    if lost := [table.titles[index] for index in _unknown_columns_of_numbers(table) if is_lost(index)]:
        message = (
            f"{table.header_place}: {some([quoted(title) for title in lost])} could be visits, and would be left out."
            " Give a visit a title such as 2026-03-14 or “week 2”."
        )
        table.hints.choice("doubtful", "columns", message, {SKIP: "They are no visits: leave them out"})


def _column(table: Table, roles: tuple[str, ...], visit: str) -> int | None:
    columns = list(enumerate(zip(table.matches, table.headings, strict=True)))
    found = (i for wanted in roles for i, (role, each) in columns if role == wanted and visit in ("", each.visit))
    return next(found, None)
