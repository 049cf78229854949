"""When a patient would reach their goals, at the weekly doses on record."""

import math
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import Scale, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.scores import shown
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import curves, patients, prescriptions, recorded_limits, stored_goals
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment, evidence, scale_prior
from solver.fitting import STEP_MINUTES, Fit, Goal, fit

_LONGEST_WEEKS = 104
_CLOSED = "it cannot be trained, since the patient must avoid every robot for it."


def sentences(db: Connection, patient: str) -> list[str]:
    """One for each skill that has a dose."""
    if not (doses := prescriptions.weekly_minutes(db, [patient])):
        return []
    known, scales = curves.Curves(db), patients.scales(db)
    standings, closed = known.of(patient), _closed_skills(db, patient)
    lines = []
    for skill, entry in stored_goals.entries(db, patient, known).items():
        if (patient, skill) in doses:
            outlook = _CLOSED if skill in closed else _outlook(entry, standings[skill], scales.get(skill, UNCHOSEN))
            lines.append(f"{skill}, at {entry.week_minutes:g} min a week: {outlook}")
    return lines


def _closed_skills(db: Connection, patient: str) -> set[str]:
    avoided, robots = recorded_limits.bare_entry(db, patient).avoid, gyms.robots(db).values()
    return set(gyms.skills(db)) - {
        skill for robot in robots if robot.id not in avoided for skill in robot.trained_skills
    }


def _outlook(entry: SkillEntry, standing: curves.Standing, scale: Scale) -> str:
    given = entry.expected or entry
    if not given.goal_hours and not given.pace:
        return "to see when a goal is predicted, type one under “Edit the record”."
    level = given.curve.level((given.goal_hours or Gym.new().goal_hours) * 60 / STEP_MINUTES)
    goal = f"the {'goal' if given.goal_hours else 'filled-in goal'} of {shown(scale.points(level))}"
    if entry.measured and 100 * entry.measured.score / entry.measured.top >= level - 1e-6:
        return f"{goal} is reached."
    minutes = (standing.fit or _from_the_goal_alone(entry, standing, scale)).reaches(level)
    low, middle, high = (max(0, each - standing.minutes) / entry.week_minutes for each in minutes)
    if low > _LONGEST_WEEKS:
        return f"{goal} is not predicted within two years."
    if high <= 1:
        return f"{goal} is predicted within a week."
    first = max(1, math.floor(low))
    span = f"{first} weeks to over two years" if high > _LONGEST_WEEKS else f"{first} to {math.ceil(high)} weeks"
    evens = f", with even odds by week {max(1, round(middle))}" if middle <= _LONGEST_WEEKS else ""
    return f"{goal} is predicted in {span}{evens}."


def _from_the_goal_alone(entry: SkillEntry, standing: curves.Standing, scale: Scale) -> Fit:
    """With no score on record, the curve's start stands in for one."""
    start = Assessment("", "", standing.minutes, scale.points(entry.curve.level(0)), scale.max, None)
    prior = scale_prior(scale.max, clinical=scale.clinical)
    return fit(evidence([start]), prior.centred_on(Goal(entry.curve, standing.minutes)))
