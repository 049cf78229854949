"""Sessions with their plans: prepared, under way and finished."""

import datetime
import zlib
from contextlib import suppress
from dataclasses import dataclass
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file, visits
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock, setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups
from rehabgym_gui.clinic.records.store import patients


@dataclass(frozen=True)
class Listed:
    """A line in the list of sessions."""

    key: str
    date: datetime.date
    start: str
    """Empty for a session from before plans were stored."""
    minutes: float
    group: str
    started: bool
    finished: bool
    patients: tuple[str, ...]
    minutes_done: float
    newcomers: int
    """Patients who go on record only when the session is finished, and so are not among `patients`."""

    @property
    def head_count(self) -> int:
        return len(self.patients) + self.newcomers

    @property
    def has_plan(self) -> bool:
        return bool(self.start)

    def is_overdue(self, today: datetime.date) -> bool:
        return not self.finished and self.date < today

    def is_prepared(self, today: datetime.date) -> bool:
        return not self.finished and not self.started and self.date >= today

    def awaits_finish(self, today: datetime.date) -> bool:
        return not self.finished and (self.started or self.date <= today)

    def state(self, today: datetime.date) -> str:
        if self.finished:
            return "Finished"
        if self.is_overdue(today):
            return "Not recorded"
        return "Under way" if self.started else "Prepared"


_LISTED = """SELECT id, day, start, minutes, group_name, started, number FROM (
                 SELECT id, coalesce(s.date, a.date) AS day, start, minutes, group_name, started, number
                 FROM agenda a LEFT JOIN sessions s USING (id)
                 UNION ALL
                 SELECT id, date, '', 0, '', 0, number FROM sessions WHERE id NOT IN (SELECT id FROM agenda))"""
_LATEST_FIRST = "ORDER BY day DESC, start DESC, number DESC, id"


def listed(db: Connection, most: int) -> list[Listed]:
    """The latest first."""
    return _lines(db, f"{_LISTED} {_LATEST_FIRST} LIMIT ?", most)


def current(db: Connection, today: datetime.date) -> list[Listed]:
    """Today's sessions and all that are not finished, the earliest first."""
    return _lines(db, f"{_LISTED} WHERE day = ? OR number IS NULL {_LATEST_FIRST}", str(today))[::-1]


def between(db: Connection, first: datetime.date, last: datetime.date) -> list[Listed]:
    """The earliest first. Both days count."""
    return _lines(db, f"{_LISTED} WHERE day BETWEEN ? AND ? {_LATEST_FIRST}", str(first), str(last))[::-1]


def find(db: Connection, key: str) -> Listed:
    if found := _lines(db, f"{_LISTED} WHERE id = ?", key):
        return found[0]
    raise InputError("That session is no longer in the records.")


def _lines(db: Connection, query: str, *values: str | int) -> list[Listed]:
    present = """SELECT patient FROM agenda_patients WHERE agenda = ?
                 UNION SELECT patient FROM training WHERE session = ?"""
    return [
        Listed(
            key=key,
            date=datetime.date.fromisoformat(day),
            start=start,
            minutes=minutes,
            group=group,
            started=bool(started),
            finished=number is not None,
            patients=tuple(patient for (patient,) in db.execute(present, (key, number))),
            minutes_done=db.execute("SELECT total(minutes) FROM training WHERE session = ?", (number,)).fetchone()[0],
            newcomers=_newcomers(db, key) if number is None else 0,
        )
        for key, day, start, minutes, group, started, number in db.execute(query, values).fetchall()
    ]


def _newcomers(db: Connection, key: str) -> int:
    gym = _if_readable(db, key)
    return sum(not patients.is_on_record(db, each.record) for each in gym.patients) if gym else 0


def groups_due(db: Connection, today: datetime.date) -> list[groups.Group]:
    """The groups that can meet today and have no session yet, in the order of the day."""
    served = {each.group for each in between(db, today, today)}
    due = (group for group in groups.listed(db) if group.meets_on(today) and group.expected_on(today))
    return [group for group in due if group.name not in served]


def next_group(db: Connection, today: datetime.date) -> str:
    """The name of the group that a new session is most likely for, or nothing if there are no groups."""
    return next((group.name for group in (*groups_due(db, today), *groups.listed(db))), "")


def revision(db: Connection, key: str) -> str | None:
    """Changes with each save. None if no plan is stored under that key."""
    row = db.execute("SELECT revision FROM agenda WHERE id = ?", (key,)).fetchone()
    return str(row[0]) if row else None


def is_prepared(db: Connection, gym: Gym, today: datetime.date) -> bool:
    """Whether a stored session has yet to begin, on a day that is not past."""
    is_due = gym.progress is None and gym.date is not None and gym.date >= today
    return is_due and finished_sessions.finished_on(db, gym.session) is None


def load(db: Connection, key: str) -> Gym:
    """The session as it was saved. `sync.refresh.current` gives it as it stands now."""
    row = db.execute("SELECT gym, group_name FROM agenda WHERE id = ?", (key,)).fetchone()
    if row is None:
        raise InputError("No plan is stored for that session.")
    gym = unpacked(row[0]).changed(group=row[1])
    if finished_sessions.finished_on(db, key) is None:  # the session may have been taken back since
        return gym.changed(done=None, progress=gym.progress and gym.progress.changed(recorded=False))
    return gym.changed(progress=gym.progress.changed(recorded=True)) if gym.progress else gym


