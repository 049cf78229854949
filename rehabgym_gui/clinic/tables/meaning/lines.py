"""The common form of long and wide tables. A line is what one row says about one patient, skill and visit."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.tables.columns.rows import place
from rehabgym_gui.clinic.tables.meaning.people import Person
from solver import Curve

_MOST_LISTED = 8


@dataclass(slots=True)
class Line:
    row: int
    title: str
    """The title of the column that holds the score."""
    person: Person
    skill: str
    stated: tuple[Scale, ...] = ()
    """The scales that the table gives: the cell's own first, then the row's, the header's and the skill's."""
    scale: Scale | None = None
    """The scale of `score` and `goal`, once it is settled. None means 0 to 100, because nothing names a scale."""
    score: float | None = None
    goal: float | None = None
    goal_title: str = ""
    goal_hours: float | None = None
    curve: Curve | None = None
    date: datetime.date | None = None
    week: float | None = None
    minutes: float | None = None
    minutes_a_week: float | None = None
    visit: str = ""
    """The number or name that the header gives the visit."""
    onset: datetime.date | None = None
    measure: Measure | None = None
    """With one, `score` is its value and `skill` its label."""

    def set_apart(self, words: str) -> None:
        """Move the line to a skill or measure of its own, whose name ends in these words."""
        if self.measure:
            self.measure = replace(self.measure, name=f"{self.measure.name[:150]}, {words[:30]}")
        self.skill = self.measure.label if self.measure else f"{self.skill[:160]}, {words[:30]}"

    @property
    def place(self) -> str:
        return place(self.row, self.title)

    @property
    def top(self) -> float:
        return float(self.scale.max) if self.scale else 100

    @property
    def has_a_visit(self) -> bool:
        return bool(self.date or self.visit) or self.week is not None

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


def by_series(lines: Iterable[Line]) -> dict[tuple[Person, str], list[Line]]:
    series = defaultdict(list)
    for line in lines:
        series[line.person, line.skill].append(line)
    return series


def listed(rows: Iterable[int]) -> str:
    numbers = sorted(set(rows))
    return f"row{'s' * (len(numbers) > 1)} {some([str(number) for number in numbers])}"


def some(texts: Sequence[str], most: int = _MOST_LISTED) -> str:
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")
