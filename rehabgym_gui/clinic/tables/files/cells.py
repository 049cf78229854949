"""Names, numbers and dates in a table's cells. Errors name the cause; the table adds the place."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import TypeGuard

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.tables.files.spreadsheets import FORMULA_STARTS

DATE_ORDERS = {"dmy": "Day first: 01/02 is 1 February", "mdy": "Month first: 01/02 is 2 January"}
_YEAR_LAST = re.compile(r"(\d{1,2})[./ -]+(\d{1,2})[./ -]+(\d{4}|\d\d)\b.*")
_NO_VALUE = re.compile(
    r"[-–—.?/x*]*|#?n[./]? ?a\.?|n[./]?[td]\.?|none|null|dna|unable|refused|declined|absent|missed|missing|sick|ill"
    r"|cancell?ed|no[ -]show|discharged|tbd|pending|did not attend|(on )?(holiday|vacation|leave)"
    r"|away|unwell|in hospital|no (score|data|test)|ditto|\"|not [a-z]+",
    re.IGNORECASE,
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


def text(cell: object) -> str:
    if cell is None:
        return ""
    plain = " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", plain.translate(_INVISIBLE)).strip()
    return plain[1:] if plain[:1] == "'" and plain[1:].startswith(FORMULA_STARTS) else plain


def name_key(name: str) -> str:
    """Names that differ only in case, width or a last full stop are one name."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def decimal_style(cells: Iterable[object], delimiter: str) -> str:
    """Return the decimal style that the table's numbers show.

    If they show none, return `usual point` or `usual comma`, by the delimiter. If they show both, return "".
    """
    marked = {text(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    shown = {numbers.mark_shown(each) for each in marked} - {""}
    return shown.pop() if len(shown) == 1 else "" if shown else "usual comma" if delimiter == ";" else "usual point"


def has_no_value(cell: object) -> bool:
    """Whether it is empty, or says that nothing was measured."""
    return _NO_VALUE.fullmatch(text(cell)) is not None


def _is_number(cell: object) -> TypeGuard[float]:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e100


def _filled(cell: object) -> str:
    if not (plain := text(cell)):
        raise InputError("is empty, and needs a number.")
    return plain


def number(cell: object, style: str) -> float:
    return float(cell) if _is_number(cell) else numbers.number(_filled(cell), style)


def score(cell: object, style: str) -> numbers.Score:
    if isinstance(cell, datetime.date):
        raise InputError("is a date, and not a score. Spreadsheets turn 12/34 into one: type the points alone.")
    return numbers.Score(float(cell)) if _is_number(cell) else numbers.score(_filled(cell), style)


def minutes(cell: object, style: str, *, in_hours: bool = False) -> float:
    """Read a duration in minutes. With `in_hours`, a number without a unit is in hours."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if _is_number(cell):
        return float(cell) * (60 if in_hours else 1)
    return 60 * numbers.hours(_filled(cell), style) if in_hours else numbers.minutes(_filled(cell), style)


def date_order(cells: Iterable[object]) -> str:
    """Return the order of day and month that the table's dates show, or "". Dates with full stops are day first."""
    dates = [match for each in set(cells) if isinstance(each, str) and (match := _YEAR_LAST.fullmatch(text(each)))]
    shown = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[2]) > 12}
    return shown.pop() if len(shown) == 1 else "dmy" if not shown and all("." in d[0][:3] for d in dates) else ""


def date(cell: object, order: str) -> datetime.date:
    from dateutil import parser

    if isinstance(cell, datetime.date):
        return cell.date() if isinstance(cell, datetime.datetime) else cell
    plain = text(cell)
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", plain, re.A):  # a spreadsheet's day number
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(plain[:5]))
    match = _YEAR_LAST.fullmatch(plain)
    if match and not order and int(match[1]) != int(match[2]) and max(int(match[1]), int(match[2])) <= 12:
        raise AmbiguityError(f"{quoted(plain)} could have the day or the month first.", "dates", DATE_ORDERS)
    try:
        # Two defaults, to notice a date that lacks its day, month or year.
        defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 2)
        found = {
            parser.parse(plain[:60], default=each, dayfirst=bool(match) and order != "mdy", ignoretz=True)
            for each in defaults
        }
    except (ValueError, ArithmeticError):
        found = set()
    if len(found) != 1:
        raise InputError(f"{quoted(plain)} is not a date, such as 2026-03-14.")
    return found.pop().date()


def shown(cell: object) -> str:
    """Return a cell's text as `text` does, but show a spreadsheet's date without the time 00:00."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return text(cell)
