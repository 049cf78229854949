"""Names and numbers in a table's cells. Errors name the cause; the table adds the place."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice
from typing import TypeGuard

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.tables.files.spreadsheets import FORMULA_STARTS

_NO_VALUE = re.compile(
    r"[-–—.?/x*]*|#?n[./]? ?a\.?|n[./]?[td]\.?|none|null|dna|unable|refused|declined|absent|missed|missing|sick|ill"
    r"|cancell?ed|no[ -]show|discharged|tbd|pending|did not attend|(on )?(holiday|vacation|leave)"
    r"|away|unwell|in hospital|no (score|data|test)|ditto|\"|not [a-z]+"
    r"|nan|nil|unk(nown)?|<na>|\\n|#[a-z/0]+[!?]",  # as statistics programs and spreadsheets write it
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


def shown(cell: object) -> str:
    """Return a cell's text as `text` does, but show a spreadsheet's date without the time 00:00."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return text(cell)


def mostly_numbers(column: Iterable[object]) -> bool:
    """Whether at least half of a column's first values begin with a number."""
    values = [text(cell) for cell in islice((cell for cell in column if not has_no_value(cell)), 50)]
    return 2 * sum(re.match(r"-?[.,]?\d", value) is not None for value in values) >= len(values) > 0
