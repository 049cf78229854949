"""Patients in the records, and their assessments."""

import datetime
import json
import re
import uuid
from collections import defaultdict
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.identity import (
    NEW,
    Candidate,
    Match,
    Matcher,
    folded,
    id_key,
    in_plain_letters,
    name_key,
)
from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import NOBODY_YET, NOT_FOUND, Measured, PatientEntry, Scale
from rehabgym_gui.clinic.document.scores import SCALES
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment

PREFERENCES = ("priority", "min_minutes")
"""These are stored beside the limits. They are not safety limits, so a session may have its own."""
_ID = re.compile(r"[0-9a-f]{32}")
_TAG = """CASE WHEN NOT EXISTS (SELECT 1 FROM patients o WHERE o.folded = p.folded AND o.id != p.id) THEN ''
    WHEN identifier != '' THEN identifier
    ELSE 'no. ' || (SELECT count(*) FROM patients o WHERE o.folded = p.folded AND o.rowid <= p.rowid) END"""


class Details(NamedTuple):
    """Who a patient is."""

    name: str
    identifier: str
    side: str
    onset: datetime.date | None
    precautions: str
    tag: str
    """What tells them from others of that name: their identifier, or else a number. Empty if there is no other."""

    @property
    def label(self) -> str:
        return _label(self.name, self.tag)


def new_id() -> str:
    return uuid.uuid4().hex


def search(db: Connection, text: str = "", *, archived: bool = False) -> dict[str, str]:
    """Labels by id, in order, of the patients with this text in their name or identifier."""
    query = f"""SELECT id, name, {_TAG} FROM patients p
                WHERE archived = ? AND (instr(folded, ?) OR instr(lower(identifier), ?)) ORDER BY folded, rowid"""
    rows = db.execute(query, (archived, folded(text.strip()), text.strip().lower()))
    return {patient: _label(name, tag) for patient, name, tag in rows}


def details(db: Connection, patient: str) -> Details | None:
    query = f"SELECT name, identifier, side, onset, precautions, {_TAG} FROM patients p WHERE id = ?"
    row = db.execute(query, (patient,)).fetchone()
    if row is None:
        return None
    name, identifier, side, onset, precautions, tag = row
    return Details(name, identifier, side, datetime.date.fromisoformat(onset) if onset else None, precautions, tag)


def onset_of(db: Connection, patient: str) -> datetime.date | None:
    """The date of their stroke, if it is on record."""
    rows = db.execute("SELECT onset FROM patients WHERE id = ? AND onset IS NOT NULL", (patient,))
    return next((datetime.date.fromisoformat(onset) for (onset,) in rows), None)


def set_onset(db: Connection, patient: str, onset: datetime.date | None) -> None:
    query = "UPDATE patients SET onset = ?2 WHERE id = ?1 AND onset IS NOT ?2"
    db.execute(query, (patient, str(onset) if onset else None))


def _label(name: str, tag: str) -> str:
    return f"{name} ({tag})" if tag else name


def name_of(db: Connection, patient: str) -> str | None:
    return next((str(name) for (name,) in db.execute("SELECT name FROM patients WHERE id = ?", (patient,))), None)


def everyone(db: Connection) -> list[Candidate]:
    return _candidates(db, "1")


def _candidates(db: Connection, condition: str, *values: str) -> list[Candidate]:
    former = defaultdict(list)
    for patient, name in db.execute("SELECT patient, name FROM former_names"):
        former[patient].append(name)
    query = f"SELECT id, name, identifier, {_TAG}, archived FROM patients p WHERE {condition} ORDER BY rowid"
    return [
        Candidate(key, name, identifier, _label(name, tag), former[key], bool(archived))
        for key, name, identifier, tag, archived in db.execute(query, values)
    ]


def match(db: Connection, name: str, identifier: str = "") -> Match:
    """Ask the matcher. It is given only those who share a word of the name, the id, or who have a former name."""
    words = [*name_key(in_plain_letters(name))[:8], in_plain_letters(name)]
    condition = " OR ".join(["instr(iif(folded GLOB '*[^ -~]*', in_plain_letters(folded), folded), ?)"] * len(words))
    condition += " OR id_key(identifier) = ? OR id IN (SELECT patient FROM former_names)"
    db.create_function("id_key", 1, id_key)
    db.create_function("in_plain_letters", 1, in_plain_letters)
    return Matcher(_candidates(db, condition, *words, id_key(identifier or name))).match(name, identifier)


def namesakes(db: Connection, name: str, identifier: str = "") -> list[str]:
    """The patient who is certainly meant, or else all who could be."""
    found = match(db, name, identifier)
    return [each.key for each in found.candidates if found.chosen in (None, each.key)]


def called(db: Connection, text: str) -> str | None:
    """The patient with that name, label or identifier."""
    found = namesakes(db, text)
    if len(found) > 1:
        labels = " or ".join(quoted(who.label) for each in found if (who := details(db, each)))
        raise InputError(f"Several patients in the records are called {quoted(text)}. Write {labels}.")
    return found[0] if found else None


def someone_new() -> str:
    """A link for a gym's patient who is nobody on record, whatever their name. Their record will have this id."""
    return NOBODY_YET + new_id()


def is_on_record(db: Connection, patient: str) -> bool:
    return name_of(db, patient) is not None


