"""One day of the clinic: its sessions, the groups that have none yet, and who holds which robot."""

import datetime
from dataclasses import dataclass
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import read_time, show_time
from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.records.sessions import groups, holds, stored_sessions
from rehabgym_gui.clinic.records.store import clinic_robots
from rehabgym_gui.clinic.records.sync import refresh


class Slot(NamedTuple):
    hold: holds.Hold
    session: holds.Holder
    number: int
    """The session's place in the day."""
    clashes_with: tuple[str, ...]

    @property
    def in_words(self) -> str:
        hold = self.hold
        times = f"{show_time(hold.begin)}–{show_time(hold.end)}"
        return f"{hold.patient_label} on {hold.robot_label}, {times}, in {self.session.name}"


@dataclass(frozen=True)
class DayPlan:
    sessions: list[stored_sessions.Listed]
    due: list[groups.Group]
    robots: list[str]
    slots: list[Slot]
    unplanned: set[str]
    """The keys of the prepared sessions whose plans no longer hold. They are drawn only to show a clash."""

    @property
    def hours(self) -> tuple[float, float]:
        """From the first start to the last end, in minutes from midnight."""
        times = [(each.start, each.minutes) for each in self.sessions if each.has_plan]
        times += [(group.rules.start, group.rules.minutes) for group in self.due]
        spans = [(read_time(start), read_time(start) + minutes) for start, minutes in times] or [(8 * 60, 16 * 60)]
        return min(begin for begin, _ in spans), max(end for _, end in spans)

    def clashes_of(self, key: str) -> list[str]:
        """The names of the sessions that one clashes with."""
        return list(dict.fromkeys(name for slot in self.slots if slot.session.key == key for name in slot.clashes_with))


def read(db: Connection, day: datetime.date, today: datetime.date) -> DayPlan:
    sessions, robots = stored_sessions.between(db, day, day), clinic_robots.robots(db)
    numbers, holders = {each.key: number for number, each in enumerate(sessions)}, list(holds.around(db, day))
    slots = [
        Slot(_with_present_name(hold, robots), holder, numbers.get(holder.key, 0), _rivals(holder, hold, holders))
        for holder in holders
        for hold in holder.holds
    ]
    due = stored_sessions.groups_due(db, day) if day >= today else []
    unplanned = {each.key for each in sessions if each.is_prepared(today) and not _has_plan(db, each.key, today)}
    shown = [slot for slot in slots if slot.clashes_with or slot.session.key not in unplanned]
    return DayPlan(sessions, due, [robot.label for robot in robots.values()], shown, unplanned)


def _has_plan(db: Connection, key: str, today: datetime.date) -> bool:
    try:
        return refresh.current(db, key, today, keep_plan=True).current_plan is not None
    except InputError:  # opening it says how it is damaged
        return False


def _with_present_name(hold: holds.Hold, robots: dict[str, RobotEntry]) -> holds.Hold:
    return hold._replace(robot_label=robots[hold.robot].label) if hold.robot in robots else hold


def _rivals(holder: holds.Holder, hold: holds.Hold, holders: list[holds.Holder]) -> tuple[str, ...]:
    others = (each for each in holders if each is not holder and not (each.is_finished or holder.is_finished))
    return tuple(other.name for other in others if any(map(hold.clashes_with, other.holds)))
