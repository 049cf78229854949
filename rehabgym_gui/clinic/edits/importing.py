"""Taking a table into a gym."""

import datetime
from collections.abc import Mapping

from rehabgym_gui.clinic.basics.identity import Candidate
from rehabgym_gui.clinic.document.entries import Measured, PatientEntry, Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.tables.columns.known_scales import PERCENT
from rehabgym_gui.clinic.tables.matching.outlook import Outlook, Replacement, entry_in_words
from rehabgym_gui.clinic.tables.meaning import kinds
from rehabgym_gui.clinic.tables.meaning.known import KnownSkill
from rehabgym_gui.clinic.tables.meaning.lines import Line
from rehabgym_gui.clinic.tables.meaning.people import Person


def known_skills(gym: Gym) -> dict[str, KnownSkill]:
    known = {}
    for skill in dict.fromkeys(
        [*gym.skills, *gym.scales, *(name for each in gym.patients for name in each.all_skills)]
    ):
        scoring = Scoring.of(gym, skill)
        given = [scoring.given(each.all_skills[skill])[1] for each in gym.patients if skill in each.all_skills]
        known[skill] = KnownSkill(gym.scales.get(skill), max(given, default=None))
    return known


def candidates(gym: Gym) -> list[Candidate]:
    return [Candidate(each.id, each.plain_name, each.identifier, each.label) for each in gym.patients]


def with_scales(gym: Gym, scales: Mapping[str, Scale | None]) -> Gym:
    """The reading has seen to it that a scale is new only where that changes nobody's score."""
    for skill, scale in scales.items():
        if scale and scale != gym.scales.get(skill, PERCENT):
            gym = setup_edits.set_scale(gym, skill, scale)
    return gym


def with_lines(gym: Gym, lines: list[Line], ids: Mapping[Person, str], today: datetime.date) -> tuple[Gym, Outlook]:
    """`ids` says which of the gym's patients each person is. A skill that no robot trains gets one."""
    outlook = Outlook()
    for person, onset in {line.person: line.onset for line in lines if line.onset}.items():
        outlook.change_onset(person, gym.patient[ids[person]].onset, onset)
        gym = setup_edits.set_onset(gym, ids[person], onset)
    skills = {patient.id: patient.all_skills for patient in gym.patients}
    for line in lines:
        own, scoring = skills[ids[line.person]], Scoring.of(gym, line.skill, gym.patient[ids[line.person]])
        old = own.get(line.skill)
        if reason := _reason_to_skip(line, old):
            outlook.skip(line, reason)
            continue
        entry = kinds.entry_of(line, old, scoring, gym.goal_hours)
        own[line.skill] = scoring.divided(entry.changed(measured=_measured(line, old, today)))
        outlook.taken.append(line)
        if old and old.curve != entry.curve:
            outlook.replaced.append(Replacement(line, entry_in_words(old, scoring)))
    gym = gym.changed(patients=tuple(_with_skills(patient, skills[patient.id]) for patient in gym.patients))
    for skill in dict.fromkeys(line.skill for line in outlook.taken if line.skill not in gym.skills):
        gym = setup_edits.add_robot(gym)
        gym = setup_edits.change_robot(gym, gym.robots[-1].id, name=skill, skill=skill)
        outlook.remarks.append(f"A robot is added for {skill}.")
    return gym, outlook


def _with_skills(patient: PatientEntry, entries: dict[str, SkillEntry]) -> PatientEntry:
    """A table prescribes its new skills, but never for someone on record."""
    prescribed = patient.skills.keys() if patient.is_linked else entries.keys() - patient.other_skills.keys()
    return patient.changed(skills=entries, other_skills={}).with_prescription(prescribed)


def _reason_to_skip(line: Line, old: SkillEntry | None) -> str:
    if old is None:
        return "a goal needs a score now, and there is none." if line.score is None and not line.curve else ""
    last = old.measured.date if old.measured else None
    return f"there is a later score, of {last}." if last and line.date and line.date < last else ""


def _measured(line: Line, old: SkillEntry | None, today: datetime.date) -> Measured | None:
    """A table's score counts as if it were typed. One that was typed goes with the curve that it began."""
    if line.score is not None:
        return Measured(score=line.score, top=line.top, date=line.date or today, typed=True)
    measured = old.measured if old else None
    return None if measured and measured.typed and line.curve else measured
