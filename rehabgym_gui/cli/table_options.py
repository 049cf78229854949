"""What `import` and `fit` share: the table, and the answers to what it leaves open."""

import argparse
import re
import sys
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.basics.numbers import DECIMALS
from rehabgym_gui.clinic.tables.columns import headers
from rehabgym_gui.clinic.tables.columns.hints import BY_SUBJECT, Hints
from rehabgym_gui.clinic.tables.columns.table import HeaderError, Table
from rehabgym_gui.clinic.tables.files import dates
from rehabgym_gui.clinic.tables.meaning.doubts import WEEKS
from rehabgym_gui.clinic.tables.meaning.line_reader import HIDDEN_ROWS
from rehabgym_gui.clinic.tables.meaning.people import IDS
from rehabgym_gui.clinic.tables.meaning.reading import Reading
from rehabgym_gui.clinic.tables.meaning.training_minutes import MINUTES

_TYPED_ANSWERS = {"scale": "MAX", "skill": "NAME", "minutes_a_week": "MINUTES"}
_MOST_SKIPPED = 20
_MOST_CHOICES = 15


def add_table(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a CSV, TSV or xlsx file")
    group = parser.add_argument_group("only where the file is ambiguous")
    group.add_argument("--encoding", default="", help="such as cp1250")
    group.add_argument("--decimal", default="", choices=list(DECIMALS), help="the decimal mark")
    group.add_argument("--sheet", default="", help="the name of a workbook's sheet")
    group.add_argument("--dates", default="", choices=list(dates.ORDERS), help="day, month or year first")
    group.add_argument("--weeks", default="", choices=list(WEEKS), help="what the weeks number")
    group.add_argument("--header-row", default="", metavar="ROW", help="the number of the row with the titles")
    group.add_argument("--hidden-rows", default="", choices=list(HIDDEN_ROWS), help="a workbook's hidden rows")
    group.add_argument("--ids", default="", choices=list(IDS), help="what the ids number")
    group.add_argument("--skill", default="", metavar="NAME", help="for a table that names none")
    group.add_argument("--minutes", default="", choices=list(MINUTES), help="what the minutes count")
    group.add_argument("--minutes-a-week", default="", metavar="MINUTES", help="for a table without minutes")
    group.add_argument(
        "--scale",
        action="append",
        default=[],
        metavar="[SKILL=]MAX|convert|separate|no-top|lower-is-better",
        help="the top score; what to do with scores on another scale; or that it is a measure, and is not fitted",
    )
    group.add_argument(
        "--keep", action="append", default=[], metavar="[TITLE=]WHICH", help="of several scores for one visit"
    )
    group.add_argument(
        "--doubtful", action="append", default=[], metavar="[KIND=]skip|include", help="values that look wrong"
    )
    group.add_argument(
        "--column", action="append", default=[], metavar="TITLE=ROLE", help="what a column holds; no role leaves it out"
    )


def read(options: argparse.Namespace, reader: Callable[[Table], Reading]) -> Reading:
    """Says on standard error what was skipped or worked out."""
    try:
        table = Table(options.table, _hints(options))
        for correction in options.column:
            _correct(table, correction)
        reading = reader(table)
    except AmbiguityError as error:
        raise InputError(f"{error} Say which with {_flag(error)}.") from None
    except HeaderError as error:
        ways = (
            "Say what a column holds with --column TITLE=ROLE, or choose another header with --header-row or --sheet."
        )
        raise InputError(f"{error} {ways}") from None
    for remark in _remarks(table, reading):
        print(f"rehabgym: {remark}", file=sys.stderr)
    return reading


def _flag(error: AmbiguityError) -> str:
    subject = f"{error.about}=" if error.option in ("keep", "doubtful") else ""
    answers = [
        f'"{subject}{each}"' if re.search(r"[^\w=.-]", subject + each) else subject + each for each in error.choices
    ]
    listed = " or ".join(answers[:_MOST_CHOICES])
    return f"--{error.option.replace('_', '-')} {listed or _TYPED_ANSWERS[error.option]}"


def _hints(options: argparse.Namespace) -> Hints:
    answers = {each.name: getattr(options, each.name) for each in fields(Hints)}
    for option in BY_SUBJECT:
        pairs = (answer.rpartition("=") for answer in answers[option])
        answers[option] = {about.strip().casefold(): answer.strip() for about, _, answer in pairs}
    return Hints(**answers)


def _correct(table: Table, correction: str) -> None:
    title, _, role = correction.rpartition("=")
    columns = [index for index, each in enumerate(table.titles) if each.casefold() == title.strip().casefold()]
    if not title or not columns:
        raise InputError(f"--column {correction}: the table has no column {quoted(title or correction)}.")
    if role and role not in headers.ROLES:
        raise InputError(f"--column {correction}: a role is one of: {', '.join(headers.ROLES)}.")
    for index in columns:
        table.matches[index] = role
        if not role:  # so that nothing is asked about what its title suggests
            table.headings[index] = headers.Heading()
    table.confirmed = True


def _remarks(table: Table, reading: Reading) -> list[str]:
    remarks = [f"{table.sheet.remark} If not, use --encoding."] if table.sheet.remark else []
    skipped = reading.notes.skipped
    remarks += [f"{table.path}: row {row}: {reason}" for row, reason in skipped[:_MOST_SKIPPED]]
    if skipped[_MOST_SKIPPED:]:
        remarks.append(f"{len(skipped) - _MOST_SKIPPED} more rows are skipped, wholly or in part.")
    in_points = {line.skill for line in reading.lines if not line.curve}
    if unscaled := [skill for skill, source in reading.scale_sources.items() if not source and skill in in_points]:
        remarks.append(f"No scale is given for {', '.join(map(quoted, unscaled))}: read as 0–100. If not, use --scale.")
    return remarks + reading.notes.remarks
