"""Finds the header row of a pasted range, and matches its titles to the sheet's columns."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.tables.columns import headers
from rehabgym_gui.clinic.tables.columns.headers import Heading
from rehabgym_gui.ui.setup.sheet.layout import Column

_TITLE_ROWS = 3
_UNIT = re.compile(r"\(.*\)|\b(in )?(min|mins|minutes)$", re.IGNORECASE)
_VALUE = re.compile(r"≈?\d[\d.,/%: -]*((of|out of|in|after|on|min|h|s)\b.*)?", re.IGNORECASE)
_NAME_ROLES = ("patient", "first name", "last name")
_NEEDS_IMPORT = ("skill", "date", "week", "scale max", "goal hours", headers.VISIT_SCORE)


@dataclass
class ColumnMapping:
    """Says what each pasted column holds. A pasted column is known by its index in the pasted rows."""

    targets: dict[int, int] = field(default_factory=dict)
    """The sheet's column that receives each pasted column."""
    units: dict[int, str] = field(default_factory=dict)
    """The suffix that each title implies for a plain number below it, such as ` in 10 h`."""
    names: list[int] = field(default_factory=list)
    identifier: int | None = None
    left_out: list[str] = field(default_factory=list)


def _key(title: str) -> str:
    return headers.squashed(_UNIT.sub("", title.strip()))


def _as_wide_as(header: list[str], row: list[str], delimiter: str) -> list[str]:
    if any(row[len(header) :]):
        line = quoted(delimiter.join(row))
        raise InputError(f"{line} has more cells than the header. Put a value that holds “{delimiter}” in quotes.")
    return (row + [""] * len(header))[: len(header)]


class HeaderReader:
    def __init__(self, gym: Gym, columns: Sequence[Column], corner_column: int) -> None:
        self._gym, self._columns = gym, columns
        self._skill_at_corner = columns[corner_column].skill
        self._keyed = {column.key: index for index, column in enumerate(columns)}
        self._titled = {
            _key(title): index
            for index, column in enumerate(columns)
            for title in (column.plain_title, *column.other_titles.split(","))
            if title and column.put and not column.skill
        }

    def split(self, rows: list[list[str]]) -> tuple[ColumnMapping | None, list[list[str]]]:
        """Return the header, or None, and the rows below it. A few rows with a caption may precede the header."""
        for index, cells in enumerate(rows[: _TITLE_ROWS + 1]):
            row = [unicodedata.normalize("NFKC", cell) for cell in cells]
            titles = [cell for cell in row if cell]
            if self._is_header(titles, rows[index + 1 :]):
                return self._read(row), rows[index + 1 :]
            if len(titles) > 1 or max(map(len, rows)) == 1:
                break
        return None, rows

    def in_columns(self, rows: list[list[str]]) -> list[list[str]]:
        """Split the lines of a CSV file, which come as one column. Only a header shows that they are not names."""
        for delimiter in ";," if all(len(row) == 1 for row in rows) else ():
            reader = csv.reader((f"{line}\n" for (line,) in rows), delimiter=delimiter, skipinitialspace=True)
            cells = [[" ".join(cell.split()) for cell in row] for row in reader]
            for header in cells[: _TITLE_ROWS + 1]:
                if sum(map(self._is_known, header)) > 1:
                    return [_as_wide_as(header, row, delimiter) for row in cells]
        return rows

    def _is_header(self, titles: list[str], below: list[list[str]]) -> bool:
        if any(_VALUE.fullmatch(title) and not headers.heading(title).date for title in titles):
            return False
        if len(titles) == 1 and any(sum(map(bool, row)) > 2 for row in below):
            return False
        if self._skill_at_corner:
            return any(map(self._is_known, titles))
        known = [title for title in titles if self._is_known(title)]
        return len(known) > 1 or (known == titles[:1] and any(map(self._is_clearly_a_title, known)))

    def _is_clearly_a_title(self, title: str) -> bool:
        """Return whether a title cannot be a person's name.

        “Max” at the top of a list is a patient, although it is also a title for a column.
        """
        column = self._columns[self._titled.get(_key(title), 0)]
        return column.is_name or _key(column.plain_title) == _key(title) or len(title.split()) > 1

    def _is_known(self, title: str) -> bool:
        heading = headers.heading(title, self._gym.skills)
        if self._skill_at_corner:
            return bool(heading.role or self._skills_of(heading))
        return _key(title) in self._titled or heading.role in (*_NAME_ROLES, "id")

    def _read(self, titles: list[str]) -> ColumnMapping:
        header, skill = ColumnMapping(), self._skill_at_corner
        headings = [headers.heading(title, self._gym.skills) for title in titles]
        for place, (title, heading) in enumerate(zip(titles, headings, strict=True)):
            if heading.role == "id":
                header.identifier = place
            if heading.role in _NAME_ROLES or self._titled.get(_key(title)) == self._keyed.get("name", -1):
                header.names.append(place)
                continue
            if skill:
                target = self._score_column(title, heading, skill)
                skill = skill if target is None else self._columns[target].skill  # a bare “Goal” follows its skill
            else:
                target = self._keyed.get("identifier") if heading.role == "id" else self._titled.get(_key(title))
            if target is None:
                header.left_out += [title] if title and heading.role != "id" else []
            elif target in header.targets.values():
                raise InputError(f"Two copied columns are for {self._columns[target].plain_title}. Copy one of them.")
            else:
                header.targets[place], header.units[place] = target, self._unit(title, heading, target)
        header.names.sort(key=lambda place: headings[place].role == "last name")
        return header

    def _unit(self, title: str, heading: Heading, target: int) -> str:
        if self._columns[target].is_goal:
            hours = 1 if heading.role == "score after one hour" else heading.hours
            return f" in {hours:g} h" if hours else ""
        unit = re.search(r"\((h|hrs?|hours|s|secs?|seconds)\)", title, re.IGNORECASE)
        return f" {unit[1]}" if unit else ""

    def _score_column(self, title: str, heading: Heading, last_skill: str) -> int | None:
        if heading.role in _NEEDS_IMPORT:
            raise InputError(f"A sheet with the column {quoted(title)} is read by File → Import a table.")
        is_bare = heading.role in ("score", "score now", "goal", "score after one hour")
        skills = [last_skill] if is_bare else self._skills_of(heading)
        if len(skills) != 1:
            return None
        scale = self._gym.scale(skills[0])
        if heading.scale and heading.scale.max != scale.max:
            raise InputError(
                f"{quoted(title)} is out of {heading.scale.max:g}, but {skills[0]} is scored on {scale.label} here."
                " Change its scale first."
            )
        wanted = skills[0], heading.role in headers.GOALS
        return next(index for index, each in enumerate(self._columns) if (each.skill, each.is_goal) == wanted)

    def _skills_of(self, heading: Heading) -> list[str]:
        """Return the skill that a title names, or else the skills on the scale that it names or suggests."""
        gym = self._gym
        if named := [skill for skill in gym.skills if skill.casefold() == heading.skill.casefold()]:
            return named
        scale = scores.usual_scale(heading.skill) or heading.scale
        return [skill for skill in gym.skills if scale and scale.name and gym.scale(skill).name == scale.name]
