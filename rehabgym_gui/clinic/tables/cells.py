"""Names, numbers and dates in a table's cells. Errors name the cause; the table adds the place."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.tables.spreadsheets import FORMULA_STARTS

DECIMALS = {"point": "1.234 is a little over one", "comma": "1,234 is a little over one"}
DATE_ORDERS = {"dmy": "Day first: 01/02 is 1 February", "mdy": "Month first: 01/02 is 2 January"}
_UNSURE = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    style: re.compile(
        rf"[+-]?((\d+|\d{{1,3}}([{group} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?", re.I | re.A
    )
    for style, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_YEAR_LAST = re.compile(r"(\d{1,2})[./ -]+(\d{1,2})[./ -]+(\d{4}|\d\d)\b.*")
_PLAIN_DIGITS = {ord("−"): "-", **{0xFEE0 + ord(sign): sign for sign in "0123456789.,+-"}}
"""From the full-width forms."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


def text(cell: object) -> str:
    if cell is None:
        return ""
    plain = " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", plain.translate(_INVISIBLE)).strip()
    return plain[1:] if plain[:1] == "'" and plain[1:].startswith(FORMULA_STARTS) else plain


def decimal_style(cells: Iterable[object], delimiter: str) -> str:
    """The style that the table's own numbers show, if they show one. Else `usual point`, `usual comma` or nothing."""
    marked = {text(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    shown = {styles[0] for each in marked if len(styles := [s for s in _FORMS if _FORMS[s].fullmatch(each)]) == 1}
    return shown.pop() if len(shown) == 1 else "" if shown else "usual comma" if delimiter == ";" else "usual point"


def number(cell: object, style: str) -> float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e100:
        return float(cell)
    plain = text(cell).translate(_PLAIN_DIGITS)
    if _UNSURE.fullmatch(plain) and style not in _FORMS:
        if not style or ("," in plain) != style.endswith("comma"):
            raise AmbiguityError(f"{quoted(plain)} could have a decimal mark or a thousands mark.", "decimal", DECIMALS)
        style = style.split()[-1]
    for each in sorted(_FORMS, key=lambda name: name != style):
        if len(plain) < 50 and _FORMS[each].fullmatch(plain):
            value = float(
                re.sub("[, '’]", "", plain) if each == "point" else re.sub("[. '’]", "", plain).replace(",", ".")
            )
            if math.isfinite(value):
                return value
    raise InputError(f"{quoted(plain)} is not a number." if plain else "is empty, and needs a number.")


def date_order(cells: Iterable[object]) -> str:
    """The order that the table's own dates show, if they show one. Dates with full stops are always day first."""
    dates = [match for each in set(cells) if isinstance(each, str) and (match := _YEAR_LAST.fullmatch(text(each)))]
    shown = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[2]) > 12}
    return shown.pop() if len(shown) == 1 else "dmy" if not shown and all("." in d[0][:3] for d in dates) else ""


def date(cell: object, order: str) -> datetime.date:
    """`order` may be `any`, where it does not matter."""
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
