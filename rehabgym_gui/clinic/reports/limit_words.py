"""Safety limits in a therapist's words, and the ones that an outdated plan breaks."""

from collections.abc import Mapping

from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key, Limits
from rehabgym_gui.clinic.reports import clashes, words
from solver import check

SIDES = {"": "Not given", "left": "Left", "right": "Right", "both": "Both"}
_PHRASES = {
    limits.AVOID: "must avoid {about}",
    limits.SKILL_MAX: "at most {value:g} minutes of {about}",
    limits.PRECAUTION: "“{about}”",
    limits.BREAK: "a break of {value:g} minutes before going on",
    "max_minutes": "at most {value:g} minutes",
    "max_blocks": "at most {value:g} of the robots",
    "max_block_minutes": "at most {value:g} minutes at a time",
    "tires_after_minutes": "tires after {value:g} minutes",
    "helpers": "{value:g} to help in and out",
    "extra_minutes": "{value:g} extra minutes to get in and out",
}
_SAFETY_RULES = ("avoid", "skill_max", "patient_max", "max_blocks", "patient_block_max", "listed", "attendants")
_HANDLING = ("helpers", "extra_minutes", limits.SKILL_ATTENDANTS)
_MOST_NAMED = 3


def phrase(key: Key, value: float, robot_names: Mapping[str, str]) -> str:
    if value == limits.NO_BREAK:
        return "no going on after a break"
    if key.kind == limits.SKILL_ATTENDANTS:
        return f"{words.people(int(value))} beside them for {key.about}"
    about = robot_names.get(key.about, "a robot") if key.kind == limits.AVOID else key.about
    return _PHRASES[key.kind].format(about=about, value=value)


def listed(chosen: Limits, robot_names: Mapping[str, str]) -> str:
    """A longest block is taken to have no break, so that goes unsaid beside it."""
    implied = (Key(limits.BREAK), limits.NO_BREAK) if Key("max_block_minutes") in chosen else None
    return ", ".join(phrase(key, value, robot_names) for key, value in chosen.items() if (key, value) != implied)


def in_gym(gym: Gym, chosen: Limits) -> str:
    return listed(chosen, {robot.id: robot.label for robot in gym.robots})


def breaches(gym: Gym) -> str:
    """Why the gym's outdated plan must not be followed, or nothing if it keeps every patient's limits."""
    if gym.plan is None or gym.plan.gym is None:
        return ""
    if clash := clashes.clash(gym):
        return f"Do not use this plan. {clash}."
    planned_for = gym.plan.gym
    if planned_for.step_minutes != gym.step_minutes:
        return ""  # its blocks cannot be read in today's steps
    blocks = [block for block in gym.plan.blocks if block.patient in gym.patient and block.robot in gym.robot]
    rules = [broken.rule for broken in check(gym.problem, blocks)]
    reasons = [words.rule(gym, rule) for rule in rules if rule.kind in _SAFETY_RULES]
    if rules:
        reasons += _more_handling(gym, planned_for)
    if not reasons:
        return ""
    return "Do not use this plan. " + " ".join(f"{reason}." for reason in list(dict.fromkeys(reasons))[:_MOST_NAMED])


def _more_handling(gym: Gym, planned_for: Gym) -> list[str]:
    """More helpers or extra minutes show in the checker only as a clash of staff or of times."""
    reasons = []
    for patient in gym.patients:
        if earlier := planned_for.patient.get(patient.id):
            newer = limits.beyond(limits.of(patient), limits.of(earlier))
            if needs := {key: value for key, value in newer.items() if key.kind in _HANDLING}:
                reasons.append(f"{patient.label} needs {in_gym(gym, needs)}")
    return reasons
