"""When a patient would reach their goals, at the weekly doses on record."""

import datetime
import math
from sqlite3 import Connection

import numpy as np

from rehabgym_gui.clinic.document.entries import Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN, Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.scores import shown
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import curves, patients, prescriptions, recorded_limits, stored_goals
from rehabgym_gui.clinic.reports.score_words import day_in_words
from rehabgym_gui.clinic.reports.words import counted
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment, evidence, scale_prior
from solver.fitting import STEP_MINUTES, Fit, Goal, fit

_LONGEST_WEEKS = 104
_CLOSED = "it cannot be trained, since the patient must avoid every robot for it."


def sentences(db: Connection, patient: str, today: datetime.date) -> list[str]:
    """One for each skill that has a dose."""
    if not (doses := prescriptions.weekly_minutes(db, [patient])):
        return []
    known, scales = curves.Curves(db), patients.scales(db)
    standings, closed = known.of(patient), _closed_skills(db, patient)
    lines = []
    for skill, entry in stored_goals.entries(db, patient, known).items():
        if (patient, skill) in doses:
            outlook = (
                _CLOSED if skill in closed else _outlook(entry, standings[skill], scales.get(skill, UNCHOSEN), today)
            )
            lines.append(f"{skill}, at {entry.week_minutes:g} min a week: {outlook}")
    return lines


def _closed_skills(db: Connection, patient: str) -> set[str]:
    avoided, robots = recorded_limits.bare_entry(db, patient).avoid, gyms.robots(db).values()
    return set(gyms.skills(db)) - {
        skill for robot in robots if robot.id not in avoided for skill in robot.trained_skills
    }


def _outlook(entry: SkillEntry, standing: curves.Standing, scale: Scale, today: datetime.date) -> str:
    given = entry.expected or entry
    if not given.goal_hours and not given.pace:
        return "to see when a goal is predicted, type one under “Edit the record”."
    points = Scoring(scale, STEP_MINUTES, standing.onset).goal(given, given.goal_hours or Gym.new().goal_hours)
    level, goal = scale.percent(points), f"the {f'{given.pace.title()} ' if given.pace else ''}goal of {shown(points)}"
    if entry.measured and 100 * entry.measured.score / entry.measured.top >= level - 1e-6:
        return f"{goal} is reached."
    fitted = standing.fit or _from_the_goal_alone(entry, standing, scale, today)
    if not fitted.is_recovering:
        weeks = (max(0, each - standing.minutes) / entry.week_minutes for each in fitted.reaches(level))
        return f"{goal} {_when(*weeks, today=today)}"
    ahead = np.arange(7.0 * _LONGEST_WEEKS + 1)
    minutes, days = standing.minutes_on(ahead, today), ahead + (today - (standing.scored_on or today)).days
    reached = fitted.first_at(level, minutes, days)
    text = f"{goal} {_when(*(day / 7 for day in reached), today=today)}"
    if not math.isfinite(reached.middle):
        return text
    then = int(reached.middle)
    start, trained, both = fitted.curve.level(0), fitted.predicted(minutes)[then], fitted.predicted(minutes, days)[then]
    by_training, by_time = (shown(scale.points(float(rise))) for rise in (trained - start, both - trained))
    return f"{text} Of that rise, about {by_training} points come from training and {by_time} with time."


def _when(low: float, middle: float, high: float, *, today: datetime.date) -> str:
    """Put into words the 5th, 50th and 95th percentiles of the weeks to a goal."""
    if low > _LONGEST_WEEKS:
        return "is not predicted within two years."
    if high <= 1:
        return "is predicted within a week."
    first = max(1, math.floor(low))
    span = (
        f"{counted(first, 'week')} to over two years"
        if high > _LONGEST_WEEKS
        else f"{first} to {math.ceil(high)} weeks"
    )
    if middle > _LONGEST_WEEKS:
        return f"could take from {span}."
    weeks = max(1, round(middle))
    day = day_in_words(today + datetime.timedelta(weeks=weeks), today)
    return f"is predicted in about {counted(weeks, 'week')}, around {day}. It could take from {span}."


def _from_the_goal_alone(entry: SkillEntry, standing: curves.Standing, scale: Scale, today: datetime.date) -> Fit:
    """With no score on record, the curve's start stands in for one."""
    start = Assessment("", "", standing.minutes, scale.points(entry.curve.level(0)), scale.max, today)
    prior, strength = (
        scale_prior(scale.max, clinical=scale.clinical),
        Scoring(scale, STEP_MINUTES, standing.onset).strength(entry),
    )
    return fit(evidence([start], standing.onset), prior.centred_on(Goal(entry.curve, standing.minutes, strength)))
