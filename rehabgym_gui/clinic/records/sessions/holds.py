"""Which robots and patients the stored plans hold, and when."""

import datetime
from collections.abc import Iterator
from functools import lru_cache
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import DAY, read_time
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots

_REST_MINUTES = 10


class Hold(NamedTuple):
    """One block, from getting in to getting out. Its times are in minutes from a midnight."""

    begin: float
    end: float
    robot: str
    """Its record, or nothing if it has none. The same goes for the patient."""
    patient: str
    robot_label: str
    patient_label: str
    rest: float
    """The minutes that the patient needs between this and a block of another session."""

    def shared_with(self, other: "Hold") -> list[str]:
        """The names of the robot and the patient, as far as both holds need them at once."""
        gap = max(other.begin - self.end, self.begin - other.end)
        is_robot = self.robot and self.robot == other.robot and gap < 0
        is_patient = self.patient and self.patient == other.patient and gap < max(self.rest, other.rest)
        return [
            name for name, is_shared in ((self.robot_label, is_robot), (self.patient_label, is_patient)) if is_shared
        ]

    def clashes_with(self, other: "Hold") -> bool:
        return bool(self.shared_with(other))


class Holder(NamedTuple):
    """A stored session, with all that it holds."""

    key: str
    name: str
    began: float | None
    """When its run began, in seconds since 1970, or None if it has not been started."""
    is_finished: bool
    holds: tuple[Hold, ...]


def of_gym(gym: Gym, known: ClinicRobots, *, ahead_only: bool = False) -> list[Hold]:
    """An outdated plan goes on holding what it had, since the next plan will be much like it.
    A run that is finished holds only what took place.
    """
    basis, blocks = (gym.plan.gym or gym, gym.plan.blocks) if gym.plan else (gym, ())
    if gym.progress and gym.progress.recorded:
        basis, blocks = gym, tuple(fact.block for fact in gym.progress.facts)
    start, found = read_time(gym.start), []
    for block in blocks:
        robot, patient = gym.robot.get(block.robot), gym.patient.get(block.patient)
        begin, end = basis.problem.held(block)
        if robot and patient and (not ahead_only or end > gym.problem.now):
            since, until = (round(start + step * basis.step_minutes, 6) for step in (max(0, begin), end))
            records = known.record_of(robot) or "", patient.record if patient.is_linked else ""
            found.append(Hold(since, until, *records, robot.label, patient.label, rest_of(gym, patient)))
    return found


def rest_of(gym: Gym, patient: PatientEntry) -> float:
    """Where blocks have a longest length, a second session must not simply go on where the first one stopped."""
    is_limited = patient.max_block_minutes or any(robot.max_block_minutes for robot in gym.robots)
    return max(_REST_MINUTES, patient.break_minutes or 0) if is_limited else 0


def around(db: Connection, day: datetime.date, reach: float = 0) -> Iterator[Holder]:
    """The sessions that touch a day, or the first `reach` minutes of the next. Times count from the day's midnight."""
    query = """SELECT id, a.date, a.start, minutes, group_name, gym, number IS NOT NULL FROM agenda a
               LEFT JOIN sessions s USING (id) WHERE a.date BETWEEN ? AND ? ORDER BY a.date, a.start, id"""
    known, one_day = None, datetime.timedelta(days=1)
    rows = db.execute(query, (str(day - one_day), str(day + one_day))).fetchall()
    for key, date, start, minutes, group, content, is_finished in rows:
        offset = (datetime.date.fromisoformat(date) - day).days * DAY
        first = offset + read_time(start)
        if first < DAY + reach and first + minutes > 0 and (gym := _readable(content)):
            known = known or ClinicRobots(db)
            holds = (each._replace(begin=each.begin + offset, end=each.end + offset) for each in of_gym(gym, known))
            began = (gym.progress.began or 0) if gym.progress else None
            yield Holder(key, group or f"the session at {start}", began, bool(is_finished), tuple(holds))


@lru_cache(maxsize=64)
def _readable(content: bytes) -> Gym | None:
    """A damaged session cannot be run, so it holds nothing."""
    try:
        return stored_sessions.unpacked(content)
    except InputError:
        return None
