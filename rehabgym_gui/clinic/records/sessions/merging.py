"""Joins two records of one person."""

import zlib
from contextlib import suppress
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.records.store import patients, recorded_limits, robot_settings

_MOVED_WHOLE = (
    "notes",
    "assessments",
    "measurements",
    "removed_scores",
    "former_names",
    "former_ids",
    "group_patients",
    "agenda_patients",
    "choices",
    "preferences",
)
"""A row that both have stays once. Liftings are not moved, since they must not loosen the other's limits."""


def merge(db: Connection, kept: str, other: str) -> None:
    """`kept` takes all that is on record for `other`, and the stricter of each limit. `other` is then gone."""
    if kept == other:
        raise InputError("Choose two different records.")
    first, second = recorded_limits.bare_entry(db, kept), recorded_limits.bare_entry(db, other)
    strictest = limits.strictest(recorded_limits.of(db, kept), recorded_limits.of(db, other))
    _count_each_others_training(db, kept, other)
    _merge_skills(db, kept, other)
    _merge_training(db, kept, other)
    robot_settings.merge(db, kept, other)
    _relink_stored_sessions(db, kept, other)
    for table in _MOVED_WHOLE:
        db.execute(f"UPDATE OR IGNORE {table} SET patient = ? WHERE patient = ?", (kept, other))
    _stay_in_therapy(db, kept, other)
    patients.delete(db, other)
    db.execute("INSERT INTO former_ids VALUES (?, ?)", (other, kept))
    db.execute("INSERT OR IGNORE INTO former_names VALUES (?, ?)", (kept, second.name.casefold()))
    side = "both" if first.side and second.side and first.side != second.side else first.side or second.side
    patients.describe(db, kept, first.name, first.identifier or second.identifier, side)
    patients.set_onset(db, kept, first.onset or second.onset)
    patients.set_preferences(db, kept, first.changed(min_minutes=max(first.min_minutes, second.min_minutes)))
    recorded_limits.tighten(db, kept, strictest)


def _count_each_others_training(db: Connection, *pair: str) -> None:
    """A score stands at the minutes trained by then, which now include those on the other record."""
    query = """UPDATE OR IGNORE assessments AS a SET minutes = minutes + (
                   SELECT total(t.minutes) FROM training t JOIN sessions s ON s.number = t.session
                   WHERE t.patient = ? AND t.skill = a.skill
                   AND (s.date < a.date OR s.date = a.date AND s.number <= a.since))
               WHERE patient = ?"""
    db.executemany(query, [pair, pair[::-1]])


def _merge_skills(db: Connection, kept: str, other: str) -> None:
    """Where both have a skill, the kept record's goal and prescription stay, with the larger of the doses."""
    query = """UPDATE skills AS k SET prescribed = coalesce(k.prescribed, o.prescribed),
                   min_minutes = max(k.min_minutes, o.min_minutes), week_minutes = max(k.week_minutes, o.week_minutes),
                   (curve, since, pace, goal_hours) = (SELECT curve, since, pace, goal_hours FROM skills
                       WHERE skill = k.skill AND patient = iif(k.curve IS NULL, o.patient, k.patient))
               FROM skills o WHERE k.patient = ?1 AND o.patient = ?2 AND o.skill = k.skill"""
    both = "SELECT skill FROM skills WHERE patient = ?1 AND curve IS NOT NULL"
    db.execute(f"UPDATE assessments SET before_curve = 0 WHERE patient = ?2 AND skill IN ({both})", (kept, other))
    db.execute(query, (kept, other))
    db.execute("UPDATE OR IGNORE skills SET patient = ? WHERE patient = ?", (kept, other))


def _merge_training(db: Connection, kept: str, other: str) -> None:
    query = """UPDATE training AS k SET minutes = k.minutes + o.minutes FROM training o
               WHERE k.patient = ? AND o.patient = ?
               AND (k.skill, k.session, k.robot) = (o.skill, o.session, o.robot)"""
    db.execute(query, (kept, other))
    db.execute("UPDATE OR IGNORE training SET patient = ? WHERE patient = ?", (kept, other))


def _relink_stored_sessions(db: Connection, kept: str, other: str) -> None:
    query = "SELECT id, gym FROM agenda WHERE id IN (SELECT agenda FROM agenda_patients WHERE patient = ?)"
    for key, blob in db.execute(query, (other,)).fetchall():
        with suppress(zlib.error):  # a damaged session says so when it is opened
            content = zlib.compress(zlib.decompress(blob).replace(other.encode(), kept.encode()))
            db.execute("UPDATE agenda SET gym = ?, revision = ? WHERE id = ?", (content, patients.new_id(), key))


def _stay_in_therapy(db: Connection, kept: str, other: str) -> None:
    """The patient is discharged only if both records were."""
    query = """UPDATE patients SET archived = 0, discharged = NULL
               WHERE id = ? AND NOT (SELECT archived FROM patients WHERE id = ?)"""
    db.execute(query, (kept, other))
