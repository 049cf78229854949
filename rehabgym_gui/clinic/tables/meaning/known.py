"""The skills, scales and training that the gym or the records already hold. They help to interpret a table."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.document.scores import usual_scale, usual_skill
from rehabgym_gui.clinic.tables.columns import known_scales
from rehabgym_gui.clinic.tables.files.cells import name_key
from rehabgym_gui.clinic.tables.meaning.people import Person


class KnownSkill(NamedTuple):
    scale: Scale | None = None
    highest: float | None = None
    """The highest score that any patient has in the skill, or None if nobody has a score."""

    def may_change_to(self, top: float) -> bool:
        """Return whether the skill can take a scale with this top without changing what anyone's score means."""
        return self.highest is None or (self.scale is None and self.highest <= top)


class History(NamedTuple):
    """One patient's record in one skill."""

    training: Sequence[tuple[datetime.date, float]] = ()
    """Each session's date and minutes."""
    scored: Sequence[tuple[datetime.date, float]] = ()
    """Each dated score's date, and the minutes trained by then. In order."""


def _no_history(person: Person, skill: str) -> History:
    return History()


@dataclass(frozen=True)
class Known:
    skills: Mapping[str, KnownSkill] = field(default_factory=dict)
    former_skills: Mapping[str, str] = field(default_factory=dict)
    """Maps each former name of a skill to its current name."""
    history: Callable[[Person, str], History] = _no_history
    has_usual_skills: bool = False
    """Whether a scale implies its usual skill, as Berg does Balance, before that skill exists.

    A robot that is added later then fits the imported scores.
    """
    own_measures: Sequence[Measure] = ()
    """The measures that are on record."""

    def _spelt(self, name: str) -> str | None:
        names = {**self.former_skills, **{skill: skill for skill in self.skills}}
        return next((skill for each, skill in names.items() if name_key(each) == name_key(name)), None)

    def skill_named(self, text: str) -> tuple[str, Scale | None]:
        """Return the skill that a cell means, and the scale that its name gives, as `ARAT` or `Arm (0-66)` does."""
        stem, scale = known_scales.skill_and_scale(text)
        if skill := self._spelt(text):
            return skill, None if self.skills.get(skill, KnownSkill()).scale else scale
        return self._spelt(stem) or self._scored_on(known_scales.named(stem)) or text, scale

    def skill_of_column(self, text: str) -> str:
        """Return the skill that a column's title means.

        A scale's name means the skill that is scored on it. If there is none, the scale's usual name becomes the skill.
        """
        scale = known_scales.named(text)
        return self._spelt(text) or self._scored_on(scale) or (scale.name if scale else text[:200])

    def _scored_on(self, scale: Scale | None) -> str | None:
        if scale is None:
            return None
        same = [name for name, own in self.skills.items() if _is_same(own.scale or usual_scale(name), scale)]
        if not same and self.has_usual_skills and (usual := usual_skill(scale)) and not self._spelt(usual):
            return usual
        return same[0] if len(same) == 1 else None

    def scale_named(self, text: str) -> Scale | None:
        """Return the clinic's own scale of this name, or the task score, or None."""
        scales = (skill.scale for skill in self.skills.values() if skill.scale)
        own = next((scale for scale in scales if scale.name and scale.name.casefold() == text.casefold()), None)
        return own or (known_scales.PERCENT if text.casefold() in ("task", "task score") else None)


def _is_same(own: Scale | None, scale: Scale) -> bool:
    if own is None or own.max != scale.max:
        return False
    return known_scales.named(own.name) == scale or (not own.name and scale.max != 100)
