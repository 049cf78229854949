"""From a week in the records to a question for the solver, and from its answer back into the sessions."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from sqlite3 import Connection
from statistics import mode

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import DayInWeek
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.sync import booking
from rehabgym_gui.clinic.records.weeks import weeks
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek
from solver import Week, WeeklyDose, WeekResult
from solver.model.plan import Plan


@dataclass(frozen=True)
class Request:
    """The days to plan, by their keys and in order. New ones are not stored yet."""

    week: GroupWeek
    gyms: Mapping[str, Gym]

    def question(self) -> Week:
        """The minutes of the days that stay put count as done."""
        step = next(iter(self.gyms.values())).step_minutes
        staying = [day for day in self.week.days if day.is_coming and day.gym and day.gym.session not in self.gyms]
        doses = []
        for dose in self.week.doses:
            kept = sum(day.planned.get((dose.person, dose.skill), 0) for day in staying)
            if dose.minutes:
                done = dose.done + dose.elsewhere + kept
                doses.append(WeeklyDose(dose.person, dose.skill, dose.minutes / step, done=done / step))
        days = {key: DayInWeek(weekly_edits.without_acceptances(gym)).problem() for key, gym in self.gyms.items()}
        return Week(days, tuple(doses))

    def start(self) -> dict[str, Plan]:
        return {key: DayInWeek(gym).last_plan() for key, gym in self.gyms.items() if gym.plan}

    @property
    def calm(self) -> float:
        return next(iter(self.gyms.values())).calm if self.start() else 0


def dates_to_fill(week: GroupWeek) -> list[datetime.date]:
    """Once a week is planned, a weekday without a session has been cancelled, and stays so."""
    if week.is_planned:
        return []
    return [day.date for day in week.days if not (day.session or day.is_over) and week.group.expected_on(day.date)]


def stays_put(gym: Gym) -> bool:
    return gym.by_hand or (weekly_edits.is_reviewed(gym) and gym.current_plan is not None)


def request(db: Connection, week: GroupWeek, new: Collection[datetime.date], *, reviewed_too: bool) -> Request:
    """`new` are the dates that get a session."""
    found = [gym for gym in week.coming.values() if not stays_put(gym) or (reviewed_too and not gym.by_hand)]
    found += [booking.around_others(db, groups.session_of(db, week.group, date)) for date in new]
    found.sort(key=lambda gym: (gym.date, gym.start))
    return Request(week, in_one_step({gym.session: gym for gym in found}))


def in_one_step(gyms: Mapping[str, Gym]) -> dict[str, Gym]:
    """The solver's week has one step length. A day that was given another is planned on its own."""
    step = mode(gym.step_minutes for gym in gyms.values()) if gyms else 0
    return {key: gym for key, gym in gyms.items() if gym.step_minutes == step}


def store(db: Connection, asked: Request, result: WeekResult, now: datetime.datetime) -> list[datetime.date]:
    """Returns the dates whose plans have changed. A day that got no plan is stored too, to be put right."""
    changed = []
    for key, gym in asked.gyms.items():
        new = gym
        if key in result.sessions:
            day = DayInWeek(weekly_edits.without_acceptances(gym))
            new = weekly_edits.with_acceptances_of(gym, day.with_plan(result.sessions[key], result.shares[key]))
            if gym.date and set(result.sessions[key]) != set(day.last_plan()):
                changed.append(gym.date)
        stored_sessions.save(db, new)
    store_parts(db, weeks.read(db, asked.week.group.name, asked.week.first_day, now))
    return changed


def with_new_parts(week: GroupWeek) -> list[Gym]:
    """The coming sessions whose parts of the doses are no longer what their plans give."""
    renewed = ((gym, weekly_edits.with_parts(gym, week.parts[key])) for key, gym in week.coming.items())
    return [new for old, new in renewed if new != old]


def store_parts(db: Connection, week: GroupWeek) -> None:
    for gym in with_new_parts(week):
        stored_sessions.save(db, gym)
