"""A group's week in words, for the screen and for paper alike."""

import datetime
from typing import NamedTuple

from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.entries import DAYS, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import person
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek, WeekDay
from rehabgym_gui.clinic.reports import clashes, words
from rehabgym_gui.clinic.reports.dose_obstacles import obstacles
from rehabgym_gui.clinic.reports.doses import Dose

DOSE_TITLES = ("Skill", "Dose", "Done", "Planned", "Owed")
_SHARING = "The one planned first has first choice of the robots, and each needs its own staff."
NOTHING = "–"


class Stint(NamedTuple):
    """One block, planned or done."""

    robot: str
    minutes: float
    time: str = ""
    """From when the patient begins to get in."""

    @property
    def brief(self) -> str:
        return f"{self.minutes:g} min {self.robot}"


def short_date(date: datetime.date) -> str:
    return f"{DAYS[date.weekday()]} {date.day} {date:%b}"


def title(week: GroupWeek) -> str:
    return f"Week of {short_date(week.first_day)} {week.first_day.year}"


def state(week: GroupWeek, day: WeekDay) -> str:
    if day.session is None:
        return "No session" if day.is_over or week.is_planned else "Not planned"
    if day.gym is None:
        return "Done"
    if day.is_missed(week.today):
        return "Missed"
    if day.gym.progress and day.date == week.today:
        return "Under way"
    if day.is_over:
        return "Not recorded"
    if day.table is None:
        return "Clash" if clashes.in_the_way(day.gym) else "Needs a plan"
    if not weekly_edits.is_reviewed(day.gym):
        return "Planned"
    return "Partly reviewed" if day.table.unreviewed else "Reviewed"


def _entry(gym: Gym, who: str) -> PatientEntry | None:
    return next((patient for patient in gym.patients if person(gym, patient) == who), None)


def stints(week: GroupWeek, day: WeekDay, who: str) -> list[Stint]:
    if day.gym is None:
        return [Stint(each.robot_label, each.minutes) for each in day.done if each.patient == who]
    gym, table, patient = day.gym, day.table, _entry(day.gym, who)
    if table is None or patient is None or day.is_missed(week.today):
        return []
    return [
        Stint(
            gym.place_of(block.robot, block.skill),
            gym.trained_minutes([block]),
            gym.span(gym.problem.held(block)[0], block.end),
        )
        for block in table.of_patient[patient.id]
    ]


def why_none(week: GroupWeek, day: WeekDay, who: str) -> str:
    """What stands in place of a patient's robots."""
    if day.gym is None or day.is_missed(week.today):
        return NOTHING
    patient = _entry(day.gym, who)
    if patient is None or weekly_edits.is_out_all_day(day.gym, patient):
        return "Away"
    return "No training" if day.table else NOTHING


def cell(week: GroupWeek, day: WeekDay, who: str) -> list[str]:
    return [each.brief for each in stints(week, day, who)] or [why_none(week, day, who)]


def doses_of(week: GroupWeek, who: str) -> list[Dose]:
    """Skills that have no dose come last."""
    own = [dose for dose in week.doses if dose.person == who]
    return sorted(own, key=lambda dose: not dose.minutes)


def dose_cells(dose: Dose) -> tuple[str, ...]:
    figures = dose.minutes, dose.done, dose.planned + dose.elsewhere, dose.owed
    return dose.skill, *(f"{round(figure, 2):g}" if figure else NOTHING for figure in figures)


def headline(week: GroupWeek) -> str:
    prescribed = [dose for dose in week.doses if dose.minutes]
    short = [dose for dose in prescribed if dose.owed]
    if is_waiting(week):
        return "The week is not planned yet." if any(not day.is_over for day in week.days) else "No session was held."
    if not prescribed:
        return "The week is planned. To prescribe minutes a week, choose “Doses”."
    if short:
        owed = f"{sum(dose.owed for dose in short):g} min"
        return f"{len(short)} of {words.counted(len(prescribed), 'dose')} short, by {owed} in all."
    return "Every dose is done." if all(d.done >= d.minutes for d in prescribed) else "The plan meets every dose."


