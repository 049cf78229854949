"""Finds the low balance and gait scores at which the therapist is asked whether someone must be beside the patient."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rehabgym_gui.clinic.document import scores, visits
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import words
from solver import Block

LOW_SHARE = 46.5 / 56
"""The lowest Berg cut-off for a risk of falls after a stroke in a review of 21 studies, which ranged up to 50.5.

Matsumoto et al. 2024, doi:10.2340/jrm.v56.40560. Other balance and gait scales borrow it as a share of their top.
"""
_MOST_NAMED = 4
_UPRIGHT = re.compile(r"balance|berg|gait|walk|stand|\bleg\b|lower limb", re.IGNORECASE)


class LowScore(NamedTuple):
    patient: str
    skill: str
    points: str
    """Such as `20 of 56`."""


def unanswered(gym: Gym) -> list[LowScore]:
    """The prescribed skills with a low score for which nobody has said yes or no, and no robot has an attendant."""
    found = []
    for skill in gym.skills:
        scoring = Scoring.of(gym, skill)
        robots = [robot for robot in gym.robots if skill in robot.trained_skills]
        is_attended = all(robot.attendants for robot in robots)
        if is_attended or not _UPRIGHT.search(f"{skill} {scoring.scale.name}"):
            continue
        for patient in gym.patients:
            entry = patient.skills.get(skill)
            avoids_them_all = all(robot.id in patient.avoid for robot in robots)
            if entry is None or entry.attendants or entry.trains_alone or avoids_them_all:
                continue
            score, top = (
                (entry.measured.score, entry.measured.top)
                if entry.measured
                else (scoring.now(entry), scoring.scale.max)
            )
            if score < LOW_SHARE * top:
                found.append(LowScore(patient.id, skill, f"{scores.shown(score)} of {top:g}"))
    return found


def most_pressing(gym: Gym) -> list[LowScore]:
    """The unanswered ones, beginning with whoever trains that skill soonest. A visit that is over asks nothing."""
    ahead = [block for block in (gym.current_plan.blocks if gym.current_plan else ()) if block.end >= gym.problem.now]

    def starts(low: LowScore) -> int:
        own = (block.start for block in ahead if (block.patient, gym.skill_of(block)) == low[:2])
        return min(own, default=gym.steps)

    now = gym.problem.now * gym.step_minutes
    return sorted(
        (low for low in unanswered(gym) if visits.booked(gym, gym.patient[low.patient])[1] >= now), key=starts
    )


def by_patient(low: list[LowScore]) -> dict[str, list[LowScore]]:
    """One answer covers all of a patient's low scores, or a Yes might move them to where they are still alone."""
    found: dict[str, list[LowScore]] = {}
    for each in low:
        found.setdefault(each.patient, []).append(each)
    return found


def question(gym: Gym, low: dict[str, list[LowScore]]) -> str:
    names = words.at_most([gym.patient[patient].label for patient in low], _MOST_NAMED)
    if names[1:]:
        return f"{words.listing(names)} have scores that can mean a risk of falls. Must someone stay beside them?"
    (own,) = low.values()
    scored = words.listing([f"{each.skill} score ({each.points})" for each in own])
    return f"{names[0]}’s {scored} can mean a risk of falls. Must someone stay beside them?"


def needs_someone_beside(gym: Gym, block: Block) -> bool:
    """Whether the patient does, whatever the robot itself needs."""
    entry = gym.patient[block.patient].all_skills.get(gym.skill_of(block))
    return bool(entry and entry.attendants)


def attended(gym: Gym, blocks: Iterable[Block]) -> str:
    """Such as `Someone stays beside Ana for Balance.`, or nothing."""
    skills: dict[str, list[str]] = {}
    for block in blocks:
        if needs_someone_beside(gym, block):
            skills.setdefault(gym.patient[block.patient].label, []).append(gym.skill_of(block))
    if len(skills) > _MOST_NAMED:
        return f"Someone stays beside {len(skills)} patients for some of their training."
    beside = [f"{name} for {words.listing(list(dict.fromkeys(own)))}" for name, own in skills.items()]
    return f"Someone stays beside {'; '.join(beside)}." if beside else ""
