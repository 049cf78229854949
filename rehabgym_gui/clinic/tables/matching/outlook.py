"""What an import would do, line by line, for the user to see first."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import SkillEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.tables.meaning.lines import Line, Skipped
from rehabgym_gui.clinic.tables.meaning.people import Person


class Replacement(NamedTuple):
    line: Line
    old: str


@dataclass
class Outlook:
    taken: list[Line] = field(default_factory=list)
    replaced: list[Replacement] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def change_onset(self, person: Person, old: datetime.date | None, new: datetime.date) -> None:
        if old and old != new:
            self.remarks.append(f"The date of {person.label}’s stroke changes from {old} to {new}.")

    def skip(self, line: Line, reason: str) -> None:
        self.skipped.append(Skipped(line.row, f"{line.person.label}, {line.skill}: {reason}"))


def line_in_words(line: Line) -> str:
    if line.measure and line.score is not None:
        return line.measure.shown(line.score) + (f" on {line.date}" if line.date else "")
    if line.curve:
        return ", ".join(f"{name} {value:g}" for name, value in vars(line.curve).items())
    parts = [] if line.score is None else [f"{line.score:.4g} of {line.top:g}"]
    if line.goal is not None:
        hours = f" after {line.goal_hours:g} h" if line.goal_hours else ""
        parts.append(f"goal {line.goal:.4g}{'' if parts else f' of {line.top:g}'}{hours}")
    when = f" on {line.date}" if line.date else ""
    stroke = f", stroke on {line.onset}" if line.onset else ""
    return ", ".join(parts) + when + ("" if line.minutes is None else f", after {line.minutes:g} min") + stroke


def entry_in_words(entry: SkillEntry, scoring: Scoring) -> str:
    now = f"{scores.shown(scoring.now(entry))} of {scoring.scale.max:g}"
    if not entry.goal_hours:
        return now
    return f"{now}, goal {scores.shown(scoring.goal(entry, entry.goal_hours))} after {entry.goal_hours:.4g} h"
