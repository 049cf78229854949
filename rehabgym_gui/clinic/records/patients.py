"""Patients in the records, and their assessments."""

import datetime
import unicodedata
import uuid
from collections.abc import Iterable
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import Named, Scale
from rehabgym_gui.clinic.document.scores import SCALES
from rehabgym_gui.clinic.tables.assessments import Assessment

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


def called(db: Connection, name: str) -> str | None:
    """The patient of that name. An archived one counts only if no other has it."""
    query = "SELECT id, name, archived FROM patients WHERE folded = ?"
    alike = [_Namesake(*row) for row in db.execute(query, (folded(name),))]
    namesakes = [each for each in alike if each.name.casefold() == name.casefold()]
    candidates = [each for each in namesakes if not each.archived] or namesakes
    if len(candidates) > 1:
        raise InputError(f"Two patients in the records are called {quoted(name)}. Rename one of them first.")
    return candidates[0].id if candidates else None


def record_of(db: Connection, entry: Named) -> str | None:
    """A gym's patient in the records: by their link, or else by name."""
    return entry.record if name_of(db, entry.record) is not None else called(db, entry.label)


def add(db: Connection, name: str) -> str:
    db.execute("INSERT INTO patients (id, name, folded) VALUES (?, ?, ?)", (patient := new_id(), name, folded(name)))
    return patient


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
    patient, skill, top = assessment.patient, assessment.skill, assessment.scale_max
    scale = next((each for each in SCALES if each.max == top), None) or Scale(max=top)
    db.execute("INSERT OR IGNORE INTO scales VALUES (?, ?)", (skill, scale.model_dump_json()))
    db.execute("INSERT OR IGNORE INTO skills (patient, skill) VALUES (?, ?)", (patient, skill))
    query = """INSERT OR IGNORE INTO assessments (patient, skill, date, minutes, score, scale_max, since, session, rest)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"""
    date, since = str(assessment.date or ""), last_session(db)
    values = patient, skill, date, assessment.minutes, assessment.score, top, since, session, rest
    return db.execute(query, values).rowcount > 0


def import_assessments(db: Connection, assessments: Iterable[Assessment]) -> int:
    """These name their patients, who are added as needed. Returns how many assessments were new."""
    ids: dict[str, str] = {}
    skills = {skill.casefold(): skill for (skill,) in db.execute("SELECT DISTINCT skill FROM skills")}
    added = 0
    for each in assessments:
        if each.patient not in ids:
            ids[each.patient] = called(db, each.patient) or add(db, each.patient)
        skill = skills.get(each.skill.casefold(), each.skill)
        added += assess(db, Assessment(ids[each.patient], skill, each.minutes, each.score, each.scale_max, each.date))
    return added


def assessments(db: Connection, patient: str, skill: str) -> dict[int, Assessment]:
    """By their numbers, in the order of training."""
    query = """SELECT number, minutes, score, scale_max, date FROM assessments
               WHERE patient = ? AND skill = ? ORDER BY minutes, date, number"""
    return {
        number: Assessment(patient, skill, minutes, score, top, datetime.date.fromisoformat(date) if date else None)
        for number, minutes, score, top, date in db.execute(query, (patient, skill))
    }


def delete_assessment(db: Connection, number: int) -> None:
    db.execute("DELETE FROM assessments WHERE number = ?", (number,))
