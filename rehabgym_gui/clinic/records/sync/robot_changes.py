"""What a session has changed about the clinic's robots, which later sessions may keep."""

from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import clinic_robots

_LASTING = ("name", "enter_minutes", "exit_minutes", "helpers", "attendants", "max_block_minutes")


def basis_of(db: Connection, gym: Gym) -> Gym | None:
    """What the session took from the records. A gym without one may be an old file."""
    return stored_sessions.load(db, gym.session).basis if stored_sessions.revision(db, gym.session) else None


def changed_robots(db: Connection, gym: Gym) -> list[RobotEntry]:
    """The records as they would be with the session's changes. What was changed there meanwhile stays."""
    known, basis = clinic_robots.ClinicRobots(db), basis_of(db, gym)
    taken = {robot.record: robot for robot in basis.robots} if basis else {}
    names = {robot.label.casefold() for robot in known.in_use.values()}
    found = []
    for robot in gym.robots:
        if record := known.record_of(robot):
            now = known.in_use[record]
            then = taken.get(record, now)
            edits = {key: getattr(robot, key) for key in _LASTING if getattr(robot, key) != getattr(then, key)}
            if not robot.name or robot.name.casefold() in names:
                edits.pop("name", None)
            if (new := now.changed(**edits)) != now:
                found.append(new)
    return found


def keep(db: Connection, gym: Gym) -> None:
    for robot in changed_robots(db, gym):
        clinic_robots.put(db, robot.id, robot)
