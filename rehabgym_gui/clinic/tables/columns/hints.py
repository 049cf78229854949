"""The user's answers to the questions that a table may raise."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rehabgym_gui.clinic.basics.input_error import AmbiguityError

BY_SUBJECT = ("scale", "keep", "doubtful")
"""These options have an answer for each subject, keyed in lower case. The answer under "" holds for all others."""
SKIP, INCLUDE = "skip", "include"


@dataclass(frozen=True)
class Hints:
    """An empty answer is detected, or else asked for."""

    encoding: str = ""
    sheet: str = ""
    header_row: str = ""
    decimal: str = ""
    dates: str = ""
    weeks: str = ""
    hidden_rows: str = ""
    ids: str = ""
    skill: str = ""
    minutes: str = ""
    minutes_a_week: str = ""
    scale: Mapping[str, str] = field(default_factory=dict)
    """The scale of each skill."""
    keep: Mapping[str, str] = field(default_factory=dict)
    """Which to keep of several values for one patient, skill and visit."""
    doubtful: Mapping[str, str] = field(default_factory=dict)
    """Whether to skip or include each kind of value that looks wrong."""

    def answer(self, option: str, about: str) -> str:
        """Return the answer about a subject in lower case, or else the one for all subjects, or ""."""
        answers: Mapping[str, str] = getattr(self, option)
        return (answers.get(about.casefold()) or answers.get("", "")).casefold()

    def choice(self, option: str, about: str, message: str, choices: dict[str, str]) -> str:
        """Return the key of the choice that the user has made, or ask for it."""
        for key in choices:
            if key.casefold() == self.answer(option, about):
                return key
        raise AmbiguityError(message, option, choices, about)
