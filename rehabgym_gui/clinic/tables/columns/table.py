"""A table whose header has been found, and whose columns have been matched."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.tables.columns import headers, known_scales
from rehabgym_gui.clinic.tables.columns.headers import (
    GOALS,
    PARAMETERS,
    REPEATED,
    SCORES,
    WIDE,
    Heading,
    heading,
    squashed,
)
from rehabgym_gui.clinic.tables.columns.hints import Hints
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.files.sheets import HEAD_ROWS, MAX_ROWS, Row, read_sheet

MAX_COLUMNS_USED = 1000
_WHO_ROLES = ("patient", "id", "first name", "last name")
_CURVE_ROLES = ("score now", "score after one hour", "goal", "c2", "c3")
_OFTEN_MISTYPED = ("scale max", "date", "minutes", "score now", "score after one hour")


class HeaderError(InputError):
    """The header lacks something. It may have been found in the wrong row or sheet, or have titles that are unknown."""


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
            last, header = self._chosen_header() if hints.header_row else self._header(self.sheet.rows[:HEAD_ROWS])
            self.header_row, repeated = self.sheet.rows[last]
            self.rows = [row for row in self.sheet.rows[last + 1 :] if row[1] != repeated]
            if len(self.rows) > MAX_ROWS:
                raise InputError(f"is over the limit of {MAX_ROWS:,} rows for a table.")
        header = [None if self._repeats_its_neighbour(header, index) else cell for index, cell in enumerate(header)]
        self.titles = [cells.shown(cell) for cell in header]
        self.headings = [heading(cell, skills) for cell in header]
        self.matches = self._matched()
        """The role of each of the file's columns: one of `headers.ROLES`, or "" if the column is left out."""
        self.confirmed = False
        """Whether the user has seen the matches, so that an unmatched column is left out on purpose."""

    def has(self, *roles: str) -> bool:
        return all(role in self.matches for role in roles)

    def has_any(self, *roles: str) -> bool:
        return any(role in self.matches for role in roles)

    def column(self, index: int) -> Iterator[Any]:
        return (row[index] for _, row in self.rows if index < len(row))

    @property
    def header_place(self) -> str:
        return f"sheet {quoted(self.sheet.name)}, " * bool(self.sheet.name) + f"row {self.header_row}"

    @property
    def has_goals(self) -> bool:
        return self.has_any(*GOALS, "c2", "c3")

    @property
    def has_history(self) -> bool:
        """Whether it holds scores over time, and not one curve or score for each patient and skill."""
        if self.has_goals or self.has("score now"):
            return False
        columns = zip(self.matches, self.headings, strict=True)
        has_visits = any(role in WIDE and each.names_a_visit for role, each in columns)
        return has_visits or self.has_any("minutes", "minutes per visit", "date", "week")

    def _recognised(self, row: Sequence[Any]) -> int:
        found = {heading(cell, self._skills) for cell in row}
        roles = {each.role for each in found} - {"", *WIDE}
        wide = sum(each.role in WIDE for each in found if each.names_a_visit or not each.skill[:1].isdigit())
        return len(roles) + (wide if roles else min(wide, 1))  # a row of data has skills and dates too

    def _header(self, rows: list[Row]) -> tuple[int, Sequence[Any]]:
        """Find the header, and return the index of its last row and its cells.

        A header has two rows if the upper row groups the columns of the lower one.
        """
        ranks = [(self._header_score(row), len(set(map(cells.text, row)) - {""})) for _, row in rows]
        best = ranks.index(max(ranks))
        for last in (best + 1, best):
            if 0 < last < len(rows) and (joined := self._joined(rows[last - 1][1], rows[last][1])):
                return last, joined
        return best, rows[best][1]

    def _chosen_header(self) -> tuple[int, Sequence[Any]]:
        rows, wanted = self.sheet.rows, self.hints.header_row
        last = next((index for index, (number, _) in enumerate(rows) if str(number) == wanted), None)
        if last is None:
            raise InputError(f"has nothing in row {quoted(wanted)}, so that is not its header.")
        return last, (last and self._joined(rows[last - 1][1], rows[last][1])) or rows[last][1]

    def _repeats_its_neighbour(self, header: Sequence[Any], index: int) -> bool:
        """Whether a column only repeats the one to its left, as it does where cells are merged across the two."""
        if index == 0 or not header[index] or header[index] != header[index - 1]:
            return False
        return all(row[index] in (row[index - 1], None, "") for _, row in self.rows if index < len(row))

    def _header_score(self, row: Sequence[Any]) -> int:
        """Score a row as a header. One recognised title scores 0, since a row of data has skills and dates too."""
        count = self._recognised(row)
        return count if count > 1 else 0

    def _joined(self, upper: Sequence[Any], lower: Sequence[Any]) -> list[str]:
        """Join two header rows, such as skills above visits or above `now` and `goal`.

        Return [] if they do not group.
        """
        titles, group, group_title, grouped = [], Heading(), "", 0
        for above, below in zip_longest(map(cells.shown, upper), map(cells.shown, lower), fillvalue=""):
            if above:
                group, group_title = heading(above, self._skills), above
            part = heading(below, self._skills)
            is_skill_and_more = (part.role == headers.SKILL_SCORE) != (group.role == headers.SKILL_SCORE)
            says_more = bool(part.role) and (is_skill_and_more or bool(group.visit and not part.visit))
            if group.role in WIDE and says_more and heading(f"{group_title} {below}", self._skills).role in REPEATED:
                titles.append(f"{group_title} {below}")
                grouped += 1
            else:
                titles.append(below if part.role or not above else above)
        return titles if grouped > 1 else []

    def _matched(self) -> list[str]:
        """Return the role of each column. A title alone may mislead, so the other titles are taken into account."""
        roles = ["" if self._holds_words(index) else each.role for index, each in enumerate(self.headings)]
        plain = [squashed(title) for title in self.titles]
        if roles.count("patient") == 2 and plain.count("patient") == 1 and "id" not in roles:
            roles[plain.index("patient")] = "id"
        for index, title in enumerate(plain):
            if headers.ANY_ID.fullmatch(title) and not set(roles) & set(_WHO_ROLES):
                roles[index] = "id"
            elif title in headers.TEST_TITLES and "skill" not in roles:
                roles[index] = "skill"
            elif title in headers.TEST_TITLES and "scale max" not in roles and self._names_scales(index):
                roles[index] = "scale max"
        has_only_a_goal = "goal" in roles and not {"score", "score now"} & set(roles)
        if has_only_a_goal and roles.count(headers.VISIT_SCORE) == 1:  # such as "Baseline"
            roles[roles.index(headers.VISIT_SCORE)] = "score now"
        unused = self._unused(roles)
        ranks = [(squashed(role) == t, t in headers.PLAINEST_TITLES) for role, t in zip(roles, plain, strict=True)]
        best = {role: rank for rank, role in sorted(zip(ranks, roles, strict=True))}
        hidden = {index for index in self.sheet.hidden_columns if index < len(roles) and roles[index] in WIDE}
        return [
            "" if role in unused or ranks[index] < best[role] or index in hidden else role
            for index, role in enumerate(roles)
        ]

    def _holds_words(self, index: int) -> bool:
        """Whether a title such as “Hand” or “Pain” stands over words, such as “left”, and not over scores."""
        own = self.headings[index]
        if own.role != headers.SKILL_SCORE or own.scale or cells.mostly_numbers(self.column(index)):
            return False
        return own.is_measure or not all(map(cells.has_no_value, self.column(index)))

    def _unused(self, roles: list[str]) -> set[str]:
        """Return the roles that this kind of table does not use."""
        present = set(roles)
        unused = set(REPEATED) if "skill" in present and present & {"score", *_CURVE_ROLES} else set()
        skills = {each.skill for each in self.headings if each.role == headers.SKILL_SCORE and not each.is_measure}
        if not unused and len(skills) > 1:
            unused = {"skill"}
        if "score now" in present or {"c2", "c3"} <= present:
            return unused | {"score"} | ({"goal", "goal hours"} if present & {"score after one hour", "c2"} else set())
        is_over_time = "score" in present and ("minutes" in present or ("date" in present and self._repeats(roles)))
        return unused | ({"score after one hour", "goal", "goal hours", *PARAMETERS} if is_over_time else set())

    def _repeats(self, roles: list[str]) -> bool:
        """Whether two rows are about the same patient and skill."""
        columns = [index for index, role in enumerate(roles) if role in ("patient", "id", "last name", "skill")]
        return len({tuple(row[i] for i in columns if i < len(row)) for _, row in self.rows}) < len(self.rows)

    def prefer_history(self) -> None:
        """If the table has both curves and scores over time, read the scores."""
        roles = [each.role for each in self.headings]
        if self.has("minutes") and "score" in roles and not self.confirmed:
            self.matches = ["" if role in (*_CURVE_ROLES, *PARAMETERS) else role for role in self.matches]
            if not self.has("score"):
                self.matches[roles.index("score")] = "score"

    def left_out(self, read: Collection[str]) -> list[str]:
        """Return the titles of the columns that give nothing. `read` has those from which a score or goal was read."""
        columns = zip(self.titles, self.matches, strict=True)
        return [title for title, role in columns if title and title not in read and role in ("", *WIDE)]

    def _names_scales(self, index: int) -> bool:
        return any(known_scales.skill_and_scale(name)[1] for name in set(map(cells.text, self.column(index))))

    def check_header(self) -> None:
        place = self.header_place
        if sum(map(bool, self.matches)) > MAX_COLUMNS_USED:
            raise InputError(f"{place}: is over the limit of {MAX_COLUMNS_USED:,} columns that are used.")
        if missing := self._missing():
            found = ", ".join(map(quoted, filter(None, self.titles[:12])))
            raise HeaderError(f"{place}: the column {quoted(missing)} is missing. The header has {found}.")
        single = [role for role in self.matches if role and role not in (*REPEATED, *SCORES, *GOALS)]
        if twice := [role for role in single if single.count(role) > 1]:
            raise HeaderError(f"{place}: two columns are {quoted(twice[0])}.")
        absent = [role for role in _OFTEN_MISTYPED if role not in self.matches and not self.confirmed]
        for title, role, found_in in zip(self.titles, self.matches, self.headings, strict=True):
            if not role and not found_in.role and (near := difflib.get_close_matches(title.lower(), absent, 1, 0.8)):
                raise InputError(f"{place}: the column {quoted(title)} is not known. Is it {quoted(near[0])}?")
        if not self.rows:
            raise HeaderError(f"{place}: there are no rows under the header.")

    def _missing(self) -> str:
        if not self.has_any(*_WHO_ROLES):
            return "patient"
        if self.has_any(*SCORES, *GOALS):
            return ""
        if self.has_any(*PARAMETERS):
            return next((role for role in ("c2", "c3") if not self.has(role)), "")
        return "score"
