"""The history: who changed what and when, and who signed in, exported, restored or erased. It is only added to."""

import datetime
import getpass
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.records.store import patients

TITLES = ("When", "Who", "What", "From", "To")
RESTORED = "Restored the records from a backup"
NOBODY = ""
"""The patient of an entry that is about the records as a whole."""
_INSERT = "INSERT INTO history VALUES (?, ?, ?, ?, ?, ?)"


class Entry(NamedTuple):
    at: str
    """The local time, in ISO 8601 with its offset."""
    who: str
    patient: str
    what: str
    before: str
    after: str

    @property
    def cells(self) -> tuple[str, ...]:
        return shown_time(self.at), self.who, self.what, self.before, self.after


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


def shown_time(at: str) -> str:
    return at[:16].replace("T", " ")


def computer_user() -> str:
    try:
        return getpass.getuser().encode("utf-8", "replace").decode()
    except (OSError, KeyError, ImportError):
        return "Unknown user"


def add(db: Connection, who: str, what: str, patient: str = NOBODY, before: str = "", after: str = "") -> None:
    """`what` never holds a patient's name, or a file's, since that would outlast an erasure."""
    db.execute(_INSERT, Entry(now(), who, patient, what, before, after))


def add_export(db: Connection, who: str, what: str, about: Iterable[str] = ()) -> None:
    """`about` are links to the patients in it. It stands in the history of each, or else once for nobody."""
    records = dict.fromkeys(record for link in about if (record := patients.linked_record(db, link)))
    for record in records or [NOBODY]:
        add(db, who, what, record)


def everything(db: Connection) -> list[Entry]:
    """The latest first."""
    return _entries(db, "1")


def of(db: Connection, patient: str) -> list[Entry]:
    """With the entries of records that were merged into this one, and with the restores since its first entry."""
    own = "(patient = ?1 OR patient IN (SELECT former FROM former_ids WHERE patient = ?1))"
    restores = f"patient = '' AND what = ?2 AND rowid > (SELECT min(rowid) FROM history WHERE {own})"
    return _entries(db, f"{own} OR {restores}", patient, RESTORED)


def while_away(db: Connection, who: str) -> list[Entry]:
    """The entries between someone's latest one, such as a sign-in, and their one before that."""
    own = db.execute("SELECT rowid FROM history WHERE who = ? ORDER BY rowid DESC LIMIT 2", (who,)).fetchall()
    return _entries(db, "rowid < ? AND rowid > ?", own[0][0], own[1][0]) if own[1:] else []


def first_to_record_minutes(db: Connection, patient: str) -> dict[str, str]:
    """Who put a patient's minutes on record, by day. Only days on which one person did, signed in."""
    people = defaultdict(set)
    for each in _entries(db, "patient = ? AND what LIKE 'Minutes, %'", patient):
        if not each.before:
            people[each.what.rpartition(", ")[2]].add(each.who)
    unsigned = {computer_user()}
    return {day: min(who) for day, who in people.items() if len(who) == 1 and who != unsigned}


def _entries(db: Connection, condition: str, *values: str | int) -> list[Entry]:
    query = f"SELECT * FROM history WHERE {condition} ORDER BY julianday(at) DESC, rowid DESC"
    return [Entry(*row) for row in db.execute(query, values)]


def carry_into(db: Connection, entries: list[Entry]) -> None:
    """Keep the history across a restore, for all patients whom the restored records have."""
    present = {key for (key,) in db.execute("SELECT id FROM patients UNION SELECT former FROM former_ids")} | {NOBODY}
    kept = Counter(entry for entry in reversed(entries) if entry.patient in present)
    db.executemany(_INSERT, (kept - Counter(everything(db))).elements())


def erase(db: Connection, ids: Collection[str]) -> None:
    """It works on every schema, since the backups lose the patient too."""
    if db.execute("SELECT 1 FROM sqlite_master WHERE name = 'history'").fetchone():
        db.execute("DELETE FROM history WHERE patient IN (SELECT value FROM json_each(?))", (json.dumps(list(ids)),))


def as_table(db: Connection, patient: str = NOBODY) -> list[tuple[str, ...]]:
    """The titles and the rows of one patient's history, or of the whole history with a column for the patient."""
    if patient:
        return [TITLES, *(entry.cells for entry in of(db, patient))]
    return with_patients(db, everything(db))


def with_patients(db: Connection, entries: Iterable[Entry]) -> list[tuple[str, ...]]:
    """The titles and the rows of some entries, with a column for the patient."""
    labels = patients.search(db) | patients.search(db, archived=True)
    labels |= {former: labels[kept] for former, kept in db.execute("SELECT former, patient FROM former_ids")}
    rows = ((labels.get(entry.patient, ""), entry.cells) for entry in entries)
    return [(*cells[:2], label, *cells[2:]) for label, cells in (("Patient", TITLES), *rows)]
