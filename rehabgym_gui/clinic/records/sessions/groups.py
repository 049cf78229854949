"""Named groups: who meets when, on which robots, and under which rules."""

import datetime
import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.identity import folded
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document import owners
from rehabgym_gui.clinic.document.entries import DAYS, Day, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.visits import Times
from rehabgym_gui.clinic.edits import appointments, finer_steps, setup_edits, start_time
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients

Visits = Mapping[str, Times | None]
"""A member's times in minutes from the group's start: by weekday, and under `EVERY_DAY` for all other days."""
EVERY_DAY = ""


@dataclass(frozen=True)
class Group:
    id: str
    name: str
    rules: Gym
    """A gym without patients or robots, which holds the time, the weekdays and the rules."""
    patients: Mapping[str, tuple[Day, ...]]
    """The records of those who are not discharged, each with the weekdays that they miss."""
    robots: tuple[str, ...]
    visits: Mapping[str, Visits] = field(default_factory=dict)
    """By record. A member without any is there for the whole session."""

    def meets_on(self, date: datetime.date) -> bool:
        """A group without weekdays can meet on any day."""
        return not self.rules.days or DAYS[date.weekday()] in self.rules.days

    def expected_on(self, date: datetime.date) -> list[str]:
        return [patient for patient, misses in self.patients.items() if DAYS[date.weekday()] not in misses]

    def as_member(self, entry: PatientEntry, session: Gym) -> PatientEntry:
        """A session's patient with what the group keeps for them."""
        own = self.visits.get(entry.record, {})
        usual = own.get(_weekday(session), own.get(EVERY_DAY))
        visit = start_time.visit_at(self.rules, session.start, usual)
        return entry.changed(misses=self.patients.get(entry.record, ()), visit=visit, visit_minutes=None)

    def with_rules(self, rules: Gym) -> "Group":
        """If the start moves, the appointments keep their clock times."""
        moved = {
            record: {day: start_time.visit_at(self.rules, rules.start, visit) for day, visit in own.items()}
            for record, own in self.visits.items()
        }
        return replace(self, rules=rules, visits=moved)

    def with_visits_of(self, session: Gym, records: Collection[str], *, weekday_only: bool = False) -> "Group":
        """These members come at the session's times from now on: on its weekday, or else on every day."""
        kept = dict(self.visits)
        for patient in (each for each in session.patients if each.record in records):
            visit = start_time.visit_at(session, self.rules.start, patient.visit)
            own = kept.get(patient.record, {})
            kept[patient.record] = {**own, _weekday(session): visit} if weekday_only else {EVERY_DAY: visit}
        return replace(self, visits={record: own for record, own in kept.items() if any(own.values())})

    def with_other_times(self, session: Gym) -> list[PatientEntry]:
        """The members whose times in this session are not the group's."""
        members = (each for each in session.patients if each.record in self.patients)
        return [each for each in members if self.as_member(each, session).visit != each.visit]

    def rules_from(self, gym: Gym) -> Gym:
        """One session's rules, at the group's own time: how late or long it ran says nothing about the next."""
        times = finer_steps.with_step_if_it_fits(self.rules, gym.step_minutes)
        own = {key: getattr(times, key) for key in ("start", "step_minutes", "steps", "days")}
        own["staff_away"] = start_time.staff_away_at(gym, self.rules.start)
        return setup_edits.with_share_in_step(rules_of(gym).changed(**own))


def _weekday(session: Gym) -> str:
    return DAYS[session.date.weekday()] if session.date else EVERY_DAY


def rules_of(gym: Gym) -> Gym:
    kept = owners.values(gym, owners.Owner.GROUP)
    kept |= {"start": gym.usual_start, "staff": gym.usual_staff}
    kept["staff_away"] = start_time.staff_away_at(gym, gym.usual_start)
    return Gym.checked(**kept, robots=(), patients=())


def listed(db: Connection) -> list[Group]:
    """In the order of the day."""
    found = [_group(db, *row) for row in db.execute("SELECT id, name, rules FROM groups").fetchall()]
    return sorted(found, key=lambda group: (group.rules.start, folded(group.name)))


def _group(db: Connection, key: str, name: str, rules: str) -> Group:
    query = """SELECT patient, misses, visits FROM group_patients g JOIN patients p ON p.id = g.patient
               WHERE group_id = ? AND NOT archived ORDER BY g.rowid"""
    rows = db.execute(query, (key,)).fetchall()
    members = {patient: tuple(json.loads(misses)) for patient, misses, _ in rows}
    visits = {patient: _read_visits(text) for patient, _, text in rows if text != "{}"}
    query = "SELECT robot FROM group_robots WHERE group_id = ? ORDER BY rowid"
    robots = tuple(robot for (robot,) in db.execute(query, (key,)))
    return Group(key, name, Gym.model_validate_json(rules), members, robots, visits)


