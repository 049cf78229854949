"""Finds the low balance and gait scores at which the therapist is asked whether someone must be beside the patient."""

import re
from typing import NamedTuple

from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym

LOW_SHARE = 46.5 / 56
"""The lowest Berg cut-off for a risk of falls after a stroke in a review of 21 studies, which ranged up to 50.5.

Matsumoto et al. 2024, doi:10.2340/jrm.v56.40560. Other balance and gait scales borrow it as a share of their top.
"""
_UPRIGHT = re.compile(r"balance|berg|gait|walk|stand|\bleg\b|lower limb", re.IGNORECASE)


class LowScore(NamedTuple):
    patient: str
    skill: str
    question: str


def unanswered(gym: Gym) -> list[LowScore]:
    """The prescribed skills with a low score for which nobody has said yes or no, and no robot has an attendant."""
    found = []
    for skill in gym.skills:
        scoring = Scoring.of(gym, skill)
        is_attended = all(robot.attendants for robot in gym.robots if skill in robot.trained_skills)
        if is_attended or not _UPRIGHT.search(f"{skill} {scoring.scale.name}"):
            continue
        for patient in gym.patients:
            entry = patient.skills.get(skill)
            if entry is None or entry.attendants or entry.trains_alone:
                continue
            score, top = (
                (entry.measured.score, entry.measured.top)
                if entry.measured
                else (scoring.now(entry), scoring.scale.max)
            )
            if score < LOW_SHARE * top:
                low = f"{patient.label}’s {skill} score is low ({scores.shown(score)} of {top:g})."
                found.append(LowScore(patient.id, skill, f"{low} Must someone stay beside them for it?"))
    return found
