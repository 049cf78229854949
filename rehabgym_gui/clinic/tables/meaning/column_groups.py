"""Groups the columns that belong together. A wide row holds several skills or visits, and a long row holds one."""

from dataclasses import dataclass, replace

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.columns.headers import (
    SKILL_GOAL,
    SKILL_SCORE,
    VISIT_DATE,
    VISIT_MINUTES,
    VISIT_SCORE,
    WIDE,
    Heading,
)
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.meaning.known import Known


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
    groups: dict[object, ColumnGroup] = {}
    for index, (role, heading) in enumerate(zip(table.matches, table.headings, strict=True)):
        is_goal = role in ("goal", "score after one hour", SKILL_GOAL)
        if not is_goal and role not in ("score", "score now", SKILL_SCORE, VISIT_SCORE):
            continue
        if role == VISIT_SCORE and not heading.names_a_visit:
            raise InputError(f"the header {quoted(table.titles[index])} has no date, nor a week such as “week 2”.")
        skill = (heading.skill or table.titles[index]) if role in (SKILL_SCORE, SKILL_GOAL) else ""
        heading = heading if role in WIDE else replace(heading, date="", week=None, visit="")
        name = known.skill_of_column(skill) if skill else ""
        group = groups.setdefault(
            (name.casefold(), heading.date, heading.week, heading.visit), ColumnGroup(heading, name)
        )
        if (group.goal if is_goal else group.score) is not None:
            group = groups[index] = ColumnGroup(heading, name)
        group.score, group.goal = (group.score, index) if is_goal else (index, group.goal)
    found = list(groups.values()) or [ColumnGroup(Heading())]
    is_one_scale = table.has("skill") and len({group.skill for group in found}) == 1
    for group in found:
        group.skill = "" if is_one_scale else group.skill  # the header then gives only the scale
        visit = group.heading.visit
        group.date = _column(table, (VISIT_DATE,) if visit else ("date",), visit)
        if not group.heading.names_a_visit or visit:
            group.minutes = _column(table, (VISIT_MINUTES,) if visit else ("minutes", "minutes per visit"), visit)
    return found


def _column(table: Table, roles: tuple[str, ...], visit: str) -> int | None:
    columns = list(enumerate(zip(table.matches, table.headings, strict=True)))
    found = (i for wanted in roles for i, (role, each) in columns if role == wanted and visit in ("", each.visit))
    return next(found, None)