def _read_visits(text: str) -> Visits:
    return {day: (times[0], times[1]) if times else None for day, times in json.loads(text).items()}


def called(db: Connection, name: str) -> Group | None:
    return next((group for group in listed(db) if group.name.casefold() == name.strip().casefold()), None)


def save(db: Connection, group: Group) -> None:
    """Add the group, or replace the one with its id."""
    name = group.rules.changed(group=" ".join(group.name.split())).group
    if not name:
        raise InputError("Give the group a name.")
    if (other := called(db, name)) and other.id != group.id:
        raise InputError(f"There is a group called {quoted(other.name)} already.")
    if not group.patients or not group.robots:
        raise InputError("A group needs at least one patient and one robot.")
    query = """INSERT INTO groups (id, name, rules) VALUES (?, ?, ?)
               ON CONFLICT (id) DO UPDATE SET name = excluded.name, rules = excluded.rules"""
    db.execute(query, (group.id, name, rules_of(group.rules).model_dump_json(exclude_defaults=True)))
    query = "UPDATE agenda SET group_name = ?1, revision = ?2 WHERE group_id = ?3 AND group_name != ?1"
    db.execute(query, (name, patients.new_id(), group.id))
    # A discharged member keeps their place, in case they come back.
    query = "DELETE FROM group_patients WHERE group_id = ? AND patient IN (SELECT id FROM patients WHERE NOT archived)"
    db.execute(query, (group.id,))
    members = [
        (group.id, patient, json.dumps(misses), json.dumps(group.visits.get(patient, {})))
        for patient, misses in group.patients.items()
    ]
    query = """INSERT OR REPLACE INTO group_patients (group_id, patient, misses, visits)
               SELECT ?1, id, ?3, ?4 FROM patients WHERE id = ?2"""
    db.executemany(query, members)
    db.execute("DELETE FROM group_robots WHERE group_id = ?", (group.id,))
    robots = [(group.id, robot) for robot in group.robots]
    db.executemany("INSERT OR IGNORE INTO group_robots SELECT ?1, id FROM robots WHERE id = ?2", robots)


def save_gym(db: Connection, gym: Gym, name: str) -> Group:
    """Make the group of that name like this gym. Its patients and robots join the records as needed."""
    records, robots = gyms.store(db, gym), gyms.store_robots(db, gym, replace=False)
    members = {records[patient.id]: patient.misses for patient in gym.patients}
    old, rules = called(db, name), rules_of(gym)
    if old and gym.date:  # one session says nothing about weekdays: whoever always misses its day stays a member
        expected, rules = old.expected_on(gym.date), rules.changed(days=old.rules.days)
        members |= {key: misses for key, misses in old.patients.items() if key in members or key not in expected}
    key, name = (old.id, old.name) if old else (patients.new_id(), " ".join(name.split()))
    group = Group(key, name, rules, members, tuple(robots.values()), old.with_rules(rules).visits if old else {})
    newcomers = [each for each, record in records.items() if not old or record not in old.patients]
    settled = appointments.from_absences(appointments.fixed(gyms.linked(gym, records)), newcomers)
    for patient in group.with_other_times(settled):
        has_weekdays = bool(gym.date and group.visits.get(patient.record, {}).keys() - {EVERY_DAY})
        group = group.with_visits_of(settled, [patient.record], weekday_only=has_weekdays)
    save(db, group)
    return group


def delete(db: Connection, key: str) -> None:
    """Its sessions stay, under its name."""
    db.execute("DELETE FROM groups WHERE id = ?", (key,))


def session_of(db: Connection, group: Group, date: datetime.date, who: Iterable[str] | None = None) -> Gym:
    """A new gym for that day, with the patients as they stand now: `who`, or else those who are expected."""
    chosen = group.expected_on(date) if who is None else list(who)
    stock = gyms.robots(db)
    robots = [robot for robot in group.robots if robot in stock]
    if not chosen or not robots:
        raise InputError(f"{quoted(group.name)} has no {'robots' if chosen else 'patients'} that day. Edit the group.")
    gym = gyms.gym_of(db, group.rules, chosen, robots).changed(date=date, group=group.name)
    gym = gym.changed(patients=tuple(group.as_member(entry, gym) for entry in gym.patients))
    return setup_edits.with_share_in_step(gym) if group.visits else gym
