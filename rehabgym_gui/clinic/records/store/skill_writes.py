"""Writes a gym's scores, goals, weekly doses and prescriptions to a patient's record."""

import math
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import PatientEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.store import curves, gym_scores, prescriptions, skill_names, stored_goals
from rehabgym_gui.clinic.records.store.gym_scores import Score
from solver.fitting import STEP_MINUTES


def store(db: Connection, record: str, gym: Gym, patient: PatientEntry, *, replace: bool = False) -> None:
    """Add the skills and scores that the record lacks, and a typed goal where it has only a filled-in one."""
    before = stored_goals.entries(db, record, curves.Curves(db))
    unknown, in_run = gym_scores.unknown(db, record, gym, patient), gym_scores.from_run(gym, patient)
    scored = {
        score.skill for score in unknown if score not in in_run and gym_scores.add(db, record, score, gym.session)
    }
    for name, entry in _given_curves(gym, patient).items():
        skill = skill_names.as_on_record(db, record, name)
        old = before.get(skill)
        is_first_goal = old is not None and bool(old.pace and entry.goal_hours) and not _same_goal(old, entry)
        if old is None or is_first_goal or (replace and is_new_curve(old, entry, has_new_score=name in scored)):
            stored_goals.keep(db, record, skill, entry)
        is_undecided = prescriptions.of(db, record).get(skill) is None
        if replace or (is_undecided and name in patient.skills):
            prescriptions.prescribe(db, record, skill, trains=name in patient.skills)
        if old is None or replace:
            prescriptions.set_minimum(db, record, skill, entry.min_minutes)
            prescriptions.set_weekly_minutes(db, {(record, skill): entry.week_minutes})
            prescriptions.let_train_alone(db, record, skill, alone=entry.trains_alone)
    for score in (each for each in unknown if each in in_run):  # after the curves, which they then move
        gym_scores.add(db, record, score, gym.session)


def store_edit(db: Connection, before: Gym, after: Gym, patient: PatientEntry) -> None:
    """Write what one edit changed about a linked patient's skills, and nothing else."""
    record, earlier = patient.record, before.patient[patient.id]
    old_entries, on_record = _given_curves(before, earlier), prescriptions.of(db, record)
    scored, restarted = _store_new_scores(db, before, after, patient)
    has_stopped = before.progress is not None and after.progress is None
    for name, new in _given_curves(after, patient).items():
        skill, old = skill_names.as_on_record(db, record, name), old_entries.get(name)
        is_comparable = old and not has_stopped and before.scales.get(name) == after.scales.get(name)
        is_edited = old and is_comparable and is_new_curve(old, new, has_new_score=name in scored)
        is_first = skill not in on_record and new != old
        if is_first or is_edited or name in restarted or (old is None and name not in scored):
            stored_goals.keep(db, record, skill, new)
        if new.trains_alone != bool(old and old.trains_alone):
            prescriptions.let_train_alone(db, record, skill, alone=new.trains_alone)
        if new.week_minutes != (old.week_minutes if old else 0):
            prescriptions.set_weekly_minutes(db, {(record, skill): new.week_minutes})
        if is_first and name in patient.skills:
            prescriptions.prescribe(db, record, skill, trains=True)
    stopped, begun = earlier.skills.keys() - patient.skills.keys(), patient.skills.keys() - earlier.skills.keys()
    for name in (*stopped, *begun):  # in this order, since two spellings may be one skill on record
        prescriptions.prescribe(db, record, skill_names.as_on_record(db, record, name), trains=name in patient.skills)


def _store_new_scores(db: Connection, before: Gym, after: Gym, patient: PatientEntry) -> tuple[set[str], set[str]]:
    """Returns the skills with a new score, and those of them in which it corrects the score that began the curve."""
    had, has = _scores(before, before.patient[patient.id]), _scores(after, patient)
    added = [score for score in has if not any(map(score.is_same, had))]
    gone = [score for score in had if not any(map(score.is_same, has))]
    restarted = set()
    for score in added:
        for wrong in (each for each in gone if (each.skill, each.date) == (score.skill, score.date)):
            if gym_scores.remove(db, patient.record, wrong):
                restarted.add(score.skill)
        gym_scores.add(db, patient.record, score)
    return {score.skill for score in added}, restarted


def _scores(gym: Gym, patient: PatientEntry) -> list[Score]:
    return [*gym_scores.from_setup(patient), *gym_scores.from_run(gym, patient)]


def _given_curves(gym: Gym, patient: PatientEntry) -> dict[str, SkillEntry]:
    """The entries in the records' steps, without the bend that a score in the run has given them."""
    scored = {score.skill for score in gym_scores.from_run(gym, patient)}
    entries = setup_edits.rescaled(patient, STEP_MINUTES / gym.step_minutes).all_skills
    return {
        name: entry.expected.changed(**entry.model_dump(include={"min_minutes", "week_minutes", "trains_alone"}))
        if entry.expected and name in scored
        else entry
        for name, entry in entries.items()
    }


def is_new_curve(old: SkillEntry, new: SkillEntry, *, has_new_score: bool) -> bool:
    """Whether the therapist gave another goal, pace or curve. A new score alone moves the curve through the fit."""
    if has_new_score:
        is_new_goal = new.goal_hours is not None and not _same_goal(old.expected or old, new)
        return is_new_goal or new.pace not in (None, old.pace)
    same_shape = all(math.isclose(old.curve.level(steps), new.curve.level(steps)) for steps in (0, 6, 12))
    return not same_shape or (old.pace, old.goal_hours) != (new.pace, new.goal_hours)


def _same_goal(old: SkillEntry, new: SkillEntry) -> bool:
    if old.goal_hours is None or new.goal_hours is None:
        return False
    old_goal = old.curve.level(old.goal_hours * 60 / STEP_MINUTES) + (old.recovery or 0)
    new_goal = new.curve.level(new.goal_hours * 60 / STEP_MINUTES) + (new.recovery or 0)
    return math.isclose(old_goal, new_goal, rel_tol=1e-6)
