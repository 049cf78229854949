"""Measures that are recorded and never planned with: those that have a unit, have no top, or are better when lower."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from rehabgym_gui.clinic.basics import numbers

Better = Literal["higher", "lower", ""]
_ASHWORTH_PLUS = 1.5


@dataclass(frozen=True)
class Measure:
    name: str
    unit: str = ""
    better: Better = ""
    """It is empty if nobody has said. A change is then called neither better nor worse."""
    top: float | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def may_be_a_scale(self) -> bool:
        """Whether it could be fitted and planned with, if the therapist gives it a top score."""
        return self.better == "higher" or (not self.better and self.unit not in ("s", "ms"))

    @property
    def _is_ashworth(self) -> bool:
        return _ASHWORTH.search(_words(self.name)) is not None

    def axis_top(self, values: Iterable[float]) -> float:
        """Return where a chart of these values ends: at the top score, or at a round number above them all."""
        highest = max(*values, 0.1)
        return self.top or float(f"{1.1 * highest + 10 ** math.floor(math.log10(highest)) / 2:.1g}")

    def holds(self, value: float) -> bool:
        return 0 <= value <= (self.top or 1e9)

    def value(self, text: str, style: str = numbers.TYPED) -> float:
        """Parse a value such as `38`, `38 s`, `3/10`, or Ashworth's `1+`."""
        written = numbers.plain(text)
        if self._is_ashworth and written.replace(" ", "") == "1+":
            return _ASHWORTH_PLUS
        if (match := re.fullmatch(r"(.*\d) ?(\D+)", written)) and unit_named(match[2], self.unit) == self.unit:
            written = match[1]
        return numbers.number(written.removesuffix(f"/{self.top or 0:g}"), style)

    def shown(self, value: float) -> str:
        text = "1+" if self._is_ashworth and value == _ASHWORTH_PLUS else f"{value:g}"
        return f"{text}{f' of {self.top:g}' if self.top else ''} {self.unit}".strip()

    def change(self, first: float, last: float) -> str:
        """Such as `-20 s, better`."""
        if first == last:
            return "No change"
        verdict = "better" if (last > first) == (self.better == "higher") else "worse"
        return f"{round(last - first, 3):+g} {self.unit}".strip() + (f", {verdict}" if self.better else "")


_ASHWORTH = re.compile(r"\b((modified )?ashworth|mas)\b")
_SPELLINGS = {
    r"timed? ?up ?(and|n)? ?go|tugt?": Measure("Timed Up and Go", "s", "lower"),
    r"(walk(ing)?|gait) ?(speed|velocity)": Measure("Walking speed", "m/s", "higher"),
    r"(10|ten) ?m(et(er|re)s?)? ?w(alk(ing)?|t)": Measure("10-metre walk"),  # in seconds or in m/s
    r"(6|six) ?m(in(ute)?s?)? ?w(alk(ing)?|t|d)": Measure("Six-minute walk", "m", "higher"),
    r"(2|two) ?m(in(ute)?s?)? ?w(alk(ing)?|t|d)": Measure("Two-minute walk", "m", "higher"),
    r"(5|five) ?(x|times?) ?(sts|sit to stand)|ftsst?": Measure("Five times sit to stand", "s", "lower"),
    r"(9|nine) ?hole ?peg|[9n] ?hpt": Measure("Nine Hole Peg", "s", "lower"),
    r"box ?(and)? ?blocks?|bbt": Measure("Box and Block", "blocks", "higher"),
    r"grip ?(strength|force)": Measure("Grip strength", "kg", "higher"),
    r"(modified )?ashworth|mas": Measure("Modified Ashworth", "", "lower", 4),
    r"nihss|nih stroke": Measure("NIHSS", "", "lower", 42),
    r"(modified )?rankin|mrs$": Measure("Modified Rankin", "", "lower", 6),
    r"pain": Measure("Pain", "", "lower"),
    r"(number of )?targets": Measure("Targets", "", "higher"),
    r"(number of )?(repetitions|reps)": Measure("Repetitions", "", "higher"),
    r"number of steps|step count": Measure("Steps", "", "higher"),
}
COMMON = tuple(_SPELLINGS.values())
_KINDS = {
    r"(quick ?)?dash|updrs|sara|icars|borg|rpe|fes i|hads|phq|womac|oswestry|^(vas|fss)$": Measure("", "", "lower"),
    r"number of|count": Measure(""),
}
"""These keep the name as it is written. The first are scales of symptoms, whose tops differ between their versions.

VAS and FSS count only by themselves, since higher is better in EQ-VAS and FSS-ICU.
"""
_UNITS = {
    "s": "secs?|seconds?",
    "ms": "msec",
    "m/s": "m/sec",
    "m": "met(er|re)s?",
    "kg": "kgs",
    "lb": "lbs",
    "°": "deg(rees?)?",
    **{unit: unit for unit in ("cm/s", "km/h", "cm", "mm", "ft", "Nm", "steps", "blocks", "reps")},
}
_BETTER_BY_UNIT: dict[str, Better] = {"s": "lower", "m/s": "higher", "cm/s": "higher", "km/h": "higher"}
"""A walk may be written down as its time or as its speed."""
_FILLERS = re.compile(r"\b(test|scale|score|total|time|distance)\b")
_ABOUT_A_TEST = re.compile(r"\b(date|complete|device|aid|notes?)\b")
_SAID_TO_BE_LOWER = re.compile(r"\blower (is )?better\b")
_A_TIME = re.compile(r"\b(timed?|latency|errors?)\b")


def unit_named(text: str, own: str = "") -> str:
    """Return the usual spelling of a unit, or "" if the text is none. `own` is a further unit to accept."""
    spelt = text.strip(" .").casefold()
    known = (unit for unit, others in _UNITS.items() if spelt == unit.casefold() or re.fullmatch(others, spelt))
    return next(known, own if spelt == own.casefold() else "")


def without_unit(text: str) -> tuple[str, str]:
    """Split a text such as `Reach (cm)` or `tug_sec` into the text without its unit, and the unit."""
    match = re.fullmatch(r"(.+?)[ ,_]*(?:[(\[](?:in )?([^()\[\]]+)[)\]]|[ _](?:in )?([^ _]+))", text)
    unit = unit_named(match[2] or match[3]) if match else ""
    is_a_word = match is not None and not match[2] and unit in ("steps", "blocks", "reps")
    return (match[1], unit) if match and unit and not is_a_word else (text, "")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold()))


@lru_cache(maxsize=1024)
def common(text: str, unit: str = "") -> Measure | None:
    """Return the common measure that a text names. Further words, such as a muscle or a side, stay in its name."""
    name, own_unit = without_unit(text)
    words, unit = _words(name), own_unit or unit
    for pattern, measure in (_SPELLINGS | _KINDS).items() if not _ABOUT_A_TEST.search(words) else ():
        rest, found = re.subn(rf"\b({pattern})\b", "", words)
        if found:
            name = name if _FILLERS.sub("", rest).strip() else measure.name or name
            better = measure.better if unit in ("", measure.unit) else _BETTER_BY_UNIT.get(unit, measure.better)
            return replace(measure, name=name, unit=unit or measure.unit, better=better)
    return None


def named(text: str, unit: str = "") -> Measure | None:
    """Return the measure that a text names: a common one, or any with a unit, or a time or an error."""
    name, own_unit = without_unit(text)
    words, unit = _words(name), own_unit or unit
    if _SAID_TO_BE_LOWER.search(words):
        return Measure(name, unit, "lower")
    return common(text, unit) or (Measure(name, unit) if unit or _A_TIME.search(words) else None)
