"""Dates in cells and fields. dateutil reads each in every order, and a date is ambiguous if the readings differ."""

import datetime
import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted
from rehabgym_gui.clinic.tables.files import cells

ORDERS = {
    "dmy": "Day first: 01/02 is 1 February",
    "mdy": "Month first: 01/02 is 2 January",
    "ymd": "Year first: 260102 is 2 January 2026",
}
USUAL_EPOCH = datetime.date(1899, 12, 30)
"""The day from which spreadsheets count, unless a workbook says otherwise."""
WEEKDAYS, DATES_ARE_RIGHT = "weekdays", "include"
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = re.compile(rf"\b({'|'.join(_WEEKDAYS)})[a-z]*\b", re.IGNORECASE)
_TIME = re.compile(r"T?\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m\b)?(Z\b|[+-]\d\d:?\d\d$)?", re.IGNORECASE)
_WORD_IN_FRONT = re.compile(r"^[^\W\d]+[.,]* (?=\d+[./-]\d+[./-]\d)")
_YEAR_FIRST = re.compile(r"\D*((19|20)\d\d\D|\d{8})")
_YEAR_LAST = re.compile(r"(\d{1,2})[./ -]+(\d{1,2})[./ -]+(\d{4}|\d\d)")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
IN_A_TITLE = re.compile(
    rf"(?:{_WEEKDAY.pattern},? )?"
    rf"(?:(?<!\d)\d{{1,4}}(?P<mark>[./-]) ?\d{{1,2}}(?P=mark) ?\d{{1,4}}(?: ?{_TIME.pattern})?"
    rf"|(?<!\d)\d{{1,2}}(?:st|nd|rd|th|\.)?[ -]?{_MONTH}[ ,-]*\d{{2,4}}"
    r"|(?<!\d)\d{1,2}\.?[ -]?[^\W\d]{3,10}\.?[ ,-]*(?:19|20)\d\d\b"  # with a month in any language
    rf"|\b{_MONTH} \d{{1,2}}(?:st|nd|rd|th)?,? \d{{4}}|\b[45]\d{{4}}$|\b20\d{{6}}$"
    rf"|^(?:\d\d?[ -]{_MONTH}|{_MONTH}[ -]\d{{1,4}}|\d\d?\.\d\d?\.)$)",  # incomplete, and refused as such
    re.IGNORECASE,
)


def _bare(text: str) -> str:
    """Return a date's text without its time of day and its weekday."""
    return _WORD_IN_FRONT.sub("", _WEEKDAY.sub(" ", _TIME.sub(" ", text[:60])).strip(" ,.()"))


def reader(
    column: Iterable[object], order: str = "", epoch: datetime.date = USUAL_EPOCH, *, checks_weekday: bool = True
) -> Callable[[object], datetime.date]:
    """Return a function that reads each of a table's dates in the form that all of them show."""
    texts = set(map(cells.text, set(column)))
    order = order or _order_shown(texts)
    has_six_digits = any(re.fullmatch(r"\d{6}", text) for text in texts)

    def read_cell(cell: object) -> datetime.date:
        if has_six_digits and re.fullmatch(r"\d{5}", text := cells.text(cell)):
            cell = f"0{text}"  # a spreadsheet has dropped the zero of 030426, which is no day number
        return read(cell, order, epoch, checks_weekday=checks_weekday)

    return read_cell


def _order_shown(texts: Iterable[str]) -> str:
    """Return the order of day and month that the dates show, or "". Dates with full stops are day first."""
    dates = [match for text in texts if (match := _YEAR_LAST.match(_bare(text)))]
    shown = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[2]) > 12}
    is_dotted = bool(dates) and all("." in d[0][:3] for d in dates)
    return shown.pop() if len(shown) == 1 else "dmy" if not shown and is_dotted else ""


def read(
    cell: object, order: str = "", epoch: datetime.date = USUAL_EPOCH, *, checks_weekday: bool = True
) -> datetime.date:
    """Without an `order`, a weekday may settle whether the day or the month is first."""
    if isinstance(cell, datetime.date):
        return cell.date() if isinstance(cell, datetime.datetime) else cell
    text = cells.text(cell)
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text, re.ASCII):  # a spreadsheet's day number
        return epoch + datetime.timedelta(int(text[:5]))
    if not (readings := _readings(_bare(text))):
        raise InputError(f"{quoted(text)} is not a date, such as 2026-03-14.")
    possible = {readings[order]} if order in readings else set(readings.values())
    weekday = _WEEKDAY.search(text) if checks_weekday else None
    agreeing = {day for day in possible if not weekday or _WEEKDAYS[day.weekday()] == weekday[1].lower()}
    if len(agreeing or possible) > 1:
        choices = {each: ORDERS[each] for each in readings}
        raise AmbiguityError(f"{quoted(text)} could have the day or the month first.", "dates", choices)
    if not agreeing:
        day = possible.pop()
        message = f"{quoted(text)} is read as {day}, which is a {day:%A}. Correct it, unless the weekday is wrong."
        raise AmbiguityError(message, "doubtful", {DATES_ARE_RIGHT: "The dates are right"}, WEEKDAYS)
    return agreeing.pop()


@lru_cache(maxsize=8192)
def _readings(text: str) -> dict[str, datetime.date]:
    """Return the date in each order in which the text is a whole one."""
    from dateutil import parser

    orders = ["ymd"] if _YEAR_FIRST.match(text) else list(ORDERS) if text.isdigit() else ["dmy", "mdy"]
    defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 2)  # to notice a part that is missing
    readings = {}
    for order in orders:
        first = {"dayfirst": order == "dmy", "yearfirst": order == "ymd"}
        try:
            found = {parser.parse(text, parser.parserinfo(**first), default=each, ignoretz=True) for each in defaults}
        except (ValueError, ArithmeticError):
            continue
        if len(found) == 1:
            readings[order] = found.pop().date()
    return readings