def is_waiting(week: GroupWeek) -> bool:
    """Whether a shortfall would say nothing: the days to come are not planned, or the group never met."""
    has_days = any(not day.is_over and (day.session is None or day.is_coming) for day in week.days)
    return not week.is_planned and (has_days or not any(day.session for day in week.days))


def shortfalls(week: GroupWeek) -> list[str]:
    """Such as `Ana 20 min of Hand`."""
    return [] if is_waiting(week) else [f"{d.label} {d.owed:g} min of {d.skill}" for d in week.doses if d.owed]


def in_the_way(week: GroupWeek) -> list[str]:
    if is_waiting(week) or week.has_fallen_behind:
        return []
    return obstacles(week.doses, list(week.coming.values()))


def remarks(week: GroupWeek) -> list[str]:
    found = [_short_sessions(week), *_other_sessions(week), _robots_out_of_use(week), _about_broken_robots(week)]
    if missed := [short_date(day.date) for day in week.days if day.is_missed(week.today)]:
        found.append(f"Counted as missed: {words.listing(missed)}. If a session was held, open it and record it.")
    if guests := list(in_other_groups(week).values()):
        found.append(f"Planned minutes include other groups’ sessions for {words.listing(guests)}.")
    return list(filter(None, found))


def in_other_groups(week: GroupWeek) -> dict[str, str]:
    """The labels of those who have minutes planned with another group this week, by person."""
    begun = (day for day in week.days if not day.is_missed(week.today) and not day.is_coming)
    own = {place for day in begun for place in day.planned}
    return {dose.person: dose.label for dose in week.doses if dose.elsewhere and (dose.person, dose.skill) not in own}


def _other_sessions(week: GroupWeek) -> list[str]:
    coming = [(day.date, day.gym) for day in week.days if day.gym and day.is_coming]
    found = [f"{short_date(date)}: {clash}." for date, gym in coming if (clash := clashes.clash(gym))]
    others = clashes.sessions(each for _, gym in coming if gym.current_plan for each in gym.bookings)
    return [*found, f"This group overlaps with {others}. {_SHARING}" if others else ""]


def _short_sessions(week: GroupWeek) -> str:
    tables = (day.table for day in week.days if day.is_coming)
    short = (patient.label for table in tables if table for patient in table.below_the_minutes_for_everyone())
    who = words.listing(list(dict.fromkeys(short)))
    return who and f"There is not always room for {week.group.rules.everyone_minutes:g} minutes for {who}."


def own_times(day: WeekDay, who: str) -> str:
    """A patient's clock times, if they are there for only a part of the session."""
    patient = _entry(day.gym, who) if day.gym else None
    return visits.own_times(day.gym, patient) if day.gym and patient else ""


def _robots_out_of_use(week: GroupWeek) -> str:
    dates: dict[str, list[str]] = {}
    for day in week.days:
        if day.gym and not day.is_over:
            for robot in day.gym.robots:
                if weekly_edits.is_out_all_day(day.gym, robot):
                    dates.setdefault(robot.label, []).append(short_date(day.date))
    return " ".join(f"{robot} is out of use on {words.listing(days)}." for robot, days in dates.items())


def _about_broken_robots(week: GroupWeek) -> str:
    """What is reported in Run holds for that session only, so the next one still counts on the robot."""
    held = [day for day in week.days if day.session and (day.session.started or day.session.finished)]
    following = next(iter(week.coming.values()), None)
    if not held or following is None:
        return ""
    robots = (robot for robot in following.robots if robot.record in held[-1].broken)
    names = words.listing([robot.label for robot in robots if not weekly_edits.is_out_all_day(following, robot)])
    return names and f"{names} was out of use on {short_date(held[-1].date)}. If that lasts, say so under “Away”."
