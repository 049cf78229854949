"""Turns a table into a gym or into assessments for the commands, and defines the blank tables to fill in."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.entries import Measured, PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN, Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.tables.columns.known_scales import PERCENT
from rehabgym_gui.clinic.tables.columns.rows import place
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.meaning import people, reading
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.lines import Line
from rehabgym_gui.clinic.tables.meaning.reading import Reading

STEP_MINUTES, STEPS = 5, 12
TEMPLATES: dict[str, list[tuple[str, ...]]] = {
    "curves": [("patient", "skill", "score now", "score after one hour", "scale max")],
    "assessments": [("patient", "skill", "date", "minutes", "score", "scale max")],
}


def read_for_fit(table: Table, known: Known) -> Reading:
    table.prefer_history()
    if table.has_goals:
        raise InputError(f"{table.path}: holds goals or curves, and not measured scores with their “minutes”.")
    return _read_with_any_date_order(table, lambda each: reading.for_fit(each, known))


def read_for_import(table: Table) -> Reading:
    return _read_with_any_date_order(table, lambda each: reading.for_gym(each, Known()))


def _read_with_any_date_order(table: Table, read: Callable[[Table], Reading]) -> Reading:
    """The commands keep few dates, so the order of day and month is asked for only where it changes the result."""
    try:
        return read(table)
    except AmbiguityError as question:
        if question.option != "dates":
            raise
        readings = _in_each_order(table, read, question.choices)
        if len({tuple(map(_what_counts, each.lines)) for each in readings}) > 1:
            raise
        return readings[0]


def _what_counts(line: Line) -> tuple[object, ...]:
    return line.score, line.minutes, line.onset, line.onset and line.date


def _in_each_order(table: Table, read: Callable[[Table], Reading], orders: Iterable[str]) -> list[Reading]:
    readings, questions = [], []
    for order in orders:
        trial = copy(table)
        trial.hints = replace(table.hints, dates=order)
        try:
            readings.append(read(trial))
        except AmbiguityError as question:
            questions.append(question)
    if not readings:
        raise questions[0]
    return readings


def assessments(found: Reading) -> list[Assessment]:
    """Return the measured scores. Each names its patient, and a namesake has their id after the name."""
    labels = people.labels(found.people)
    return [
        Assessment(labels[line.person], line.skill, line.minutes or 0, line.score, line.top, line.date)
        for line in found.lines
        if line.score is not None
    ]


def gym_of(found: Reading) -> Gym:
    """Return a gym with one robot for each skill, and 12 steps of 5 minutes."""
    scales = {skill: scale for skill, scale in found.scales.items() if scale and scale != PERCENT}
    gym = Gym(step_minutes=STEP_MINUTES, steps=STEPS, scales=scales, robots=(), patients=())
    skills: dict[people.Person, dict[str, SkillEntry]] = {person: {} for person in found.people}
    for line in found.lines:
        scoring = Scoring(line.scale or UNCHOSEN, STEP_MINUTES, line.onset)
        entry = entry_of(line, None, scoring, gym.goal_hours)
        if line.onset and line.score is not None:  # recovery is counted from the score's day
            entry = entry.changed(measured=Measured(score=line.score, top=line.top, date=line.date, typed=True))
        skills[line.person][line.skill] = scoring.divided(entry)
    labels = people.labels(found.people)
    return gym.changed(
        robots=tuple(RobotEntry(id=skill, name=skill, skill=skill) for skill in found.scales),
        patients=tuple(
            PatientEntry.checked(
                id=labels[who], name=who.name, identifier=who.identifier, onset=found.onsets.get(who), skills=own
            )
            for who, own in skills.items()
        ),
    )


def entry_of(line: Line, old: SkillEntry | None, scoring: Scoring, usual_hours: float) -> SkillEntry:
    """Return the patient's curve after the line is applied. It keeps the doses of the `old` entry."""
    if line.curve:
        curve = line.curve.rescaled(scoring.step_minutes / STEP_MINUTES)
        return SkillEntry.of(curve, old).changed(pace=None, goal_hours=None, expected=None, recovery=None)
    with at(place(line.row, line.goal_title or line.title)):
        if line.goal is None:
            return scoring.with_score(old, line.score or 0)
        hours = line.goal_hours or usual_hours
        if line.score is not None:
            curve = scores.from_scores(line.score, line.goal, scoring.scale, scoring.step_minutes, 100, hours * 60)
            return SkillEntry.of(curve, old).changed(pace=None, goal_hours=hours, expected=None, recovery=None)
        if old is None:
            raise InputError("a goal needs a score now, and there is none.")
        return scoring.with_goal(old, line.goal, hours)
