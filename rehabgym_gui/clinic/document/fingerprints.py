"""Digests that tie a plan to the input that it was made for."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from rehabgym_gui.clinic.document.entries import Entry
from solver import Block

_WHO = {
    "name",
    "record",
    "tag",
    "identifier",
    "side",
    "onset",
    "precautions",
    "today_only",
    "liftings_seen",
    "other_skills",
    "first_time",
    "robot_settings",
}
_ABOUT_A_CURVE = {"pace", "goal_hours", "recovery", "measured", "expected", "trains_alone"}
_NO_BEARING_ON_A_PLAN: dict[str, Any] = {
    **dict.fromkeys(("start", "scales", "note", "plan", "by_hand", "session", "date", "group", "done"), True),
    **dict.fromkeys(("calm_threshold", "calm_percent", "goal_hours", "everyone_is_half", "for_today"), True),
    "progress": {
        "minutes",
        "since",
        "began",
        "planned",
        "planned_start",
        "staff_at_start",
        "scores",
        "recorded",
        "notes",
    },
    "choices": True,
    "bookings": {"__all__": {"by"}},
    "robots": {"__all__": {"name", "record", "tag"}},
    "patients": {"__all__": {**dict.fromkeys(_WHO, True), "skills": {"__all__": _ABOUT_A_CURVE}}},
}


def of_input(gym: Entry) -> str:
    """Keys at their default are left out, so that a new key keeps the fingerprints in older files."""
    return _digest(gym.model_dump(mode="json", exclude=_NO_BEARING_ON_A_PLAN, exclude_defaults=True))


def of_plan(question: str, blocks: Iterable[Block]) -> str:
    return _digest([question, sorted((b.patient, b.robot, b.start, b.steps, *filter(None, [b.skill])) for b in blocks)])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]
