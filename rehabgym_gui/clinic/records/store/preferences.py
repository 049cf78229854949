"""The therapist's choices in finished sessions, and her answers to offers, by the ids on record."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import astuple
from sqlite3 import Connection
from typing import Any, NamedTuple

from rehabgym_gui.clinic.records.store import patients
from solver.preferences.choices import Choice
from solver.preferences.evidence import Review
from solver.preferences.learning import RECENT_SESSIONS, Answer, State
from solver.preferences.preference import Preference

_AMONG = "IN (SELECT value FROM json_each(?))"
_GROUP_OF_SESSION = "(SELECT group_name FROM agenda a WHERE a.id = s.id)"


class Stored(NamedTuple):
    number: int
    answer: Answer
    group: str
    """The name of the group that a preference about switches is for."""


def put_choices(db: Connection, session: int, choices: Iterable[Choice]) -> None:
    """In place of any earlier ones."""
    db.execute("DELETE FROM choices WHERE session = ?", (session,))
    db.executemany("INSERT INTO choices VALUES (?, ?, ?, ?, ?, ?, ?, ?)", [(session, *astuple(c)) for c in choices])


def answers(db: Connection) -> list[Stored]:
    """The earliest first."""
    query = """SELECT number, kind, coalesce(patient, ''), robot, minutes, state, since, coalesce(g.name, '')
               FROM preferences LEFT JOIN groups g ON g.id = group_id ORDER BY number"""
    return [
        Stored(number, Answer(Preference(*fields), state, since), group)
        for number, *fields, state, since, group in db.execute(query)
    ]


def answer(db: Connection, preference: Preference, group: str, *, agrees: bool) -> None:
    """An agreement replaces an earlier one on the subject. `group` is a group's name, or empty."""
    row = db.execute("SELECT id FROM groups WHERE name = ?", (group,)).fetchone()
    subject = (
        preference.kind,
        preference.patient or None,
        preference.robot,
        None if preference.patient else row and row[0],
    )
    state: State = "agreed" if agrees else "declined"
    db.execute(
        "DELETE FROM preferences WHERE (kind, patient, robot, group_id, state) IS (?, ?, ?, ?, ?)", (*subject, state)
    )
    query = (
        "INSERT INTO preferences (kind, patient, robot, group_id, minutes, state, since) VALUES (?, ?, ?, ?, ?, ?, ?)"
    )
    db.execute(query, (*subject, preference.minutes, state, patients.last_session(db)))


def switch(db: Connection, number: int, *, on: bool) -> None:
    """One that is switched on again starts at full strength."""
    query = "UPDATE OR REPLACE preferences SET state = ?, since = ? WHERE number = ?"
    db.execute(query, ("agreed" if on else "off", patients.last_session(db), number))


def overrides_since(db: Connection, stored: Stored) -> list[Review]:
    """The later sessions in which she may have acted against a preference, with no more than it takes to tell."""
    preference, _, since = stored.answer
    whose = "patient = ?" if preference.patient else f"action = 'add' AND {_GROUP_OF_SESSION} = ?"
    query = f"""SELECT c.* FROM choices c JOIN sessions s ON s.number = session
                WHERE session > ? AND action NOT IN ('accept', 'accept_all') AND {whose}"""
    by_session = _by_session(db.execute(query, (since, preference.patient or stored.group)))
    return [Review(number, tuple(choices), {}) for number, choices in sorted(by_session.items())]


def recent_reviews(db: Connection, records: Collection[str], group: str) -> list[Review]:
    """The last few sessions of each of these patients, and of the group, in order."""
    latest = "ORDER BY 1 DESC LIMIT ?2"
    query = f"SELECT number FROM sessions s WHERE {_GROUP_OF_SESSION} = ?1 {latest}"
    of_group = {number for (number,) in db.execute(query, (group, RECENT_SESSIONS))}
    query = (
        f"SELECT session FROM training WHERE patient = ?1 UNION SELECT session FROM choices WHERE patient = ?1 {latest}"
    )
    numbers = of_group.union(number for each in records for (number,) in db.execute(query, (each, RECENT_SESSIONS)))
    listed = (json.dumps(sorted(numbers)),)
    choices = _by_session(db.execute(f"SELECT * FROM choices WHERE session {_AMONG} ORDER BY rowid", listed))
    trained: dict[int, dict[tuple[str, str], float]] = defaultdict(dict)
    query = f"SELECT session, patient, robot, max(minutes) FROM training WHERE session {_AMONG} GROUP BY 1, 2, 3"
    for number, patient, robot, minutes in db.execute(query, listed):
        trained[number][patient, robot] = minutes
    return [Review(number, tuple(choices[number]), trained[number], number in of_group) for number in sorted(numbers)]


def has_choices(db: Connection) -> bool:
    return db.execute("SELECT 1 FROM choices LIMIT 1").fetchone() is not None


def _by_session(rows: Iterable[Any]) -> dict[int, list[Choice]]:
    found = defaultdict(list)
    for number, *fields in rows:
        found[number].append(Choice(*fields))
    return found
