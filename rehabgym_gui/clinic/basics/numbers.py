"""The one reader of numbers, scores and lengths of time: for fields, pasted cells and tables.

`style` says what is known of the decimal mark: `point` or `comma` for certain, `usual point` or `usual comma` where
only a table's separator hints at it, nothing where a table leaves it open, and `TYPED` for what a person types.
Errors name the cause; the caller adds the place.
"""

import math
import re
from dataclasses import dataclass

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError, quoted

TYPED = "typed"
DECIMALS = {"point": "1.234 is a little over one", "comma": "1,234 is a little over one"}

_LONGEST = 50
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_FORMS = {
    style: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?", re.I | re.ASCII
    )
    for style, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_PLAIN = {
    ord("−"): "-",
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f")),
    **{0xFEE0 + ord(sign): sign for sign in "0123456789.,+-:/%"},  # the full-width forms
}
_FRACTIONS = {"¼": 0.25, "½": 0.5, "¾": 0.75}
_OUT_OF = re.compile(r"(.+?) ?(?:/|out of|of) ?(.+)", re.I)
_PERCENT = re.compile(r"(.+?) ?(?:%|per ?cent)", re.I)
_POINTS = re.compile(r" ?(?:points?|pts?)\.?$", re.I)
_AMOUNT = r"[\d.,¼½¾][\d.,¼½¾ ]*?"
_WITH_UNITS = re.compile(
    rf"(?:(?P<hours>{_AMOUNT}) ?(?:h|hrs?|hours?)\.?(?:,| and)? ?)?"
    rf"(?:(?P<minutes>{_AMOUNT}) ?(?:(?:m|mins?|minutes?)\.?|['’\u2032])(?:,| and)? ?)?"
    rf"(?:(?P<seconds>{_AMOUNT}) ?(?:(?:s|secs?|seconds?)\.?|[\"”″])|(?P<rest>\d\d?))?",
    re.I,
)
_WITH_COLONS = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))? ?(h|hrs?|hours?|m|mins?|minutes?)?", re.I | re.ASCII)
_HOURS_OF_A_SESSION = 3


@dataclass(frozen=True)
class Score:
    """A score as it was written. `24/66` has a top; `45%` is 45 with a top of 100."""

    value: float
    top: float | None = None


def plain(text: str) -> str:
    """Return the text with ordinary digits and signs, and single spaces."""
    return " ".join(text.translate(_PLAIN).split())


def mark_shown(text: str) -> str:
    """Return `point` or `comma` if the text is a number in only one of the two styles, or else ""."""
    styles = [style for style, form in _FORMS.items() if form.fullmatch(plain(text)[: _LONGEST + 1])]
    return styles[0] if len(styles) == 1 else ""


def number(text: str, style: str = TYPED) -> float:
    """Parse a number such as `2.5`, `2,5`, `1 200` or `1,200.5`. An ambiguous decimal mark is never guessed."""
    written = plain(text)
    if not written:
        raise InputError("A number is needed here.")
    if _EITHER_MARK.fullmatch(written) and style not in _FORMS:
        style = _settled_style(written, style)
    for each in sorted(_FORMS, key=lambda name: name != style):
        if len(written) < _LONGEST and _FORMS[each].fullmatch(written):
            digits = re.sub("[, '’]" if each == "point" else "[. '’]", "", written).replace(",", ".")
            if math.isfinite(value := float(digits)):
                return value
    raise InputError(f"{quoted(written)} is not a number.")


def _settled_style(written: str, style: str) -> str:
    mark = "comma" if "," in written else "point"
    if style == f"usual {mark}":
        return mark
    if style != TYPED:
        raise AmbiguityError(f"{quoted(written)} could have a decimal mark or a thousands mark.", "decimal", DECIMALS)
    if mark == "point" and not written.endswith("0"):  # as the app itself shows a number
        return mark
    whole, part = re.split("[.,]", written)
    small = f"{float(f'{whole}.{part}'):g}"
    raise InputError(f"{quoted(written)} could be {whole}{part} or {small}. Type the one that you mean.")


def score(text: str, style: str = TYPED) -> Score:
    """Parse a score such as `24`, `24/66`, `24 of 66` or `45%`."""
    written = _POINTS.sub("", plain(text)[: 2 * _LONGEST]) or plain(text)
    if match := _PERCENT.fullmatch(written):
        return Score(number(match[1], style), 100)
    if (match := _OUT_OF.fullmatch(written)) and all(_is_number(part) for part in match.groups()):
        return Score(number(match[1], style), number(match[2], style))
    return Score(number(written, style))


def minutes(text: str, style: str = TYPED, *, brief: bool = False) -> float:
    """Parse a duration such as `90`, `2 min`, `1 h 30`, `1.5 h`, `1:30` or `90 s`, and return its minutes.

    If the duration is `brief`, such as getting into a robot, `1:30` is not read as an hour and a half.
    """
    written = plain(text)
    if match := _WITH_COLONS.fullmatch(written[:_LONGEST]):
        return _minutes_with_colons(match, brief)
    if not (match := _with_units(written)):
        return _minutes_alone(written, style)
    total = 60 * _amount(match["hours"], style) + _amount(match["seconds"], style) / 60
    total += _minutes_alone(match["minutes"], style) if match["minutes"] else 0
    rest = int(match["rest"] or 0)  # in the next smaller unit, as in `1 h 30`
    return round(total + (rest / 60 if match["minutes"] else rest), 9)


def hours(text: str, style: str = TYPED) -> float:
    """Parse a duration as `minutes` does, and return its hours. A number without a unit is in hours."""
    written = plain(text)
    if _WITH_COLONS.fullmatch(written) and written[-1].isdigit():
        written += " h"
    if _with_units(written) or _WITH_COLONS.fullmatch(written):
        return round(minutes(written, style) / 60, 9)
    return _amount(written, style) if written else number(written)


def _is_number(text: str) -> bool:
    return any(form.fullmatch(text) for form in _FORMS.values())


def _with_units(written: str) -> re.Match[str] | None:
    match = _WITH_UNITS.fullmatch(written) if len(written) < _LONGEST else None
    return match if match and (match["hours"] or match["minutes"] or match["seconds"]) else None


def _amount(written: str | None, style: str) -> float:
    if not written:
        return 0
    if written[-1] in _FRACTIONS:
        return (number(written[:-1], style) if written[:-1] else 0) + _FRACTIONS[written[-1]]
    return number(written, style)


def _minutes_alone(written: str, style: str) -> float:
    if style == TYPED and "," in written and _EITHER_MARK.fullmatch(written):
        return number(written, "point")  # nobody types thousandths of a minute
    return _amount(written, style) if written else number(written)


def _minutes_with_colons(match: re.Match[str], brief: bool) -> float:
    first, second, unit = int(match[1]), int(match[2]), (match[4] or "").lower()
    if match[3] or unit.startswith("h") or (not unit and not brief and first <= _HOURS_OF_A_SESSION):
        return round(60 * first + second + int(match[3] or 0) / 60, 9)
    if unit:
        return round(first + second / 60, 9)
    raise InputError(f"{quoted(match[0])} could be hours or minutes. Add “h” or “min”.")
