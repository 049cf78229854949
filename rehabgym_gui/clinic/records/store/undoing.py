"""Undoes an edit of the records. The values that it changed are put back, unless they have changed again."""

from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.records.store import cipher, recorded_limits, skill_names

_Row = tuple[object, ...]
_NEVER_UNDONE = ("history", "liftings", "removed_scores", "sqlite_sequence")
_CHANGED_SINCE = "This cannot be undone any more: the records have been changed there since."


class Place(NamedTuple):
    table: str
    rowid: int


Trail = dict[Place, tuple[_Row | None, _Row | None]]
"""Each row before and after an edit, with None where it did not exist."""


def _columns(db: Connection, table: str) -> list[str]:
    return [f'"{name}"' for (name,) in db.execute("SELECT name FROM pragma_table_info(?)", (table,))]


def _row(db: Connection, place: Place) -> _Row | None:
    row: _Row | None = db.execute(f'SELECT * FROM "{place.table}" WHERE rowid = ?', (place.rowid,)).fetchone()
    return row


@contextmanager
def watching(db: Connection) -> Iterator[Trail]:
    """The trail is filled once the block ends. Triggers see every change, those that cascade too."""
    before: dict[Place, _Row | None] = {}

    def note(table: str, rowid: int, *values: object) -> None:
        before.setdefault(Place(table, rowid), values or None)

    db.create_function("note_row", -1, note)
    db.execute("PRAGMA recursive_triggers = ON")  # or a row that is replaced would go unseen
    tables = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    triggers = []
    for table in (name for name in tables if name not in _NEVER_UNDONE):
        old = ", ".join(f"old.{column}" for column in ("rowid", *_columns(db, table)))
        for event, row in (("INSERT", "new.rowid"), ("UPDATE", old), ("DELETE", old)):
            triggers.append(name := f'"watch_{event}_{table}"')
            call = f"SELECT note_row('{table}', {row});"
            db.execute(f'CREATE TEMP TRIGGER {name} AFTER {event} ON "{table}" BEGIN {call} END')
    trail: Trail = {}
    yield trail
    for name in triggers:
        db.execute(f"DROP TRIGGER {name}")
    trail |= {place: (old_row, new) for place, old_row in before.items() if (new := _row(db, place)) != old_row}


class Undone(NamedTuple):
    lifted: dict[str, dict[limits.Key, float]]
    """The limits that the undo has lifted, by patient."""
    trail: Trail
    """Undoing this in turn does the edit again."""


def _undone_row(now: _Row | None, before: _Row | None, after: _Row | None) -> _Row | None:
    """A row without an edit's changes. What has changed in its other columns since then stays."""
    if now == after:
        return before
    if now is None or before is None or after is None:
        raise InputError(_CHANGED_SINCE)
    columns = list(zip(now, before, after, strict=True))
    if any(old != new != value for value, old, new in columns):
        raise InputError(_CHANGED_SINCE)
    return tuple(value if old == new else old for value, old, new in columns)


def undo(db: Connection, trail: Trail) -> Undone:
    """After an `InputError` the transaction must be rolled back."""
    wanted = {place: _undone_row(_row(db, place), *rows) for place, rows in trail.items()}
    old_limits, old_names = recorded_limits.of_everyone(db), skill_names.present(db)
    db.execute("PRAGMA defer_foreign_keys = ON")
    try:
        with watching(db) as undone:
            for place, row in sorted(wanted.items(), key=lambda change: _order(*change)):
                _put_back(db, place, row, exists=trail[place][1] is not None)
    except cipher.INTEGRITY_ERRORS:
        raise InputError(_CHANGED_SINCE) from None
    if undone.keys() - trail.keys() or db.execute("PRAGMA foreign_key_check").fetchone():
        raise InputError(_CHANGED_SINCE)
    names_back = {skill: former for former, skill in old_names.items() if skill_names.has_history(db, former)}
    for skill, former in names_back.items():  # for what has been stored under the new name meanwhile
        skill_names.rename(db, skill, former)
    lifted = {}
    for patient, now in recorded_limits.of_everyone(db).items():
        had = limits.with_skills_renamed(old_limits.get(patient, {}), names_back)
        if given_up := limits.beyond(had, now):
            recorded_limits.note_lifted(db, patient, given_up)
            lifted[patient] = given_up
    return Undone(lifted, undone)


def _order(place: Place, row: _Row | None) -> tuple[bool, bool]:
    """Rows are deleted first, to make room. A patient goes last, or their rows would go with them unasked."""
    is_patient_to_delete = row is None and place.table == "patients"
    return is_patient_to_delete, row is not None


def _note_replaced_score(db: Connection, number: int) -> None:
    """The schema notes only a score that is deleted. A file must not bring back one that is overwritten either."""
    query = "INSERT OR IGNORE INTO removed_scores SELECT patient, skill, date, score FROM assessments WHERE number = ?"
    db.execute(query, (number,))


def _put_back(db: Connection, place: Place, row: _Row | None, *, exists: bool) -> None:
    columns, table = ", ".join(_columns(db, place.table)), f'"{place.table}"'
    if row is None:
        db.execute(f"DELETE FROM {table} WHERE rowid = ?", (place.rowid,))
        return
    marks = ", ".join("?" * len(row))
    if exists:
        if place.table == "assessments":
            _note_replaced_score(db, place.rowid)
        db.execute(f"UPDATE {table} SET ({columns}) = ({marks}) WHERE rowid = ?", (*row, place.rowid))
    else:
        db.execute(f"INSERT INTO {table} ({columns}, rowid) VALUES ({marks}, ?)", (*row, place.rowid))