def save(db: Connection, gym: Gym) -> str:
    """Store a gym that has a session id and a date. Returns the new revision."""
    assert gym.session and gym.date
    group, mark = groups.called(db, gym.group), patients.new_id()
    query = """INSERT INTO agenda (id, date, start, minutes, group_id, group_name, started, revision, gym)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
               ON CONFLICT (id) DO UPDATE SET date = excluded.date, start = excluded.start, minutes = excluded.minutes,
                   group_id = excluded.group_id, group_name = excluded.group_name, started = excluded.started,
                   revision = excluded.revision, gym = excluded.gym, basis = NULL"""
    about = gym.session, str(gym.date), gym.start, gym.minutes, group.id if group else None, gym.group
    db.execute(query, (*about, gym.progress is not None, mark, _packed(gym)))
    db.execute("DELETE FROM agenda_patients WHERE agenda = ?", (gym.session,))
    query = "INSERT OR IGNORE INTO agenda_patients (agenda, patient, times) SELECT ?, id, ? FROM patients WHERE id = ?"
    db.executemany(query, [(gym.session, visits.own_times(gym, each), each.record) for each in gym.patients])
    return mark


def times_of(db: Connection, key: str, patient: str) -> str:
    """A patient's own clock times in a session, or nothing if they were there for all of it."""
    row = db.execute("SELECT times FROM agenda_patients WHERE agenda = ? AND patient = ?", (key, patient)).fetchone()
    if row is None or row[0] is not None:
        return str(row[0]) if row else ""
    gym = _if_readable(db, key)
    return next((visits.own_times(gym, each) for each in gym.patients if each.record == patient), "") if gym else ""


def _packed(gym: Gym) -> bytes:
    """Compressed, since each automatic backup copies every session."""
    return zlib.compress(gym_file.dumps(gym))


def unpacked(content: bytes) -> Gym:
    try:
        return gym_file.loads(zlib.decompress(content), "The stored session").gym
    except zlib.error:
        raise InputError("The stored session is damaged. Its minutes on record are not affected.") from None


def linked(db: Connection, gym: Gym) -> Gym:
    """The gym with each patient and robot tied to its record, which is added if need be."""
    records, robots = gyms.store(db, gym), gyms.store_robots(db, gym, replace=False)
    return gym.changed(
        patients=tuple(patient.changed(record=records[patient.id]) for patient in gym.patients),
        robots=tuple(robot.changed(record=robots[robot.id]) for robot in gym.robots),
    )


def finish(db: Connection, gym: Gym, minutes: finished_sessions.Minutes) -> Gym:
    """Record what was done, with the plan. Returns the gym as it is stored."""
    assert gym.date
    records = finished_sessions.finish(db, gym, gym.session, minutes, gym.date)
    gym = gyms.linked(gym, records).changed(done=finished_sessions.as_done(gym, minutes, gym.date))
    replace_with(db, gym := linked(db, gym))
    return gym


def to_correct(db: Connection, gym: Gym, key: str) -> Gym:
    """The gym from which to finish a session again. A file saved earlier may lack its group, or someone who trained."""
    stored = _if_readable(db, key)
    if stored is None:
        return gym
    present = {patients.record_of(db, each) for each in gym.patients}
    if any(row.patient not in present for row in finished_sessions.done_in(db, key)):
        return stored
    return gym.changed(group=stored.group or gym.group)


def with_minutes_of_file(db: Connection, gym: Gym, key: str) -> tuple[Gym, finished_sessions.Minutes]:
    """A file's minutes for a session that is on record. Those who trained here and are not in the file keep theirs."""
    present = {patients.record_of(db, each) for each in gym.patients}
    absent = dict.fromkeys(row.patient for row in finished_sessions.done_in(db, key) if row.patient not in present)
    whole = gyms.with_patients(db, gym, absent)
    kept = finished_sessions.recorded_minutes(db, whole, key)
    minutes = {place: each for place, each in kept.items() if place[0] not in gym.patient}
    return whole, minutes | dict(finished_sessions.minutes_in_file(gym))


def _if_readable(db: Connection, key: str) -> Gym | None:
    """A damaged session must not stand in the way."""
    with suppress(InputError):
        return load(db, key)
    return None


def _record_newcomers(db: Connection, gym: Gym) -> None:
    """Put the patients who are nobody on record there, with their limits and scores."""
    known = [each.id for each in gym.patients if patients.identify(db, each).candidates]
    if len(known) < len(gym.patients):
        for seen in gym.progress.scores if gym.progress else ():
            gym = session_clock.as_score_now(gym, seen, gym.day_of_run)
        gyms.store(db, setup_edits.remove(gym.changed(progress=None, plan=None), patients=known))


def replace_with(db: Connection, gym: Gym) -> str:
    """Store a gym that may come from a file. A new patient of the stored session whom it lacks goes on record."""
    if stored := _if_readable(db, gym.session):
        names = {each.plain_name for each in gym.patients}
        kept = [each.id for each in stored.patients if each.plain_name in names]
        _record_newcomers(db, setup_edits.remove(stored.changed(progress=None, plan=None), patients=kept))
    return save(db, gym)


def delete(db: Connection, key: str) -> None:
    """Delete the plan and the minutes. Scores stay, and an unfinished session's new patients go on record."""
    if finished_sessions.finished_on(db, key) is None and (gym := _if_readable(db, key)):
        _record_newcomers(db, gym)
    finished_sessions.take_back(db, key)
    withdraw(db, key)


def withdraw(db: Connection, key: str) -> None:
    """Delete the stored plan alone."""
    db.execute("DELETE FROM agenda WHERE id = ?", (key,))