def is_discharged(db: Connection, patient: str) -> bool:
    return db.execute("SELECT 1 FROM patients WHERE id = ? AND archived", (patient,)).fetchone() is not None


def linked_record(db: Connection, link: str) -> str | None:
    """The record that a gym's link leads to, also after that record has been merged into another."""
    record = link.removeprefix(NOBODY_YET).removeprefix(NOT_FOUND)
    query = "SELECT id FROM patients WHERE id = ?1 UNION ALL SELECT patient FROM former_ids WHERE former = ?1"
    return next((str(found) for (found,) in db.execute(query, (record,))), None)


class Identity(NamedTuple):
    """Who a gym's patient is."""

    record: str | None
    """Their record, if that is certain."""
    candidates: list[str]
    """All who could be meant."""


def identify(db: Connection, entry: PatientEntry) -> Identity:
    """A link decides first. Otherwise the matcher does, unless the user has said that this is someone new."""
    if record := linked_record(db, entry.record):
        return Identity(record, [record])
    if entry.record.startswith(NOBODY_YET):
        return Identity(None, [])
    found = match(db, entry.plain_name, entry.identifier)
    if found.chosen is None or found.chosen == NEW:
        return Identity(None, [each.key for each in found.candidates])
    return Identity(found.chosen, [found.chosen])


def record_of(db: Connection, entry: PatientEntry) -> str | None:
    """None for someone new. Raises `InputError` if the user has yet to say who is meant."""
    record, candidates = identify(db, entry)
    if candidates and not record:
        names = " or ".join(who.label for each in candidates if (who := details(db, each)))
        raise InputError(
            f"{quoted(entry.plain_name)} could be {names}, on record. Say who it is in Setup, in the Record column."
        )
    return record


def add(db: Connection, name: str, link: str = "") -> str:
    """`link` is a gym's link to them. They get its id, so that a colleague's records know them by the same."""
    linked = link.removeprefix(NOBODY_YET).removeprefix(NOT_FOUND)
    patient = linked if _ID.fullmatch(linked) and not linked_record(db, linked) else new_id()
    db.execute("INSERT INTO patients (id, name, folded) VALUES (?, ?, ?)", (patient, name, folded(name)))
    return patient


def describe(db: Connection, patient: str, name: str, identifier: str, side: str) -> None:
    before = details(db, patient)
    if identifier and (before is None or before.identifier != identifier):
        found = match(db, identifier, identifier)
        if owners := [each for each in found.candidates if each.key != patient and not found.may_be_new]:
            raise InputError(f"The ID {quoted(identifier)} is {owners[0].name}’s already.")
    if (former := name_of(db, patient)) and former != name:
        db.execute("INSERT OR IGNORE INTO former_names VALUES (?, ?)", (patient, former.casefold()))
    query = "UPDATE patients SET name = ?, folded = ?, identifier = ?, side = ? WHERE id = ?"
    db.execute(query, (name, folded(name), identifier, side, patient))


def set_preferences(db: Connection, patient: str, entry: PatientEntry) -> None:
    (stored,) = db.execute("SELECT limits FROM patients WHERE id = ?", (patient,)).fetchone()
    kept = {key: value for key, value in json.loads(stored).items() if key not in PREFERENCES}
    kept |= entry.model_dump(include=set(PREFERENCES), exclude_defaults=True)
    db.execute("UPDATE patients SET limits = ? WHERE id = ?", (json.dumps(kept), patient))


def delete(db: Connection, patient: str) -> None:
    """With their curves, assessments and training. SQLite overwrites the space."""
    db.execute("DELETE FROM patients WHERE id = ?", (patient,))


def last_session(db: Connection) -> int:
    return int(db.execute("SELECT coalesce(max(number), 0) FROM sessions").fetchone()[0])


def scales(db: Connection) -> dict[str, Scale]:
    return {skill: Scale.model_validate_json(entry) for skill, entry in db.execute("SELECT skill, entry FROM scales")}


def assess(db: Connection, assessment: Assessment) -> bool:
    """Add an assessment of the patient with that id. The same one twice counts once, and gives False."""
    skill, top = assessment.skill, assessment.scale_max
    scale = next((each for each in SCALES if each.max == top), None) or Scale(max=top)
    db.execute("INSERT OR IGNORE INTO scales VALUES (?, ?)", (skill, scale.model_dump_json()))
    return add_score(db, assessment)


def add_score(db: Connection, assessment: Assessment, *, into_session: float = 0, since: int | None = None) -> bool:
    """Like `assess`, but a skill that has no scale is left without one. A score prescribes nothing.

    `into_session` is the part of its minutes that was trained in a session after number `since`, by default the last.
    """
    patient, skill, top = assessment.patient, assessment.skill, assessment.scale_max
    db.execute("INSERT OR IGNORE INTO skills (patient, skill) VALUES (?, ?)", (patient, skill))
    query = """INSERT OR IGNORE INTO assessments (patient, skill, date, minutes, score, scale_max, since, rest)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?)"""
    date, since = str(assessment.date or ""), last_session(db) if since is None else since
    values = patient, skill, date, assessment.minutes, assessment.score, top, since, -into_session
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
    return {
        skill: Measured(score=score, top=top, date=date or None, recorded=True)
        for skill, (score, top, date) in latest.items()
    }


def delete_assessment(db: Connection, number: int) -> None:
    db.execute("DELETE FROM assessments WHERE number = ?", (number,))
