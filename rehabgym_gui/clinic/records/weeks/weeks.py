"""A group's week as the records have it. Nothing is stored for a week but its sessions."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import read_time
from rehabgym_gui.clinic.document.entries import WeekPart
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import person
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.edits.live_events import FOR_GOOD
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import clinic_settings, patients, prescriptions
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.reports.doses import Dose
from rehabgym_gui.clinic.reports.timetable import Timetable, minutes_by_skill

Minutes = dict[tuple[str, str], float]
"""By person and skill."""


def first_weekday(db: Connection) -> int:
    """The day on which the clinic's week begins, where 0 is Monday."""
    return int(clinic_settings.get(db, clinic_settings.FIRST_WEEKDAY, 0))


def first_day_of(db: Connection, date: datetime.date) -> datetime.date:
    return date - datetime.timedelta(days=(date.weekday() - first_weekday(db)) % 7)


def dates_from(first_day: datetime.date) -> list[datetime.date]:
    return [first_day + datetime.timedelta(days=number) for number in range(7)]


@dataclass(frozen=True)
class WeekDay:
    """One of the group's sessions, or one of its weekdays that has none."""

    date: datetime.date
    is_over: bool
    session: stored_sessions.Listed | None = None
    gym: Gym | None = None
    """As it stands now. A finished session has `done` instead."""
    done: tuple[finished_sessions.Training, ...] = ()
    revision: str | None = None
    broken: tuple[str, ...] = ()
    """The records of the robots that failed while it ran."""

    @property
    def is_coming(self) -> bool:
        """Whether there is a session that has yet to begin."""
        return self.gym is not None and self.gym.progress is None and not self.is_over

    @property
    def table(self) -> Timetable | None:
        """The plan, if it is current."""
        return Timetable.of(self.gym) if self.gym and self.gym.current_plan else None

    @cached_property
    def planned(self) -> Minutes:
        if self.gym is None or self.gym.current_plan is None:
            return {}
        gym, minutes = self.gym, minutes_by_skill(self.gym, self.gym.current_plan.blocks)
        return {(person(gym, gym.patient[patient]), skill): each for (patient, skill), each in minutes.items()}

    def is_missed(self, today: datetime.date) -> bool:
        """A session that was neither started nor finished on its day gives nothing, until it is recorded after all."""
        return self.gym is not None and self.gym.progress is None and self.date < today


@dataclass(frozen=True)
class GroupWeek:
    group: groups.Group
    first_day: datetime.date
    today: datetime.date
    days: tuple[WeekDay, ...]
    labels: Mapping[str, str]
    """By person."""
    doses: tuple[Dose, ...]

    @cached_property
    def coming(self) -> dict[str, Gym]:
        """The sessions that have yet to begin, by key and in order."""
        return {day.gym.session: day.gym for day in self.days if day.gym and day.is_coming}

    @property
    def is_planned(self) -> bool:
        """Whether any session that is not finished was planned with the week."""
        return any(day.gym and weekly_edits.belongs_to_a_week(day.gym) for day in self.days)

    @property
    def stamp(self) -> object:
        """Differs once anything has changed that planning the week depends on."""
        days = tuple((day.date, day.revision, day.gym.question) for day in self.days if day.gym and day.is_coming)
        return self.group.id, self.first_day, len(self.days), days, self.doses

    @cached_property
    def parts(self) -> dict[str, weekly_edits.Parts]:
        """What each coming session's plan gives of the doses. Minutes beyond a dose are the later days', and free."""
        owed = {(dose.person, dose.skill): dose.needed for dose in self.doses if dose.minutes}
        spare = {(dose.person, dose.skill): dose.planned - dose.needed for dose in self.doses}
        found: dict[str, weekly_edits.Parts] = {}
        for day in self.days:
            if day.gym and day.is_coming:
                found[day.gym.session] = _take_parts(day.gym, day.planned, owed, spare)
        return found

    @property
    def has_fallen_behind(self) -> bool:
        """Whether a day has lost its plan, or a dose lacks more than it did when the week was last planned."""
        if not self.is_planned:
            return False
        if any(not gym.current_plan and not gym.by_hand for gym in self.coming.values()):
            return True
        foreseen = self._foreseen_shortfalls()
        attending = {who for who, _ in foreseen}
        doses = (dose for dose in self.doses if dose.person in attending)
        return any(dose.owed > foreseen.get((dose.person, dose.skill), 0) + 1e-6 for dose in doses)

    def _foreseen_shortfalls(self) -> Minutes:
        """As each patient's last session has them."""
        return {
            (person(gym, patient), skill): max(0, patient.week_part(skill).owed - patient.week_part(skill).minutes)
            for gym in self.coming.values()
            for patient in gym.patients
            for skill in patient.skills
        }


