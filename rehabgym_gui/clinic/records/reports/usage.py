"""How the robots were used in a period. It names no patient."""

import datetime
import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.clock import read_time
from rehabgym_gui.clinic.records.reports.notes import Period
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import skill_names
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.weeks import weeks
from rehabgym_gui.clinic.reports import words

TITLES = ("Robot", "Minutes trained", "Share of the sessions’ time (%)", "Patients")
_IN_PERIOD = "s.date BETWEEN :first AND :last"


class RobotUse(NamedTuple):
    robot: str
    minutes: float
    share: float | None
    """The fraction of the sessions' time in which someone trained on it, or None if no session's length is known."""
    patients: int

    @property
    def cells(self) -> tuple[str, float, float | str, int]:
        return self.robot, self.minutes, "" if self.share is None else round(100 * self.share, 1), self.patients


@dataclass(frozen=True)
class Usage:
    period: Period
    sessions: int
    open_minutes: float
    """The time in which at least one finished session ran."""
    robots: list[RobotUse]
    doses: int
    doses_met: int

    @property
    def title(self) -> str:
        is_whole = self.period == Period()
        return f"How the robots were used, {'in all sessions on record' if is_whole else self.period}"

    @property
    def summary(self) -> list[str]:
        if not self.sessions:
            return ["No finished session is on record for this period."]
        held = f"{words.counted(self.sessions, 'finished session')}, over {round(self.open_minutes / 60, 1):g} hours"
        doses = f"{self.doses_met} of {words.counted(self.doses, 'weekly dose')} met, in the weeks that are over."
        return [
            f"{held}. Sessions at the same time count once. Getting in and out is not training.",
            doses if self.doses else "No weekly dose was due in a week that is over.",
        ]

    @property
    def rows(self) -> list[tuple[str | float, ...]]:
        """For a spreadsheet."""
        return [TITLES, *(each.cells for each in self.robots), (), *((line,) for line in (self.title, *self.summary))]


def read(db: Connection, period: Period, today: datetime.date) -> Usage:
    days = {"first": str(period.first or datetime.date.min), "last": str(period.last or datetime.date.max)}
    (sessions,) = db.execute(f"SELECT count(*) FROM sessions s WHERE {_IN_PERIOD}", days).fetchone()
    open_minutes, met = _open_minutes(db, days), list(_doses_met(db, days, today))
    return Usage(period, sessions, open_minutes, _by_robot(db, days, open_minutes), len(met), sum(met))


def _open_minutes(db: Connection, days: dict[str, str]) -> float:
    query = f"SELECT s.date, start, minutes FROM sessions s JOIN agenda USING (id) WHERE {_IN_PERIOD}"
    total, ends = 0.0, defaultdict[str, float](float)
    for date, start, minutes in sorted(db.execute(query, days)):
        begin, end = max(read_time(start), ends[date]), read_time(start) + minutes
        total, ends[date] = total + max(0, end - begin), max(end, ends[date])
    return total


def _by_robot(db: Connection, days: dict[str, str], open_minutes: float) -> list[RobotUse]:
    """A session from before plans were stored has no length, so its minutes are left out of the share."""
    query = f"""SELECT robot, max(robot_name), total(t.minutes), total(t.minutes * (a.id IS NOT NULL)),
                    count(DISTINCT patient)
                FROM training t JOIN sessions s ON s.number = t.session LEFT JOIN agenda a USING (id)
                WHERE {_IN_PERIOD} GROUP BY robot"""
    known = ClinicRobots(db)
    found = {key: RobotUse(robot.label, 0, 0 if open_minutes else None, 0) for key, robot in known.in_use.items()}
    for key, name, minutes, timed, patients in db.execute(query, days):
        label = known.names.get(key) or name or finished_sessions.UNKNOWN_ROBOT
        found[key] = RobotUse(label, round(minutes, 2), timed / open_minutes if open_minutes else None, patients)
    return list(found.values())


def _doses_met(db: Connection, days: dict[str, str], today: datetime.date) -> Iterator[bool]:
    """One answer for each week, patient and skill. The dose is the one in the patient's last session of that week."""
    query = f"SELECT s.date, gym FROM sessions s JOIN agenda USING (id) WHERE {_IN_PERIOD} ORDER BY s.date, number"
    by_week: dict[datetime.date, weeks.Minutes] = defaultdict(dict)
    renamed = skill_names.present(db)
    for date, content in db.execute(query, days).fetchall():
        doses = {(who, renamed.get(skill, skill)): minutes for who, skill, minutes in _doses_in(content)}
        by_week[weeks.first_day_of(db, datetime.date.fromisoformat(date))] |= doses
    for first_day, doses in by_week.items():
        if (last_day := weeks.dates_from(first_day)[-1]) < today:
            done = finished_sessions.minutes_between(db, first_day, last_day)
            yield from (done.get(key, 0) >= minutes for key, minutes in doses.items() if minutes)


def _doses_in(content: bytes) -> Iterator[tuple[str, str, float]]:
    """Read as plain JSON, since checking a year of stored plans would take seconds. A damaged one has no doses."""
    with suppress(zlib.error, ValueError):
        for patient in json.loads(zlib.decompress(content))["patients"]:
            for skill, entry in patient["skills"].items():
                yield patient.get("record", ""), skill, entry.get("week_minutes", 0)
