"""Adds and cancels the days of a planned week when its group's weekdays change."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Connection

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.sessions.groups import Group
from rehabgym_gui.clinic.records.store import clinic_settings
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.records.weeks import weeks


@contextmanager
def following(db: Connection, today: datetime.date) -> Iterator[None]:
    """Wrap any edit of groups in this, so that their coming sessions follow."""
    before = {group.id: group for group in groups.listed(db)}
    yield
    for group in groups.listed(db):
        if before.get(group.id, group) != group:
            _follow_group(db, before[group.id], group, today)


def save_group(db: Connection, group: Group, today: datetime.date) -> None:
    with following(db, today):
        groups.save(db, group)


def set_first_weekday(db: Connection, weekday: int, today: datetime.date) -> None:
    """Days that join a planned week get their sessions, or they would count as cancelled."""
    planned = [(group, _dates_of_planned_weeks(db, group, today)) for group in groups.listed(db) if group.rules.days]
    clinic_settings.put(db, clinic_settings.FIRST_WEEKDAY, weekday)
    for group, before in planned:
        held = {each.date for each in _ahead(db, group.name, today)}
        for date in sorted(_dates_of_planned_weeks(db, group, today) - before - held):
            if date >= today and _is_held(group, date):
                hold(db, group, date)


def _dates_of_planned_weeks(db: Connection, group: Group, today: datetime.date) -> set[datetime.date]:
    planned = _planned_days(db, _ahead(db, group.name, today))
    return {each for date, _ in planned for each in weeks.dates_from(weeks.first_day_of(db, date))}


def days_lost(db: Connection, old: Group, new: Group, today: datetime.date) -> list[datetime.date]:
    """The planned days that this edit would cancel."""
    planned = _planned_days(db, _ahead(db, old.name, today))
    return sorted(date for date, _ in planned if _is_lost(old, new, date))


def _ahead(db: Connection, group: str, today: datetime.date) -> list[stored_sessions.Listed]:
    return [each for each in stored_sessions.current(db, today) if each.group == group and each.date >= today]


def _planned_days(db: Connection, ahead: list[stored_sessions.Listed]) -> list[tuple[datetime.date, Gym]]:
    waiting = ((each.date, stored_sessions.load(db, each.key)) for each in ahead if not (each.started or each.finished))
    return [(date, gym) for date, gym in waiting if weekly_edits.belongs_to_a_week(gym)]


def _follow_group(db: Connection, old: Group, new: Group, today: datetime.date) -> None:
    ahead, first_days = _ahead(db, new.name, today), set()
    for date, gym in _planned_days(db, ahead):
        first_days.add(weeks.first_day_of(db, date))
        if _is_lost(old, new, date):
            stored_sessions.delete(db, gym.session)
    refresh.save_prepared(db, today, group=new.name)
    for date in (date for first_day in first_days for date in weeks.dates_from(first_day)):
        is_new = new.rules.days and _is_held(new, date) and not _is_held(old, date)
        if is_new and date >= today and all(each.date != date for each in ahead):
            hold(db, new, date)


def hold(db: Connection, group: Group, date: datetime.date) -> None:
    """Add a session, to be planned with the week."""
    gym = groups.session_of(db, group, date)
    gym = weekly_edits.with_parts(gym, {patient.id: {} for patient in gym.patients})
    stored_sessions.save(db, gym)


def _is_held(group: Group, date: datetime.date) -> bool:
    return group.meets_on(date) and bool(group.expected_on(date))


def _is_lost(old: Group, new: Group, date: datetime.date) -> bool:
    return _is_held(old, date) and not _is_held(new, date)
