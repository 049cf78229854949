"""Decides whether a score is in a skill, or is the value of a measure that plans do not use."""

import re
from dataclasses import replace

from rehabgym_gui.clinic.document import measures
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.tables.columns.headers import Heading
from rehabgym_gui.clinic.tables.columns.hints import Hints
from rehabgym_gui.clinic.tables.columns.known_scales import without_range
from rehabgym_gui.clinic.tables.files.cells import name_key
from rehabgym_gui.clinic.tables.meaning import scaling
from rehabgym_gui.clinic.tables.meaning.known import Known, KnownSkill


def measure_of(
    skill: str, scale: str, unit: str, heading: Heading, is_out_of: bool, *, known: Known, hints: Hints
) -> Measure | None:
    """Return the measure that a row's cells and its column's heading name, or None for a skill.

    The user's answer comes first. Otherwise a top score makes a count or a speed a skill.
    """
    name, named_scale = known.skill_named(skill)
    unit = heading.unit or measures.unit_named(unit) or measures.unit_named(scale)
    measure = _named(known, skill, scale, heading.skill, unit=unit)
    if (answer := hints.answer("scale", name)) in scaling.MEASURES:
        return replace(measure or Measure(name), better="lower" if answer == scaling.LOWER else "higher")
    if measure is None:
        return None
    top = heading.scale or named_scale or without_range(f"/{scale}" if re.fullmatch(r"[\d.,]+", scale) else scale)[1]
    if measure.top and top and top.max > 2 * measure.top:  # as "MAS" out of 48 is the Motor Assessment Scale
        return None
    has_top = top or is_out_of or hints.scale.get(name.casefold())
    if measure.may_be_a_scale and (has_top or known.skills.get(name, KnownSkill()) != KnownSkill()):
        return None
    return replace(measure, top=top.max) if top and not measure.unit else measure


def _named(known: Known, skill: str, *others: str, unit: str) -> Measure | None:
    """Return the measure that the skill names, or else one of the other texts. One that is on record comes first."""
    texts = [without_range(text)[0] for text in (skill, *others) if text]
    found = next(filter(None, (measures.common(text, unit) for text in texts)), None)
    found = found or measures.named(without_range(skill)[0], unit)
    own = (each for each in known.own_measures if name_key(each.label) == name_key(found.label if found else skill))
    return next(own, found)
