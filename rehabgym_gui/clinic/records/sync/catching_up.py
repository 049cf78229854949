"""Brings a prepared session up to where its patients now stand.

Three gyms are compared: the session, its `basis` (the records when it was last opened) and the records now. What
has changed in the records is taken over, and whatever else was set for this one session stays.
"""

import datetime
import math
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, verdicts, weekly_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import curves, patients, skill_names, stored_goals
from solver import check

_DOSES = ("min_minutes", "week_minutes")
"""A maximum is a safety limit, which only the gate may move."""


def on_record(db: Connection, gym: Gym) -> Gym:
    """The gym's patients and robots as the records have them now, under the gym's ids."""
    stock, current, known = gyms.robots(db), patients.search(db), curves.Curves(db)
    robots = tuple(stock[robot.record].changed(id=robot.id) for robot in gym.robots if robot.record in stock)
    empty = Gym.checked(step_minutes=gym.step_minutes, steps=1, robots=robots, patients=(), scales=patients.scales(db))
    members = (patient for patient in gym.patients if patient.record in current)
    return empty.changed(
        patients=tuple(gyms.patient_entry(db, each.record, empty, known).changed(id=each.id) for each in members)
    )


def caught_up(db: Connection, gym: Gym, basis: Gym | None) -> tuple[Gym, Gym]:
    """The session without those discharged since, and with today's curves, and its new basis."""
    gym = _with_present_names(db, gym)
    now, then = on_record(db, gym), _with_present_names(db, basis or gym)
    discharged = patients.search(db, archived=True).keys() & {each.record for each in then.patients}
    new = setup_edits.remove(gym, patients=[each.id for each in gym.patients if each.record in discharged])
    new = new.changed(robots=tuple(_robot(robot, then, now) for robot in new.robots))
    for skill, scale in now.scales.items():
        if scale != then.scales.get(skill) and scale != new.scales.get(skill):
            new = setup_edits.set_scale(new, skill, scale)
    earlier = {each.record: setup_edits.rescaled(each, gym.step_minutes / then.step_minutes) for each in then.patients}
    for patient in now.patients:
        new = _with_skills(new, earlier.get(patient.record, gym.patient[patient.id]), patient)
    if new.by_hand and new.plan and not new.current_plan and not check(new.problem, new.plan.blocks):
        new = new.with_plan(new.plan.blocks)
    if gym.current_plan or weekly_edits.is_reviewed(gym):
        new = weekly_edits.staying_put(new)
    return new, now


def with_present_robots(db: Connection, gym: Gym, basis: Gym) -> Gym:
    """The robots' part of catching up, which takes no fitting. Those that were removed since go."""
    stock = gyms.robots(db)
    now = tuple(stock[robot.record].changed(id=robot.id) for robot in gym.robots if robot.record in stock)
    present = basis.changed(robots=now, patients=())
    removed = {robot.record for robot in basis.robots} - stock.keys()
    new = gym.changed(robots=tuple(_robot(robot, basis, present) for robot in gym.robots))
    return setup_edits.remove(new, robots=[robot.id for robot in gym.robots if robot.record in removed])


def _with_present_names(db: Connection, gym: Gym) -> Gym:
    for former, skill in skill_names.present(db).items():
        if former in gym.skills and skill not in gym.skills:
            gym = verdicts.with_same_plan(gym, setup_edits.rename_skill(gym, former, skill), ())
    return gym


def keep_earlier_scores(db: Connection, gym: Gym, today: datetime.date) -> None:
    """Scores typed into the session on an earlier day go on record, so that the training since then builds on them."""
    for patient in gym.patients:
        for skill, entry in patient.skills.items() if patients.is_on_record(db, patient.record) else ():
            if entry.measured and entry.measured.date and entry.measured.date < today:
                stored_goals.keep_typed_score(db, patient.record, skill, entry)


def _holds_unrecorded_score(own: SkillEntry, recorded: SkillEntry) -> bool:
    typed, last = own.measured, recorded.measured
    if typed is None or not typed.typed:
        return False
    if last is None or last.date is None or typed.date is None:
        return True
    return last.date < typed.date or (last.date == typed.date and last.score != typed.score)


def _robot(robot: RobotEntry, then: Gym, now: Gym) -> RobotEntry:
    old = next((each for each in then.robots if each.record == robot.record), None)
    new = now.robot.get(robot.id)
    if old is None or new is None:
        return robot
    keys = (key for key in RobotEntry.model_fields if getattr(old, key) != getattr(new, key))
    return robot.changed(**{key: getattr(new, key) for key in keys})


def _with_skills(gym: Gym, then: PatientEntry, now: PatientEntry) -> Gym:
    for skill in then.skills.keys() - now.skills.keys():
        gym = setup_edits.set_skill(gym, now.id, skill, None)
    for skill, new in now.skills.items():
        old, own = then.skills.get(skill), gym.patient[now.id].skills.get(skill)
        if old is None:
            gym = setup_edits.set_skill(gym, now.id, skill, own or new)
        elif own is not None:
            doses = {key: getattr(new, key) for key in _DOSES if getattr(new, key) != getattr(old, key)}
            gym = setup_edits.set_skill(gym, now.id, skill, own.changed(**doses))
            if not _same_curve(old, new) and not _same_curve(own, new) and not _holds_unrecorded_score(own, new):
                gym = _with_curve(gym, now.id, skill, new, keep_goal=not _same_curve(old, own))
    return gym


def _with_curve(gym: Gym, patient: str, skill: str, new: SkillEntry, *, keep_goal: bool) -> Gym:
    """With `keep_goal`, a goal that was typed for this session stays the same score, unless it has been passed."""
    own = gym.patient[patient].skills[skill]
    doses = {key: getattr(own, key) for key in (*_DOSES, "max_minutes")}
    moved = setup_edits.set_skill(gym, patient, skill, new.changed(**doses))
    if not keep_goal or own.goal_hours is None:
        return moved
    goal = gym.scale(skill).points(own.curve.level(own.goal_hours * 60 / gym.step_minutes))
    try:
        return setup_edits.set_goal(moved, patient, skill, goal, own.goal_hours)
    except InputError:
        return moved


def _same_curve(one: SkillEntry, other: SkillEntry) -> bool:
    return all(math.isclose(one.curve.level(steps), other.curve.level(steps)) for steps in (0, 6, 12))
