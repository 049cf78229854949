"""What the records know about a curve beyond its shape: the pace that filled it in, or the goal that was typed."""

import json
from sqlite3 import Connection
from typing import NamedTuple

import numpy as np

from rehabgym_gui.clinic.document import recovery
from rehabgym_gui.clinic.document.entries import MIN_GOAL_HOURS, Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN, Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store import curves, patients
from solver.fitting import STEP_MINUTES


class _Marks(NamedTuple):
    week_minutes: float
    trains_alone: bool
    pace: str | None
    hours_to_goal: float | None


def entries(db: Connection, patient: str, known: curves.Curves) -> dict[str, SkillEntry]:
    """The patient's curves today. A typed goal stays the same score, and comes nearer by the hours trained."""
    query = """SELECT skill, week_minutes, trains_alone, pace, goal_hours - (SELECT total(minutes) / 60 FROM training t
                   WHERE t.patient = s.patient AND t.skill = s.skill AND t.session > s.since)
               FROM skills s WHERE patient = ?"""
    marks = {skill: _Marks(*rest) for skill, *rest in db.execute(query, (patient,))}
    measured, found = patients.last_measured(db, patient), {}
    for skill, standing in known.of(patient).items():
        if (entry := standing.entry) is None:
            continue
        week_minutes, trains_alone, pace, hours_left = marks[skill]
        goal_hours = hours_left if hours_left is not None and hours_left >= MIN_GOAL_HOURS else None
        by_time = standing.goal_by_time if goal_hours else None
        if standing.own:
            entry = entry.changed(pace=pace, goal_hours=goal_hours, recovery=by_time)
        else:
            entry = entry.changed(recovery=_fitted_recovery(standing))
            if standing.given and goal_hours:
                entry = entry.changed(
                    expected=SkillEntry.of(standing.given).changed(goal_hours=goal_hours, recovery=by_time)
                )
        found[skill] = entry.changed(
            week_minutes=week_minutes, trains_alone=bool(trains_alone), measured=measured.get(skill)
        )
    return found


def _fitted_recovery(standing: curves.Standing) -> float | None:
    """The percent that the fit expects time to add while the usual hours to a goal are trained."""
    if not standing.fit or not standing.fit.is_recovering:
        return None
    hours = Gym.new().goal_hours
    then, days = np.array(standing.minutes + hours * 60), recovery.days_for(hours, standing.week_minutes)
    return float(standing.fit.predicted(then, days) - standing.fit.predicted(then))


def keep(db: Connection, patient: str, skill: str, entry: SkillEntry) -> None:
    """The curve from today on. It must be for the records' step length."""
    curves.set_own(db, patient, skill, Scoring(UNCHOSEN, STEP_MINUTES).undivided(entry).curve)
    query = "UPDATE skills SET pace = ?, goal_hours = ? WHERE patient = ? AND skill = ?"
    db.execute(query, (entry.pace, entry.goal_hours, patient, skill))


def carry_to_scale(db: Connection, skill: str, scale: Scale) -> None:
    """Before a skill gets another scale: scores that were typed in points keep their points, as they do in a gym."""
    query = """SELECT patient, curve, pace, goal_hours FROM skills
               WHERE skill = ? AND curve IS NOT NULL AND coalesce(pace, goal_hours) IS NOT NULL"""
    typed = {
        patient: SkillEntry(**json.loads(curve), pace=pace, goal_hours=hours)
        for patient, curve, pace, hours in db.execute(query, (skill,))
    }
    if skill not in patients.scales(db):
        _carry_scores(db, skill, scale)
    scoring = Scoring(patients.scales(db).get(skill, UNCHOSEN), STEP_MINUTES)
    for patient, entry in zip(typed, scoring.carried_to(scale, list(typed.values())), strict=True):
        curve = json.dumps(vars(entry.curve))
        db.execute("UPDATE skills SET curve = ? WHERE patient = ? AND skill = ?", (curve, patient, skill))


def _carry_scores(db: Connection, skill: str, scale: Scale) -> None:
    """Scores that were typed before the skill had any scale were in the points of this one, if they fit it."""
    (highest,) = db.execute("SELECT max(score) FROM assessments WHERE skill = ?", (skill,)).fetchone()
    if highest is not None and highest <= scale.max:
        db.execute("UPDATE assessments SET scale_max = ? WHERE skill = ?", (scale.max, skill))
