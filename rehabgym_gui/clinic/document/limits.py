"""A patient's safety limits as one table, so that two copies of them can be compared and joined."""

from collections.abc import Mapping
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import PatientEntry

AVOID, SKILL_MAX, PRECAUTION = "avoid", "skill_max", "precaution"
_CEILINGS = ("max_minutes", "max_blocks", "max_block_minutes", "tires_after_minutes")
"""The lower, the stricter. None is no limit."""
_NEEDS = ("helpers", "extra_minutes")
"""The higher, the stricter. 0 is no limit."""
FIELDS = (*_CEILINGS, *_NEEDS)
"""The limits that are one number of a `PatientEntry`. A field named here is held to the records like the rest."""


class Key(NamedTuple):
    """Which limit: one of `FIELDS`, or a kind with the robot, skill or words that it is about."""

    kind: str
    about: str = ""


Limits = Mapping[Key, float]
"""Only those that are set. A robot to avoid and a precaution have the value 1."""


def of(patient: PatientEntry) -> dict[Key, float]:
    found = {Key(AVOID, robot): 1.0 for robot in patient.avoid}
    found |= {Key(field): value for field in _CEILINGS if (value := getattr(patient, field)) is not None}
    found |= {Key(field): value for field in _NEEDS if (value := getattr(patient, field))}
    for skill, entry in patient.skills.items():
        if entry.max_minutes is not None:
            found[Key(SKILL_MAX, skill)] = entry.max_minutes
    phrases = (phrase.strip() for phrase in patient.precautions.replace("\n", ";").split(";"))
    return found | {Key(PRECAUTION, phrase): 1.0 for phrase in phrases if phrase}


def applied(patient: PatientEntry, limits: Limits) -> PatientEntry:
    """The patient with exactly these limits. One on a skill that they do not train has no place, and needs none."""
    if limits == of(patient):
        return patient
    skills = {
        name: entry.changed(max_minutes=limits.get(Key(SKILL_MAX, name))) for name, entry in patient.skills.items()
    }
    return patient.changed(
        avoid=tuple(key.about for key in limits if key.kind == AVOID),
        precautions="; ".join(key.about for key in limits if key.kind == PRECAUTION),
        skills=skills,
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
    return value > than if key.kind in _NEEDS else value < than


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
    return Key(SKILL_MAX, skill_names.get(key.about, key.about)) if key.kind == SKILL_MAX else key
