"""Any table, long or wide, as lines: what one row says about one patient in one skill, at one visit."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.document.entries import MIN_GOAL_HOURS, Scale
from rehabgym_gui.clinic.tables import cells, known_scales, people
from rehabgym_gui.clinic.tables.headers import SKILL_GOAL, SKILL_SCORE, VISIT_SCORE, Heading
from rehabgym_gui.clinic.tables.known import Known
from rehabgym_gui.clinic.tables.people import Person
from rehabgym_gui.clinic.tables.rows import Readers, Record, check_range, place
from rehabgym_gui.clinic.tables.table import Table, at
from solver import Curve

HIDDEN_ROWS = {"skip": "Leave them out", "include": "Import them too"}
_GOAL_WITH_HOURS = re.compile(r"(.+?) (?:in|after) (.+)", re.IGNORECASE)
_MOST_LISTED = 8
_ending_at = cache(known_scales.ending_at)


@dataclass(slots=True)
class Line:
    row: int
    title: str
    """Of the column that holds the score."""
    person: Person
    skill: str
    stated: tuple[Scale, ...] = ()
    """The scales that the table gives: the cell's own first, then the row's, the header's and the skill's."""
    scale: Scale | None = None
    """What `score` and `goal` are in, once that is settled. None is 0 to 100, for want of any word on it."""
    score: float | None = None
    goal: float | None = None
    goal_title: str = ""
    goal_hours: float | None = None
    curve: Curve | None = None
    date: datetime.date | None = None
    week: float | None = None
    minutes: float | None = None
    side: str = ""

    @property
    def place(self) -> str:
        return place(self.row, self.title)

    @property
    def top(self) -> float:
        return self.scale.max if self.scale else 100

    @property
    def is_empty(self) -> bool:
        return self.score is None and self.goal is None and self.curve is None


class Skipped(NamedTuple):
    row: int
    reason: str


@dataclass
class Notes:
    """What the user is to be told about a table."""

    skipped: list[Skipped] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass
class _Slot:
    """The columns that make one line of each row."""

    heading: Heading
    skill: str = ""
    score: int | None = None
    goal: int | None = None


def listed(rows: Iterable[int]) -> str:
    numbers = sorted(set(rows))
    more = f" and {len(numbers) - _MOST_LISTED} more" if numbers[_MOST_LISTED:] else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MOST_LISTED]))}{more}"


def by_series(lines: Iterable[Line]) -> dict[tuple[Person, str], list[Line]]:
    series = defaultdict(list)
    for line in lines:
        series[line.person, line.skill].append(line)
    return series


class LineReader:
    def __init__(self, table: Table, known: Known, notes: Notes) -> None:
        self._table, self._known, self._notes = table, known, notes
        self._readers = Readers(table)
        self._slots = self._find_slots()
        self._skill_named = cache(known.skill_named)
        self._scale_in = cache(self._read_scale)
        self._has_history, self._has_parameters = table.has_history, table.has("c2", "c3")
        self._minutes = next((self._readers.index[r] for r in ("minutes", "minutes per visit") if table.has(r)), None)

    def lines(self) -> list[Line]:
        """Those without a score too, since a missed score may still count its visit's minutes."""
        records = self._patients_rows()
        owners, carried = people.of_rows(records, self._table.hints.ids)
        if carried:
            self._notes.remarks.append(f"The name is left out in {listed(carried)}, and is taken from the row above.")
        lines = []
        for record, person, skill in zip(records, owners, self._skills_of(records, owners), strict=True):
            own = [self._line(record, person, skill, slot) for slot in self._slots]
            self._note_missing_scores(record, own)
            lines += own
        _split_sides(lines)
        return lines

    def _find_slots(self) -> list[_Slot]:
        table, slots = self._table, dict[object, _Slot]()
        for index, (role, heading) in enumerate(zip(table.matches, table.headings, strict=True)):
            is_goal = role in ("goal", "score after one hour", SKILL_GOAL)
            if not is_goal and role not in ("score", "score now", SKILL_SCORE, VISIT_SCORE):
                continue
            if role == VISIT_SCORE and not heading.date and heading.week is None:
                raise InputError(f"the header {quoted(table.titles[index])} has no date, nor a week such as “week 2”.")
            skill = (heading.skill or table.titles[index]) if role in (SKILL_SCORE, SKILL_GOAL) else ""
            name = self._known.skill_of_column(skill) if skill else ""
            slot = slots.setdefault((name.casefold(), heading.date, heading.week), _Slot(heading, name))
            if (slot.goal if is_goal else slot.score) is not None:
                slot = slots[index] = _Slot(heading, name)
            slot.score, slot.goal = (slot.score, index) if is_goal else (index, slot.goal)
        return list(slots.values()) or [_Slot(Heading())]

    def _patients_rows(self) -> list[Record]:
        records, hidden = [], []
        for record in self._readers.records():
            if people.is_summary(record):
                self._notes.skipped.append(Skipped(record.row, "It sums up other rows."))
            elif self._is_a_note(record):
                self._notes.skipped.append(Skipped(record.row, "It holds a note, and no score."))
            elif record.row in self._table.sheet.hidden_rows and self._table.hints.hidden_rows != "include":
                hidden.append(record.row)
            else:
                records.append(record)
        if hidden and not self._table.hints.hidden_rows:
            raise AmbiguityError(f"has hidden or struck-through rows: {listed(hidden)}.", "hidden_rows", HIDDEN_ROWS)
        self._notes.skipped += [Skipped(row, "It is hidden or struck through.") for row in hidden]
        return records

    def _is_a_note(self, record: Record) -> bool:
        """One text alone, such as a footnote or a ward's name. It may be merged across the row."""
        first = record.text(0)
        others = (record.text(index) for index in range(1, len(self._table.titles)))
        return all(text in ("", first) for text in others) and bool(re.search(r"[^\W\d]", first))

    def _skills_of(self, records: list[Record], owners: list[Person]) -> Iterator[str]:
        """As the rows write them. A skill that is typed once holds for the patient's rows under it."""
        if all(slot.skill for slot in self._slots):
            yield from ("" for _ in records)
        elif self._table.has("skill"):
            written = [record.name("skill") for record in records]
            may_carry = people.is_typed_once(
                [skill and (skill, who) for skill, who in zip(written, owners, strict=True)]
            )
            above = ""
            for record, skill in zip(records, written, strict=True):
                if not skill and not (above and may_carry):
                    raise InputError(f"{record.place('skill')}: is empty, and needs a name.")
                yield (above := skill or above)
            if carried := [record.row for record, skill in zip(records, written, strict=True) if not skill]:
                self._notes.remarks.append(f"The skill is left out in {listed(carried)}, and is that of the row above.")
        else:
            yield from map(self._skill_without_column, records)

    def _skill_without_column(self, record: Record) -> str:
        scale = self._slots[0].heading.scale
        if skill := cells.text(self._table.hints.skill):
            return skill[:200]
        if known_scales.named(name := known_scales.without_range(record.text("scale max"))[0]):
            return self._known.skill_of_column(name)
        if scale and scale.name:
            return self._known.skill_of_column(scale.name)
        raise AmbiguityError("the column “skill” is missing. Which skill are these scores in?", "skill", {})

    def _line(self, record: Record, person: Person, written_skill: str, slot: _Slot) -> Line:
        skill, skills_scale = self._skill_named(slot.skill or written_skill)
        column = slot.score if slot.score is not None else slot.goal
        line = Line(record.row, record.title("c2" if column is None else column), person, skill)
        line.side = record.text("side").casefold()
        stated = []
        if column is None or (self._has_parameters and (record.text("c2") or record.text("c3"))):
            line.curve = _curve(record)
        else:
            stated.append(self._read_scores(record, slot, line))
        if record.has_value("scale max") and not slot.skill:
            stated.append(record.read("scale max", self._scale_in))
        stated += [self._table.headings[index].scale for index in (slot.score, slot.goal) if index is not None]
        line.stated = tuple(scale for scale in stated if scale) or ((skills_scale,) if skills_scale else ())
        self._read_visit(record, slot, line)
        return line

    def _read_scores(self, record: Record, slot: _Slot, line: Line) -> Scale | None:
        """Returns the scale that the cells themselves give, as `24/66` and `45%` do."""
        tops = set()
        if slot.score is not None and (score := record.score(slot.score)):
            line.score = score.value
            tops.add(score.top)
        if slot.goal is not None and record.has_value(slot.goal):
            line.goal_title = record.title(slot.goal)
            with_hours = _GOAL_WITH_HOURS.fullmatch(record.text(slot.goal))
            goal = record.read(slot.goal, lambda cell: self._readers.score(with_hours[1] if with_hours else cell))
            line.goal, line.goal_hours = goal.value, self._goal_hours(record, slot.goal, with_hours)
            tops.add(goal.top)
        if len(given := [top for top in tops if top is not None]) > 1:
            raise InputError(f"{line.place}: the score and the goal are on different scales.")
        return record.read(slot.score or slot.goal or 0, lambda _: _scale_to(given[0])) if given else None

    def _goal_hours(self, record: Record, column: int, with_hours: re.Match[str] | None) -> float | None:
        def hours(cell: object) -> float:
            return check_range(self._readers.hours_as_minutes(cell) / 60, MIN_GOAL_HOURS, 1000)

        if with_hours:
            return record.read(column, lambda _: hours(with_hours[2]))
        if self._table.matches[column] == "score after one hour":
            return 1
        if record.has_value("goal hours"):
            return record.read("goal hours", hours)
        in_header = self._table.headings[column].hours
        return None if in_header is None else record.read(column, lambda _: hours(in_header))

    def _read_scale(self, cell: object) -> Scale:
        rest, scale = known_scales.skill_and_scale(cells.text(cell))
        if scale := scale or self._known.scale_named(rest):
            return scale
        if re.search(r"[^\W\deE]", rest):
            raise InputError(f"the scale {quoted(rest)} is not known. Add its range, as in “{rest[:40]} 0-50”.")
        return _scale_to(self._readers.number(cell))

    def _read_visit(self, record: Record, slot: _Slot, line: Line) -> None:
        if slot.heading.date:
            with at(place(self._table.header_row, line.title)):
                line.date = self._readers.date(slot.heading.date)
        elif (not line.is_empty and not line.curve) or (self._table.has("date") and self._has_history):
            line.date = record.date("date")
        if not self._has_history:
            return
        line.week = slot.heading.week
        if self._minutes is not None and (record.has_value(self._minutes) or not line.is_empty):
            line.minutes = record.minutes(self._minutes, in_hours=self._table.headings[self._minutes].in_hours)
        elif line.date is None and line.week is None and record.has_value("week"):
            line.week = record.number("week")

    def _note_missing_scores(self, record: Record, lines: list[Line]) -> None:
        empty = [line for line in lines if line.is_empty]
        if len(empty) == len(lines):
            self._notes.skipped.append(Skipped(record.row, "It has no score."))
        elif empty:
            titles = ", ".join(quoted(line.title) for line in empty[:_MOST_LISTED])
            self._notes.skipped.append(Skipped(record.row, f"No score under {titles}. The rest of the row is read."))


def _scale_to(top: float) -> Scale:
    return _ending_at(check_range(top, 0.001, 1e9))


def _curve(record: Record) -> Curve:
    defaults = {"c1": 100, "c2": None, "c3": None, "c4": 1, "u": 1}
    values = {key: record.number(key, default) for key, default in defaults.items()}
    try:
        return Curve(**values)
    except ValueError as error:
        raise InputError(f"{record.place(str(error).split()[0])}: {error}.") from None


def _split_sides(lines: list[Line]) -> None:
    """Where someone's left and right are both scored, each is a skill of its own."""
    for series in by_series(line for line in lines if line.side).values():
        if len({line.side[0] for line in series}) > 1:
            for line in series:
                line.skill = f"{line.skill[:180]}, {line.side[:15]}"
