"""Carries an edit of a group into the days that were planned ahead with its weeks."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, start_time, weekly_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.sessions.groups import Group
from rehabgym_gui.clinic.records.sync import catching_up, gate
from rehabgym_gui.clinic.records.weeks import weeks

_TIMES = {"start", "steps", "step_minutes", "days"}


@contextmanager
def following(db: Connection, today: datetime.date) -> Iterator[None]:
    """Around any edit of groups. Only what the edit changes is carried over, so what was set for one day stays."""
    before = {group.id: group for group in groups.listed(db)}
    yield
    for group in groups.listed(db):
        if before.get(group.id, group) != group:
            _follow_group(db, before[group.id], group, today)


def save_group(db: Connection, group: Group, today: datetime.date) -> None:
    with following(db, today):
        groups.save(db, group)


def days_lost(db: Connection, old: Group, new: Group, today: datetime.date) -> list[datetime.date]:
    """The planned days that this edit would cancel."""
    planned = _planned_days(db, _ahead(db, old.name, today))
    return sorted(date for date, _ in planned if _is_lost(old, new, date))


def _ahead(db: Connection, group: str, today: datetime.date) -> list[stored_sessions.Listed]:
    return [each for each in stored_sessions.current(db, today) if each.group == group and each.date >= today]


def _planned_days(db: Connection, ahead: list[stored_sessions.Listed]) -> list[tuple[datetime.date, Gym]]:
    waiting = (
        (each.date, stored_sessions.load(db, each.key).gym) for each in ahead if not (each.started or each.finished)
    )
    return [(date, gym) for date, gym in waiting if weekly_edits.belongs_to_a_week(gym)]


def _follow_group(db: Connection, old: Group, new: Group, today: datetime.date) -> None:
    ahead, mondays = _ahead(db, new.name, today), set()
    for date, gym in _planned_days(db, ahead):
        mondays.add(weeks.monday_of(date))
        _follow(db, gym, date, old, new)
    for date in (date for monday in mondays for date in weeks.dates_from(monday)):
        is_new = new.rules.days and _is_held(new, date) and not _is_held(old, date)
        if is_new and date >= today and all(each.date != date for each in ahead):
            hold(db, new, date)


def hold(db: Connection, group: Group, date: datetime.date) -> None:
    """Add a session, to be planned with the week."""
    gym = groups.session_of(db, group, date)
    gym = weekly_edits.with_parts(gym, {patient.id: {} for patient in gym.patients})
    stored_sessions.save(db, gym, catching_up.on_record(db, gym))


def _is_held(group: Group, date: datetime.date) -> bool:
    return group.meets_on(date) and bool(group.expected_on(date))


def _is_lost(old: Group, new: Group, date: datetime.date) -> bool:
    return _is_held(old, date) and not _is_held(new, date)


def _follow(db: Connection, gym: Gym, date: datetime.date, old: Group, new: Group) -> None:
    if _is_lost(old, new, date):
        stored_sessions.delete(db, gym.session)
        return
    edited = _with_robots(db, _with_rules(gym, old.rules, new.rules), old, new)
    before, after = old.expected_on(date), new.expected_on(date)
    present = {patient.record: patient.id for patient in gym.patients}
    edited = gyms.with_patients(db, edited, [each for each in after if each not in before and each not in present])
    if leaving := [present[each] for each in before if each not in after and each in present]:
        edited = setup_edits.remove(edited, patients=leaving)
    if edited != gym:
        stored_sessions.save(db, gate.held(db, edited))


def _with_rules(gym: Gym, old: Gym, new: Gym) -> Gym:
    keys = (key for key in Gym.model_fields if key not in _TIMES and getattr(old, key) != getattr(new, key))
    gym = gym.changed(**{key: getattr(new, key) for key in keys})
    if new.step_minutes != old.step_minutes:
        with suppress(InputError):  # a day whose pins fall between the new steps keeps its own
            gym = setup_edits.set_step(gym, new.step_minutes)
    if new.start != old.start:
        gym = start_time.moved(gym, new.start)
    return setup_edits.set_length(gym, new.minutes) if new.minutes != old.minutes else gym


def _with_robots(db: Connection, gym: Gym, old: Group, new: Group) -> Gym:
    stock, present = gyms.robots(db), {robot.record: robot.id for robot in gym.robots}
    for record in new.robots:
        if record not in old.robots and record not in present and record in stock:
            gym = gym.changed(robots=(*gym.robots, stock[record].changed(id=setup_edits.unused("r", gym.robot))))
    gone = [present[record] for record in old.robots if record not in new.robots and record in present]
    return setup_edits.remove(gym, robots=gone) if gone else gym
