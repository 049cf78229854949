"""Which columns belong together: a wide row holds several skills or visits, and a long row one."""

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
class Slot:
    """The columns that make one line of each row."""

    heading: Heading
    skill: str = ""
    score: int | None = None
    goal: int | None = None
    date: int | None = None
    minutes: int | None = None


def slots_of(table: Table, known: Known) -> list[Slot]:
    slots: dict[object, Slot] = {}
    for index, (role, heading) in enumerate(zip(table.matches, table.headings, strict=True)):
        is_goal = role in ("goal", "score after one hour", SKILL_GOAL)
        if not is_goal and role not in ("score", "score now", SKILL_SCORE, VISIT_SCORE):
            continue
        if role == VISIT_SCORE and not heading.names_a_visit:
            raise InputError(f"the header {quoted(table.titles[index])} has no date, nor a week such as “week 2”.")
        skill = (heading.skill or table.titles[index]) if role in (SKILL_SCORE, SKILL_GOAL) else ""
        heading = heading if role in WIDE else replace(heading, date="", week=None, visit="")
        name = known.skill_of_column(skill) if skill else ""
        slot = slots.setdefault((name.casefold(), heading.date, heading.week, heading.visit), Slot(heading, name))
        if (slot.goal if is_goal else slot.score) is not None:
            slot = slots[index] = Slot(heading, name)
        slot.score, slot.goal = (slot.score, index) if is_goal else (index, slot.goal)
    found = list(slots.values()) or [Slot(Heading())]
    is_one_scale = table.has("skill") and len({slot.skill for slot in found}) == 1
    for slot in found:
        slot.skill = "" if is_one_scale else slot.skill  # the header then gives only the scale
        visit = slot.heading.visit
        slot.date = _column(table, (VISIT_DATE,) if visit else ("date",), visit)
        if not slot.heading.names_a_visit or visit:
            slot.minutes = _column(table, (VISIT_MINUTES,) if visit else ("minutes", "minutes per visit"), visit)
    return found


def _column(table: Table, roles: tuple[str, ...], visit: str) -> int | None:
    columns = list(enumerate(zip(table.matches, table.headings, strict=True)))
    found = (i for wanted in roles for i, (role, each) in columns if role == wanted and visit in ("", each.visit))
    return next(found, None)
