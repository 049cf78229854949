"""A patient's safety limits as one table, so that two copies of them can be compared and joined."""

from collections.abc import Mapping
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import PatientEntry

AVOID, PRECAUTION, BREAK = "avoid", "precaution", "break"
SKILL_MAX, SKILL_ATTENDANTS = "skill_max", "skill_attendants"
_CEILINGS = ("max_minutes", "max_blocks", "max_block_minutes", "tires_after_minutes")
"""The lower, the stricter. None is no limit."""
_NEEDS = ("helpers", "extra_minutes")
"""The higher, the stricter. 0 is no limit."""
FIELDS = (*_CEILINGS, *_NEEDS, "break_minutes")
"""The fields of a `PatientEntry` that hold a limit as one number."""
ABOUT_A_SKILL = (SKILL_MAX, SKILL_ATTENDANTS)
_HIGHER_IS_STRICTER = (*_NEEDS, SKILL_ATTENDANTS, BREAK)
NO_BREAK = 2e9
"""A longest block without a break ends the training, as an endless break would. So a break loosens that limit."""


class Key(NamedTuple):
    """Which limit: a field's name, or a kind with the robot, skill or words that it is about."""

    kind: str
    about: str = ""


Limits = Mapping[Key, float]
"""Only those that are set. A robot to avoid and a precaution have the value 1."""


def of(patient: PatientEntry) -> dict[Key, float]:
    found = {Key(AVOID, robot): 1.0 for robot in patient.avoid}
    found |= {Key(field): value for field in _CEILINGS if (value := getattr(patient, field)) is not None}
    found |= {Key(field): value for field in _NEEDS if (value := getattr(patient, field))}
    if patient.max_block_minutes is not None:
        found[Key(BREAK)] = patient.break_minutes or NO_BREAK
    for skill, entry in patient.all_skills.items():
        if entry.attendants:
            found[Key(SKILL_ATTENDANTS, skill)] = entry.attendants
        if entry.max_minutes is not None:
            found[Key(SKILL_MAX, skill)] = entry.max_minutes
    phrases = (phrase.strip() for phrase in patient.precautions.replace("\n", ";").split(";"))
    return found | {Key(PRECAUTION, phrase): 1.0 for phrase in phrases if phrase}


def applied(patient: PatientEntry, limits: Limits) -> PatientEntry:
    """The patient with exactly these limits. One on a skill without a score has no place, and needs none."""
    if limits == of(patient):
        return patient
    skills = {
        name: entry.changed(
            max_minutes=limits.get(Key(SKILL_MAX, name)), attendants=limits.get(Key(SKILL_ATTENDANTS, name), 0)
        )
        for name, entry in patient.all_skills.items()
    }
    rest = limits.get(Key(BREAK), NO_BREAK) if Key("max_block_minutes") in limits else patient.break_minutes
    return patient.with_entries(skills).changed(
        avoid=tuple(key.about for key in limits if key.kind == AVOID),
        precautions="; ".join(key.about for key in limits if key.kind == PRECAUTION),
        break_minutes=None if rest == NO_BREAK else rest,
        today_only=tuple(key for key in patient.today_only if Key(*key) in limits),
        **{field: limits.get(Key(field)) for field in _CEILINGS},
        **{field: limits.get(Key(field), 0) for field in _NEEDS},
    )


def with_value(limits: Limits, key: Key, value: float | None) -> dict[Key, float]:
    """With None, the limit is gone."""
    if value is None:
        return {other: kept for other, kept in limits.items() if other != key}
    return {**limits, key: value}


def is_stricter(key: Key, value: float | None, than: float | None) -> bool:
    """None stands for no limit."""
    if value is None or than is None:
        return value is not None
    return value > than if key.kind in _HIGHER_IS_STRICTER else value < than


def beyond(limits: Limits, others: Limits) -> dict[Key, float]:
    """Those of `limits` that are stricter than in `others`."""
    return {key: value for key, value in limits.items() if is_stricter(key, value, others.get(key))}


def strictest(first: Limits, second: Limits) -> dict[Key, float]:
    return {**first, **beyond(second, first)}


def lasting(patient: PatientEntry) -> dict[Key, float]:
    """The limits that belong in the patient's record."""
    return {key: value for key, value in of(patient).items() if key not in patient.today_only}


def with_skills_renamed(limits: Limits, names: Mapping[str, str]) -> dict[Key, float]:
    return {renamed(key, names): value for key, value in limits.items()}


def renamed(key: Key, skill_names: Mapping[str, str]) -> Key:
    return Key(key.kind, skill_names.get(key.about, key.about)) if key.kind in ABOUT_A_SKILL else key
