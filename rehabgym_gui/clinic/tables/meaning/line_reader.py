"""Reading a table's rows into lines."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cache, partial

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, FileAmbiguityError, InputError, quoted
from rehabgym_gui.clinic.document import measures
from rehabgym_gui.clinic.document.entries import MIN_GOAL_HOURS, Scale
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.columns.rows import Readers, Record, check_range, place
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.files.typed_values import GOAL_WITH_HOURS
from rehabgym_gui.clinic.tables.meaning import people
from rehabgym_gui.clinic.tables.meaning.column_groups import ColumnGroup, column_groups
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.lines import Line, Notes, Skipped, listed, some
from rehabgym_gui.clinic.tables.meaning.measure_or_skill import measure_of
from rehabgym_gui.clinic.tables.meaning.people import Person
from solver import Curve

HIDDEN_ROWS = {"skip": "Leave them out", "include": "Import them too"}
_OUT_OF = re.compile(r"%|(/|of) ?\d")
_MOST_LINES = 400_000
_ending_at = cache(known_scales.ending_at)


class LineReader:
    def __init__(self, table: Table, known: Known, notes: Notes) -> None:
        self._table, self._known, self._notes = table, known, notes
        self._readers = Readers(table)
        self._groups = column_groups(table, known)
        self._skill_named = cache(known.skill_named)
        self._measure = cache(partial(measure_of, known=known, hints=table.hints))
        self._contradicts_name = cache(known_scales.contradicts_name)
        self._scale_in = cache(self._read_scale)
        self._has_history, self._has_parameters = table.has_history, table.has("c2", "c3")
        self._has_scale_column, self._has_one_hour_scores = table.has("scale max"), table.has("score after one hour")

    def lines(self) -> list[Line]:
        """Return every line. Lines without a score are included, since their visits' minutes may still count."""
        if len(self._table.rows) * len(self._groups) > _MOST_LINES:
            raise InputError(f"is over the limit of {_MOST_LINES:,} scores for a table.")
        # Names and skills come first, since a row that is skipped may hold one for the rows under it.
        records = list(self._readers.records())
        owners, carried = people.of_rows(records, self._table, self._notes.remarks)
        self._ask_about_hidden_rows()
        lines, rows_read = [], []
        for record, person, skill in zip(records, owners, self._skills_of(records, owners), strict=True):
            if reason := self._reason_to_skip(record, person, skill):
                self._notes.skipped.append(Skipped(record.row, reason))
            elif person is None or skill is None:
                raise InputError(f"{record.place('skill' if person else 'patient')}: is empty, and needs a name.")
            else:
                own = [self._line(record, person, skill, group) for group in self._groups]
                self._note_missing_scores(record, own)
                lines += own
                rows_read.append(record)
        self._note_carried("name", carried.intersection(record.row for record in rows_read))
        if self._table.has("skill"):
            self._note_carried("skill", [record.row for record in rows_read if not record.text("skill")])
        return lines

    def _note_carried(self, what: str, rows: Collection[int]) -> None:
        if rows:
            self._notes.remarks.append(f"The {what} is left out in {listed(rows)}, and is taken from the row above.")

    def _ask_about_hidden_rows(self) -> None:
        hidden = self._table.sheet.hidden_rows.intersection(number for number, _ in self._table.rows)
        if hidden and not self._table.hints.hidden_rows:
            raise FileAmbiguityError(
                f"has hidden or struck-through rows: {listed(hidden)}.", "hidden_rows", HIDDEN_ROWS
            )

    def _reason_to_skip(self, record: Record, person: Person | None, skill: str | None) -> str:
        if record.row in self._table.sheet.hidden_rows and self._table.hints.hidden_rows == "skip":
            return "It is hidden or struck through."
        if people.is_summary(record, person):
            return "It sums up other rows."
        first = record.text(0)
        if (
            all(record.text(index) in ("", first) for index in range(1, len(self._table.titles)))
            and not first.isdigit()
        ):
            return "It has no score."  # a footnote or a heading, which may be merged across the row
        if person is None or skill is None:
            columns = (
                index for group in self._groups for index in (group.score, group.goal, "c2") if index is not None
            )
            return "" if any(re.search(r"\d", record.text(column)) for column in columns) else "It has no score."
        return ""

    def _skills_of(self, records: list[Record], owners: list[Person | None]) -> Iterator[str | None]:
        """Yield each row's skill as it is written. A skill that is typed once holds for the rows under it."""
        if all(group.skill for group in self._groups):
            yield from ("" for _ in records)
        elif not self._table.has("skill"):
            yield from map(self._skill_without_column, records)
        else:
            written = [record.name("skill") for record in records]
            once_each = people.is_typed_once(
                [skill and (skill, who) for skill, who in zip(written, owners, strict=True)]
            )
            once_for_all = max(Counter(filter(None, written)).values(), default=0) == 1
            above, owner_above = None, None
            for skill, owner in zip(written, owners, strict=True):
                may_carry = once_for_all or (once_each and owner == owner_above)
                above, owner_above = skill or (above if may_carry else None), owner
                yield above

    def _skill_without_column(self, record: Record) -> str | None:
        scale = self._groups[0].heading.scale
        if skill := cells.text(self._table.hints.skill):
            return skill[:200]
        if known_scales.named(name := known_scales.without_range(record.text("scale max"))[0]):
            return self._known.skill_of_column(name)
        if measures.common(name):
            return name
        if scale and scale.name:
            return self._known.skill_of_column(scale.name)
        if self._has_scale_column and not record.text("scale max"):
            return None
        raise AmbiguityError("the column “skill” is missing. Which skill are these scores in?", "skill", {})

    def _line(self, record: Record, person: Person, written_skill: str, group: ColumnGroup) -> Line:
        written = group.skill or written_skill
        column = group.score if group.score is not None else group.goal
        line = Line(record.row, record.title("c2" if column is None else column), person, self._skill_named(written)[0])
        line.onset = record.date("onset")
        if group.score is not None and (measure := self._measure_in(record, group.score, written, group)):
            self._read_value(record, group.score, measure, line)
        else:
            self._read_skill(record, group, written, line)
        self._read_visit(record, group, line)
        return line

    def _measure_in(self, record: Record, column: int, written: str, group: ColumnGroup) -> Measure | None:
        scale = "" if group.skill else record.text("scale max")
        is_out_of = _OUT_OF.search(record.text(column)) is not None
        return self._measure(written, scale, record.text("unit"), group.heading, is_out_of)

    def _read_skill(self, record: Record, group: ColumnGroup, written: str, line: Line) -> None:
        """Read the curve, or the score and the goal, with every scale that the table gives them."""
        columns, stated = [index for index in (group.score, group.goal) if index is not None], []
        if not columns or (self._has_parameters and (record.text("c2") or record.text("c3"))):
            line.curve = _curve(record)
        else:
            stated.append(self._read_scores(record, group, line))
        if self._has_scale_column and not group.skill and record.has_value("scale max"):
            stated.append(record.read("scale max", self._scale_in))
        stated += [self._table.headings[index].scale for index in columns]
        line.stated = tuple(scale for scale in stated if scale)
        skills_scale = self._skill_named(written)[1]
        if skills_scale and (not line.stated or self._contradicts_name(written, line.stated[0])):
            line.stated += (skills_scale,)

    def _read_value(self, record: Record, column: int, measure: Measure, line: Line) -> None:
        def value(cell: object) -> float:
            style = self._readers.style
            return measure.value(cells.text(cell), style) if isinstance(cell, str) else self._readers.number(cell)

        line.measure, line.skill = measure, measure.label
        line.score = record.read(column, value) if record.has_value(column) else None
        if record.has_value("goal"):
            self._notes.skipped.append(Skipped(record.row, f"{measure.name} takes no goal: plans do not use it."))

    def _read_scores(self, record: Record, group: ColumnGroup, line: Line) -> Scale | None:
        """Read the score and goal into `line`. Return the scale that the cells give, as `24/66` and `45%` do."""
        tops = set()
        if group.score is not None and (score := record.score(group.score)):
            line.score = score.value
            tops.add(score.top)
        if group.goal is not None and record.has_value(group.goal):
            line.goal_title = record.title(group.goal)
            with_hours = GOAL_WITH_HOURS.fullmatch(record.text(group.goal))
            goal = record.read(group.goal, lambda cell: self._readers.score(with_hours[1] if with_hours else cell))
            line.goal, line.goal_hours = goal.value, self._goal_hours(record, group.goal, with_hours)
            tops.add(goal.top)
        if len(given := [top for top in tops if top is not None]) > 1:
            raise InputError(f"{line.place}: the score and the goal are on different scales.")
        return record.read(group.score or group.goal or 0, lambda _: _scale_to(given[0])) if given else None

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

    def _read_visit(self, record: Record, group: ColumnGroup, line: Line) -> None:
        if group.heading.date:
            with at(place(self._table.header_row, line.title)):
                line.date = self._readers.date(group.heading.date)
        elif group.date is not None and (self._has_history or line.score is not None):
            line.date = record.date(group.date)
        if not self._has_history:
            return
        line.week, line.visit = group.heading.week, group.heading.visit
        if (weekly := self._readers.index.get("minutes a week")) is not None and record.has_value(weekly):
            line.minutes_a_week = record.minutes(weekly, in_hours=self._table.headings[weekly].in_hours)
        needs_minutes = not line.is_empty and not line.measure
        if group.minutes is not None and (needs_minutes or record.has_value(group.minutes)):
            line.minutes = record.minutes(group.minutes, in_hours=self._table.headings[group.minutes].in_hours)
        elif line.date is None and line.week is None and record.has_value("week"):
            line.week = record.number("week")
        has_total_minutes = line.minutes is not None and self._table.has("minutes")
        if line.measure and not (line.is_empty or line.has_a_visit or has_total_minutes):
            raise InputError(f"{line.place}: needs a date.")

    def _note_missing_scores(self, record: Record, lines: list[Line]) -> None:
        empty = [line for line in lines if line.is_empty]
        if len(empty) == len(lines):
            self._notes.skipped.append(Skipped(record.row, "It has no score."))
        elif empty:
            titles = some([quoted(line.title) for line in empty])
            self._notes.skipped.append(Skipped(record.row, f"No score under {titles}. The rest of the row is read."))
        elif self._has_one_hour_scores and lines[0].goal is None and not (lines[0].curve or lines[0].measure):
            self._notes.skipped.append(Skipped(record.row, "No score after one hour. The score now is read alone."))


def _scale_to(top: float) -> Scale:
    return _ending_at(check_range(top, 0.001, 1e9))


def _curve(record: Record) -> Curve:
    defaults = {"c1": 100, "c2": None, "c3": None, "c4": 1, "u": 1}
    values = {key: record.number(key, default) for key, default in defaults.items()}
    try:
        return Curve(**values)
    except ValueError as error:
        raise InputError(f"{record.place(str(error).split()[0])}: {error}.") from None
