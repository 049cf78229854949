"""A table whose header has been found, and whose columns have been matched."""

import difflib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables import cells, headers, known_scales
from rehabgym_gui.clinic.tables.headers import PARAMETERS, WIDE, Heading, heading, squashed
from rehabgym_gui.clinic.tables.sheets import HEAD_ROWS, MAX_ROWS, Row, read_sheet

_CURVE_ROLES = ("score now", "score after one hour", "goal", "c2", "c3")
_OFTEN_MISTYPED = ("scale max", "date", "minutes", "score now", "score after one hour")


@dataclass(frozen=True)
class Hints:
    """The answers to what a file may leave open. An empty one is worked out, or asked for."""

    encoding: str = ""
    sheet: str = ""
    decimal: str = ""
    dates: str = ""
    hidden_rows: str = ""
    ids: str = ""
    skill: str = ""
    minutes: str = ""
    minutes_a_week: str = ""
    scale: Mapping[str, str] = field(default_factory=dict)
    """By skill, in lower case. The answer under "" holds for every other skill."""


@contextmanager
def at(place: object, joint: str = ": ") -> Iterator[None]:
    """Put a place before the message of any input error."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{place}:"):
            error.args = (f"{place}{joint}{error}",)
        raise


class Table:
    """`skills` are those of the gym or the records. A column that is headed by one holds its scores."""

    def __init__(self, path: Path, hints: Hints, skills: Collection[str] = ()) -> None:
        self.path, self.hints, self._skills = path, hints, skills
        with at(path):
            self.sheet = read_sheet(path, self._recognised, hints.encoding, hints.sheet)
            if not self.sheet.rows:
                raise InputError("is empty.")
            last, header = self._header(self.sheet.rows[:HEAD_ROWS])
            self.header_row, repeated = self.sheet.rows[last]
            self.rows = [row for row in self.sheet.rows[last + 1 :] if row[1] != repeated]
            if len(self.rows) > MAX_ROWS:
                raise InputError(f"is over the limit of {MAX_ROWS:,} rows for a table.")
        self.titles = [cells.shown(cell) for cell in header]
        self.headings = [heading(cell, skills) for cell in header]
        self.matches = self._matched()
        """For each of the file's columns, which of `headers.ROLES` it is, or nothing."""
        self.confirmed = False
        """Whether the user has seen the matches, so that an unmatched column is left out on purpose."""

    def has(self, *roles: str) -> bool:
        return all(role in self.matches for role in roles)

    def has_any(self, *roles: str) -> bool:
        return any(role in self.matches for role in roles)

    def column(self, index: int) -> Iterator[Any]:
        return (row[index] for _, row in self.rows if index < len(row))

    @property
    def has_goals(self) -> bool:
        return self.has_any("score after one hour", "goal", headers.SKILL_GOAL, "c2", "c3")

    @property
    def has_history(self) -> bool:
        """Whether it holds scores over time, and not one curve or score for each patient and skill."""
        if self.has_goals or self.has("score now"):
            return False
        columns = zip(self.matches, self.headings, strict=True)
        has_visits = any(role in WIDE and (each.date or each.week is not None) for role, each in columns)
        return has_visits or self.has_any("minutes", "minutes per visit", "date", "week")

    def _recognised(self, row: Sequence[Any]) -> int:
        found = {heading(cell, self._skills) for cell in row}
        roles = {each.role for each in found} - {"", *WIDE}
        wide = sum(each.role in WIDE for each in found)
        return len(roles) + (wide if roles else min(wide, 1))  # a row of data has skills and dates too

    def _header(self, rows: list[Row]) -> tuple[int, Sequence[Any]]:
        """The index of its last row, and its cells. It has two rows where one groups the other's columns."""
        merits = [(self._merit(row), len(set(map(cells.text, row)) - {""})) for _, row in rows]
        best = merits.index(max(merits))
        for last in (best + 1, best):
            if 0 < last < len(rows) and (joined := self._joined(rows[last - 1][1], rows[last][1])):
                return last, joined
        return best, rows[best][1]

    def _merit(self, row: Sequence[Any]) -> int:
        """A skill and a date alone are no header: a row of data has them too."""
        count = self._recognised(row)
        return count if count > 1 else 0

    def _joined(self, upper: Sequence[Any], lower: Sequence[Any]) -> list[str]:
        """Such as skills above, and visits or `now` and `goal` under each. Nothing if the rows are not like that."""
        titles, group, grouped = [], Heading(), 0
        group_title = ""
        for above, below in zip_longest(map(cells.shown, upper), map(cells.shown, lower), fillvalue=""):
            if above:
                group, group_title = heading(above, self._skills), above
            part = heading(below, self._skills)
            says_more = bool(part.role) and bool(part.skill) != bool(group.skill)
            if group.role in WIDE and says_more and heading(f"{group_title} {below}", self._skills).role in WIDE:
                titles.append(f"{group_title} {below}")
                grouped += 1
            elif above and below and above != below:
                return []
            else:
                titles.append(above or below)
        return titles if grouped > 1 else []

    def _matched(self) -> list[str]:
        roles = [each.role for each in self.headings]
        plain = [squashed(title) for title in self.titles]
        if "patient" in plain and roles.count("patient") == 2 and "id" not in roles and plain.count("patient") == 1:
            roles[plain.index("patient")] = "id"
        for index, title in enumerate(plain):
            if title in headers.TEST_TITLES and "skill" not in roles:
                roles[index] = "skill"
            elif title in headers.TEST_TITLES and "scale max" not in roles and self._names_scales(index):
                roles[index] = "scale max"
        if "skill" in roles and {"score", *_CURVE_ROLES} & set(roles):  # a long table, whatever else it has
            roles = ["" if role in WIDE else role for role in roles]
        if {"score now", "c2"} & set(roles) or ("minutes" in plain and "score" in plain):
            by_name = {"score now", "score after one hour", "c2"} & {role for role in roles if squashed(role) in plain}
            unused = {"score"} if by_name else set() if "score now" in roles else {"goal", "goal hours"}
            roles = ["" if role in unused else role for role in roles]
        exact = {role for role, title in zip(roles, plain, strict=True) if squashed(role) == title}
        roles = ["" if role in exact and squashed(role) != t else role for role, t in zip(roles, plain, strict=True)]
        hidden = self.sheet.hidden_columns
        return ["" if role in WIDE and index in hidden else role for index, role in enumerate(roles)]

    def _names_scales(self, index: int) -> bool:
        return any(known_scales.skill_and_scale(name)[1] for name in set(map(cells.text, self.column(index))))

    def check_header(self) -> None:
        place = f"row {self.header_row}"
        if missing := self._missing():
            found = ", ".join(map(quoted, filter(None, self.titles[:12])))
            raise InputError(f"{place}: the column {quoted(missing)} is missing. The header has {found}.")
        if twice := [role for role in self.matches if role and role not in WIDE and self.matches.count(role) > 1]:
            raise InputError(f"{place}: two columns are {quoted(twice[0])}.")
        if self.has("goal", "score after one hour") or self.has("score", "score now"):
            pair = ("goal", "score after one hour") if self.has("goal") else ("score", "score now")
            raise InputError(f"{place}: {quoted(pair[0])} and {quoted(pair[1])} cannot both be used. Leave one out.")
        absent = [role for role in _OFTEN_MISTYPED if role not in self.matches and not self.confirmed]
        for title, role, found_in in zip(self.titles, self.matches, self.headings, strict=True):
            if not role and not found_in.role and (near := difflib.get_close_matches(title.lower(), absent, 1, 0.8)):
                raise InputError(f"{place}: the column {quoted(title)} is not known. Is it {quoted(near[0])}?")
        if not self.rows:
            raise InputError(f"{place}: there are no rows under the header.")

    def _missing(self) -> str:
        if not self.has_any("patient", "id", "first name", "last name"):
            return "patient"
        if self.has_any("score", "score now", "score after one hour", "goal", *WIDE):
            return ""
        if self.has_any(*PARAMETERS):
            return next((role for role in ("c2", "c3") if not self.has(role)), "")
        return "score"
