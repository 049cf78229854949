"""Scales as tables name them: `FMA-UE`, `Berg Balance Scale`, `Grip (0-40)`, `out of 66`."""

import re
import unicodedata
from functools import lru_cache

from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.scores import SCALES

PERCENT = Scale()
BARTHEL = Scale(name="Barthel", max=100, clinical=True)
SHORT_BARTHEL = Scale(name="Barthel", max=20, clinical=True)
_OFFERED = {scale.name: scale for scale in SCALES}
_ARM = r"(ue|ul|arm|upper(extremity|limb)?)"
_LEG = r"(le|ll|leg|lower(extremity|limb)?)"
_FUGL_MEYER = r"(fuge?lm[ea][yi]er|fma|fm)"
_SPELLINGS = {
    rf"{_FUGL_MEYER}{_ARM}?|{_ARM}{_FUGL_MEYER}": _OFFERED["Fugl-Meyer arm"],
    rf"{_FUGL_MEYER}{_LEG}|{_LEG}{_FUGL_MEYER}": _OFFERED["Fugl-Meyer leg"],
    r"arat|actionresearcharm": _OFFERED["ARAT"],
    r"berg(balance)?|bbs": _OFFERED["Berg"],
    r"barthel": BARTHEL,
    r"fga|functionalgait": Scale(name="Functional Gait Assessment", max=30, clinical=True),
    r"dgi|dynamicgait": Scale(name="Dynamic Gait Index", max=24, clinical=True),
    r"minibest(est)?": Scale(name="Mini-BESTest", max=28, clinical=True),
    r"tis|trunkimpairment": Scale(name="Trunk Impairment Scale", max=23, clinical=True),
    r"rmi|rivermeadmobility": Scale(name="Rivermead Mobility Index", max=15, clinical=True),
}
_FILLERS = re.compile(r"\b(assessment|scale|test|index|score|total|motor|points|pts)\b|[\W_]")
_TOP = r"(?P<top>\d{1,9}(?:[.,]\d{1,2})?)"
_RANGES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"[(\[]\s*\d+\s*(?:[-–—]|to|\.\.)\s*{_TOP}\s*(?:points|pts)?\s*[)\]]",
        rf"(?<![\d.,/-])0\s*(?:[-–— ]|to|\.\.)\s*{_TOP}(?![\d./-])",
        rf"(?:(?<![\d/])/|\b(?:out of|of|max\.?|maximum)[ :=]?)\s*{_TOP}(?![\d./-])",
        rf"[(\[]\s*{_TOP}\s*(?:points|pts)\s*[)\]]",
        r"[(\[](?P<top>[1-9]\d\d?)[)\]]",
    )
]
_PERCENT = re.compile(r"(\bin )?(%|\bper ?cent(age)?\b)", re.IGNORECASE)
_SIDE = re.compile(r"\b(left|right|l|r|(un)?affected)( side)?\b", re.IGNORECASE)
_EMPTY_BRACKETS = re.compile(r"[(\[][\s,;]*[)\]]")


def _plain(text: str) -> str:
    text = re.sub("(?=Score|Total)", " ", text)
    return _FILLERS.sub("", unicodedata.normalize("NFKC", text).casefold().replace("_", " "))


def named(text: str) -> Scale | None:
    """Return the clinical scale that the text names or abbreviates, or None."""
    plain = _plain(text)
    if re.fullmatch(_FUGL_MEYER, plain) and re.search("total|motor", text, re.IGNORECASE):
        return None  # arm and leg together, or more
    return next((scale for pattern, scale in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)


@lru_cache(maxsize=1024)
def instrument(title: str) -> str:
    """Return a key for the clinical test that a title begins with, as `fugl_meyer_wrist` does, or ""."""
    words = re.findall(r"[^\W_]+", title)
    scales = (named(" ".join(words[:count])) for count in range(min(len(words), 4), 0, -1))
    return next((scale.name for scale in scales if scale), "")


def contradicts_name(skill: str, stated: Scale) -> bool:
    """Whether a skill is named for one clinical scale, and given the top score of another."""
    own = named(skill)
    if own is None or own.max == stated.max or stated.max == PERCENT.max or stated not in SCALES:
        return False
    return not (re.fullmatch(_FUGL_MEYER, _plain(skill)) and stated == _OFFERED["Fugl-Meyer leg"])


def ending_at(top: float) -> Scale:
    return next((scale for scale in SCALES if scale.max == top), None) or Scale.checked(max=top)


def without_range(text: str) -> tuple[str, Scale | None]:
    """Split a text such as `Grip (0-40)` into the text without its range, and the scale that the range gives."""
    for pattern in _RANGES:
        if (match := pattern.search(text)) and (top := float(match["top"].replace(",", "."))):
            rest = _without(text, match)
            scale = named(rest)
            return rest, scale if scale and scale.max == top else ending_at(top)
    if match := _PERCENT.search(text):
        return _without(text, match), PERCENT
    return text, None


def _without(text: str, match: re.Match[str]) -> str:
    rest = _EMPTY_BRACKETS.sub("", f"{text[: match.start()]} {text[match.end() :]}")
    return " ".join(rest.split()).strip(" ,:-_")


def skill_and_scale(text: str) -> tuple[str, Scale | None]:
    """Split a text such as `Arm (0-66)` or `Arm (FMA)` into a skill and a scale. A scale's name alone gives both."""
    rest, scale = without_range(text)
    if whole := named(rest):
        return rest, scale or whole
    if (match := re.fullmatch(r"(.+?)\s*[(\[](.+)[)\]]", rest)) and (inner := named(match[2])):
        return match[1], scale or inner
    return rest, scale or named(_SIDE.sub("", rest))
