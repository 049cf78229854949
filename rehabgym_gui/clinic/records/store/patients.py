"""Patients in the records, and their assessments."""

import datetime
import json
import unicodedata
import uuid
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import NOBODY_YET, NOT_FOUND, Measured, PatientEntry, Scale
from rehabgym_gui.clinic.document.scores import SCALES
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment

PREFERENCES = ("priority", "min_minutes")
"""Stored beside the limits. They are wishes and not safety limits, so a gym may have its own."""
_TAG = """CASE WHEN NOT EXISTS (SELECT 1 FROM patients o WHERE o.folded = p.folded AND o.id != p.id) THEN ''
    WHEN identifier != '' THEN identifier
    ELSE 'no. ' || (SELECT count(*) FROM patients o WHERE o.folded = p.folded AND o.rowid <= p.rowid) END"""


class Details(NamedTuple):
    """Who a patient is."""

    name: str
    identifier: str
    side: str
    precautions: str
    tag: str
    """What tells them from others of that name: their identifier, or else a number. Empty if there is no other."""

    @property
    def label(self) -> str:
        return _label(self.name, self.tag)


class _Namesake(NamedTuple):
    id: str
    name: str
    identifier: str
    archived: bool


def new_id() -> str:
    return uuid.uuid4().hex


def folded(name: str) -> str:
    """For searching and sorting: without case or accents."""
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(letter)
    )


def search(db: Connection, text: str = "", *, archived: bool = False) -> dict[str, str]:
    """Labels by id, in order, of the patients with this text in their name or identifier."""
    query = f"""SELECT id, name, {_TAG} FROM patients p
                WHERE archived = ? AND (instr(folded, ?) OR instr(lower(identifier), ?)) ORDER BY folded, rowid"""
    rows = db.execute(query, (archived, folded(text.strip()), text.strip().lower()))
    return {patient: _label(name, tag) for patient, name, tag in rows}


def details(db: Connection, patient: str) -> Details | None:
    query = f"SELECT name, identifier, side, precautions, {_TAG} FROM patients p WHERE id = ?"
    row = db.execute(query, (patient,)).fetchone()
    return Details(*row) if row else None


def _label(name: str, tag: str) -> str:
    return f"{name} ({tag})" if tag else name


def name_of(db: Connection, patient: str) -> str | None:
    return next((str(name) for (name,) in db.execute("SELECT name FROM patients WHERE id = ?", (patient,))), None)


def _now_called(db: Connection, name: str) -> list[_Namesake]:
    query = "SELECT id, name, identifier, archived FROM patients WHERE folded = ? ORDER BY rowid"
    alike = (_Namesake(*row) for row in db.execute(query, (folded(name),)))
    return [each for each in alike if each.name.casefold() == name.casefold()]


def _once_called(db: Connection, name: str) -> list[_Namesake]:
    query = "SELECT id, p.name, identifier, archived FROM patients p JOIN former_names f ON patient = id AND f.name = ?"
    return [_Namesake(*row) for row in db.execute(query, (name.casefold(),))]


def namesakes(db: Connection, name: str, identifier: str = "") -> list[str]:
    """The patients who could be meant, by a former name too. An archived one counts only if no other could."""
    found = _now_called(db, name) or _once_called(db, name)
    if identifier:
        same = [each for each in found if each.identifier.casefold() == identifier.casefold()]
        found = same or [each for each in found if not each.identifier]
    return [each.id for each in [each for each in found if not each.archived] or found]


def called(db: Connection, text: str) -> str | None:
    """The patient with that name, label or identifier."""
    found = namesakes(db, text) if _now_called(db, text) else _labelled(db, text)
    if len(found) > 1:
        labels = " or ".join(quoted(who.label) for each in found if (who := details(db, each)))
        raise InputError(f"Several patients in the records are called {quoted(text)}. Write {labels}.")
    return found[0] if found else None


def _labelled(db: Connection, text: str) -> list[str]:
    name = text.rpartition(" (")[0]
    query = "SELECT id FROM patients WHERE folded = ? OR identifier = ? AND identifier != ''"
    people = {patient: details(db, patient) for (patient,) in db.execute(query, (folded(name), text)).fetchall()}
    return [
        key
        for key, who in people.items()
        if who and (who.label.casefold() == text.casefold() or who.identifier == text)
    ]


def someone_new() -> str:
    """A link for a gym's patient who is nobody on record, whatever their name. Their record will have this id."""
    return NOBODY_YET + new_id()


def is_on_record(db: Connection, patient: str) -> bool:
    return name_of(db, patient) is not None


def candidates(db: Connection, entry: PatientEntry) -> list[str]:
    """Who a gym's patient could be: the one that they are linked to, or else those of their name."""
    if is_on_record(db, link := entry.record.removeprefix(NOBODY_YET).removeprefix(NOT_FOUND)):
        return [link]
    return [] if entry.record.startswith(NOBODY_YET) else namesakes(db, entry.plain_name, entry.identifier)


