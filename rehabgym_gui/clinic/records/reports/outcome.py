"""Planned against done, for a session in the records."""

import datetime
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.identity import folded
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.reports import limit_words


class Row(NamedTuple):
    patient: str
    """Their record."""
    name: str
    robot: str
    planned: float | None
    """None where no plan is stored."""
    done: float | None
    """None until the session is finished."""


def planned_minutes(gym: Gym) -> finished_sessions.Minutes:
    """By the plan that the session began with, or else its latest, though that be outdated."""
    if gym.progress:
        return finished_sessions.minutes_of(gym, gym.progress.planned)
    if gym.plan is None:
        return {}
    minutes = finished_sessions.minutes_of(gym.plan.gym or gym, gym.plan.blocks)
    return {place: each for place, each in minutes.items() if place[0] in gym.patient and place[1] in gym.robot}


def rows(db: Connection, session: stored_sessions.Listed) -> list[Row]:
    """Each patient has at least one row, so that their minutes can be corrected."""
    found: dict[tuple[str, str], Row] = {}
    nothing_done = 0 if session.finished else None
    if session.has_plan:
        gym, stock = stored_sessions.load(db, session.key), gyms.robots(db)
        for (who, what, *_), minutes in planned_minutes(gym).items():
            patient, robot = gym.patient[who], gym.robot[what]
            name = stock.get(robot.record, robot).label
            pair = patient.record or who, robot.record or what
            total = minutes + (found[pair].planned or 0 if pair in found else 0)
            found[pair] = Row(patient.record, _name(db, patient.record) or patient.label, name, total, nothing_done)
    nothing_planned = 0 if session.has_plan else None
    for each in finished_sessions.done_in(db, session.key):
        pair, robot_name = (each.patient, each.robot or each.skill), each.robot_name or f"{each.skill}, robot unknown"
        row = found.get(pair) or Row(each.patient, _name(db, each.patient), robot_name, nothing_planned, 0)
        found[pair] = row._replace(done=(row.done or 0) + each.minutes)
    for record in set(session.patients) - {row.patient for row in found.values()}:
        found[record, ""] = Row(record, _name(db, record), "", nothing_planned, nothing_done)
    return sorted(found.values(), key=lambda row: folded(row.name))


def broken_limits(db: Connection, session: stored_sessions.Listed, today: datetime.date) -> str:
    """A warning if a prepared session's stored plan breaks a limit that was set since."""
    if not session.is_prepared(today):
        return ""
    gym = refresh.current(db, session.key, today)
    return "" if gym.current_plan or gym.missing else limit_words.breaches(gym)


def _name(db: Connection, patient: str) -> str:
    details = patients.details(db, patient)
    return details.label if details else ""