def _take_parts(gym: Gym, planned: Minutes, owed: Minutes, spare: Minutes) -> weekly_edits.Parts:
    """Takes the day's parts off what is `owed`. `spare` is what the week plans beyond each dose."""
    parts: dict[str, dict[str, WeekPart]] = {patient.id: {} for patient in gym.patients}
    for patient in gym.patients:
        for skill in patient.skills:
            if owed.get(key := (person(gym, patient), skill)):
                today = planned.get(key, 0)
                behind = round(max(0, today - spare[key]), 6)
                part = WeekPart(minutes=round(min(today, owed[key]), 6), owed=owed[key], behind=behind)
                parts[patient.id][skill], owed[key] = part, round(owed[key] - part.minutes, 6)
    return parts


def read(db: Connection, name: str, date: datetime.date, now: datetime.datetime) -> GroupWeek:
    """The week that has this date."""
    group = groups.called(db, name)
    if group is None:
        raise InputError("That group is no longer in the records.")
    dates = dates_from(first_day_of(db, date))
    listed = stored_sessions.between(db, dates[0], dates[-1])
    days = [_day(db, each, now) for each in listed if each.group == group.name]
    held = {day.date for day in days}
    due = (each for each in dates if group.rules.days and group.meets_on(each) and each not in held)
    days += [WeekDay(each, _is_over(each, group.rules.start, group.rules.minutes, now)) for each in due]
    days.sort(key=lambda day: day.date)
    labels = _labels(db, group, days)
    shared = (each for each in listed if each.group != group.name and labels.keys() & each.patients)
    others = [_day(db, each, now) for each in shared if not each.finished]
    settled = (day for day in (*others, *(d for d in days if not d.is_coming)) if not day.is_missed(now.date()))
    done, elsewhere = finished_sessions.minutes_between(db, dates[0], dates[-1]), _added_up(settled)
    planned, prescribed = _added_up(day for day in days if day.is_coming), prescriptions.weekly_minutes(db, labels)
    keys = dict.fromkeys((*prescribed, *done, *elsewhere, *planned))
    doses = (
        Dose(who, label, key[1], *(each.get(key, 0) for each in (prescribed, done, elsewhere, planned)))
        for who, label in labels.items()
        for key in sorted(keys)
        if key[0] == who
    )
    return GroupWeek(group, dates[0], now.date(), tuple(days), labels, tuple(doses))


def _is_over(date: datetime.date, start: str, minutes: float, now: datetime.datetime) -> bool:
    midnight = datetime.datetime.combine(date, datetime.time())
    return date < now.date() or now >= midnight + datetime.timedelta(minutes=read_time(start) + minutes)


def _day(db: Connection, session: stored_sessions.Listed, now: datetime.datetime) -> WeekDay:
    if session.finished:
        broken = _broken(stored_sessions.load(db, session.key)) if session.started else ()
        done = tuple(finished_sessions.done_in(db, session.key))
        return WeekDay(session.date, True, session, done=done, broken=broken)
    gym, revision = (
        refresh.current(db, session.key, now.date(), keep_plan=True),
        stored_sessions.revision(db, session.key),
    )
    is_over = _is_over(session.date, gym.start, gym.minutes, now)
    return WeekDay(session.date, is_over, session, gym, revision=revision, broken=_broken(gym))


def _broken(gym: Gym) -> tuple[str, ...]:
    robots = gym.robots if gym.progress else ()
    return tuple(each.record for each in robots if any(end - start >= FOR_GOOD for start, end in each.unavailable))


def _labels(db: Connection, group: groups.Group, days: Iterable[WeekDay]) -> dict[str, str]:
    """The group's patients, then any guests."""
    current = patients.search(db)
    labels = {record: current[record] for record in group.patients}
    for day in days:
        labels |= {each.patient: current[each.patient] for each in day.done if each.patient in current}
        if day.gym:
            labels |= {person(day.gym, each): current.get(each.record, each.label) for each in day.gym.patients}
    return labels


def _added_up(days: Iterable[WeekDay]) -> Minutes:
    total: Minutes = defaultdict(float)
    for day in days:
        for key, minutes in day.planned.items():
            total[key] += minutes
    return total