def record_of(db: Connection, entry: PatientEntry) -> str | None:
    found = candidates(db, entry)
    if len(found) > 1:
        raise InputError(
            f"Several patients in the records are called {quoted(entry.plain_name)}."
            " Choose the right one in Setup, in the Record column."
        )
    return found[0] if found else None


def add(db: Connection, name: str, link: str = "") -> str:
    """`link` is what a gym's entry for them has as its `record`."""
    patient = link.removeprefix(NOBODY_YET) if link.startswith(NOBODY_YET) else new_id()
    db.execute("INSERT INTO patients (id, name, folded) VALUES (?, ?, ?)", (patient, name, folded(name)))
    return patient


def describe(db: Connection, patient: str, name: str, identifier: str, side: str) -> None:
    query = "SELECT name FROM patients WHERE identifier = ? COLLATE NOCASE AND identifier != '' AND id != ?"
    if other := db.execute(query, (identifier, patient)).fetchone():
        raise InputError(f"The ID {quoted(identifier)} is {other[0]}’s already.")
    if (former := name_of(db, patient)) and former != name:
        db.execute("INSERT OR IGNORE INTO former_names VALUES (?, ?)", (patient, former.casefold()))
    query = "UPDATE patients SET name = ?, folded = ?, identifier = ?, side = ? WHERE id = ?"
    db.execute(query, (name, folded(name), identifier, side, patient))


def set_preferences(db: Connection, patient: str, entry: PatientEntry) -> None:
    (stored,) = db.execute("SELECT limits FROM patients WHERE id = ?", (patient,)).fetchone()
    kept = {key: value for key, value in json.loads(stored).items() if key not in PREFERENCES}
    kept |= entry.model_dump(include=set(PREFERENCES), exclude_defaults=True)
    db.execute("UPDATE patients SET limits = ? WHERE id = ?", (json.dumps(kept), patient))


def archive(db: Connection, patient: str, archived: bool) -> None:
    db.execute("UPDATE patients SET archived = ? WHERE id = ?", (archived, patient))


def delete(db: Connection, patient: str) -> None:
    """With their curves, assessments and training. SQLite overwrites the space."""
    db.execute("DELETE FROM patients WHERE id = ?", (patient,))


def last_session(db: Connection) -> int:
    return int(db.execute("SELECT coalesce(max(number), 0) FROM sessions").fetchone()[0])


def scales(db: Connection) -> dict[str, Scale]:
    return {skill: Scale.model_validate_json(entry) for skill, entry in db.execute("SELECT skill, entry FROM scales")}


def assess(db: Connection, assessment: Assessment, session: int | None = None, rest: float = 0) -> bool:
    """Add an assessment of the patient with that id. The same one twice counts once, and gives False."""
    skill, top = assessment.skill, assessment.scale_max
    scale = next((each for each in SCALES if each.max == top), None) or Scale(max=top)
    db.execute("INSERT OR IGNORE INTO scales VALUES (?, ?)", (skill, scale.model_dump_json()))
    return add_score(db, assessment, session, rest)


def add_score(db: Connection, assessment: Assessment, session: int | None = None, rest: float = 0) -> bool:
    """As `assess`, but a skill that has no scale is left without one."""
    patient, skill, top = assessment.patient, assessment.skill, assessment.scale_max
    db.execute("INSERT OR IGNORE INTO skills (patient, skill) VALUES (?, ?)", (patient, skill))
    query = """INSERT OR IGNORE INTO assessments (patient, skill, date, minutes, score, scale_max, since, session, rest)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"""
    date, since = str(assessment.date or ""), last_session(db)
    values = patient, skill, date, assessment.minutes, assessment.score, top, since, session, rest
    return db.execute(query, values).rowcount > 0


def assessments(db: Connection, patient: str, skill: str) -> dict[int, Assessment]:
    """By their numbers, in the order of training."""
    query = """SELECT number, minutes, score, scale_max, date FROM assessments
               WHERE patient = ? AND skill = ? ORDER BY minutes, date, number"""
    return {
        number: Assessment(patient, skill, minutes, score, top, datetime.date.fromisoformat(date) if date else None)
        for number, minutes, score, top, date in db.execute(query, (patient, skill))
    }


def last_measured(db: Connection, patient: str) -> dict[str, Measured]:
    """By skill."""
    query = "SELECT skill, score, scale_max, date FROM assessments WHERE patient = ? ORDER BY date, minutes, number"
    latest = {skill: rest for skill, *rest in db.execute(query, (patient,))}
    return {skill: Measured(score=score, top=top, date=date or None) for skill, (score, top, date) in latest.items()}


def delete_assessment(db: Connection, number: int) -> None:
    db.execute("DELETE FROM assessments WHERE number = ?", (number,))
