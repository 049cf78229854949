"""Each patient's note on a finished session. Once it is signed it is fixed, and takes only addenda."""

import datetime
from collections.abc import Mapping
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Entry, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import history, patients, robot_settings
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots

SIGNED_ALREADY = "This note is signed. Correct it with an addendum, in the treatment note."


class Content(Entry):
    note: Note = Note()
    """Its settings go by the robots' ids in the records."""
    precautions: str | None = None
    """As they were that day. None for a session that was recorded before notes kept them."""


class Signing(NamedTuple):
    by: str
    at: str
    text: str


class Kept(NamedTuple):
    id: str
    session: str
    date: str
    content: Content
    signed: Signing | None
    addenda: list[Signing]


def of(db: Connection, patient: str, session: str = "") -> list[Kept]:
    """All of a patient's notes, or those on one session. That has several if two records of them were merged."""
    query = """SELECT id, session, date, entry, signed_by, signed_at, signed_text FROM notes
               WHERE patient = ?1 AND ?2 IN ('', session) ORDER BY rowid"""
    added = "SELECT signed_by, signed_at, text FROM addenda WHERE note = ? ORDER BY rowid"
    return [
        Kept(
            key,
            on,
            date,
            Content.model_validate_json(entry),
            Signing(*signing) if signing[1] else None,
            [Signing(*row) for row in db.execute(added, (key,))] if signing[1] else [],
        )
        for key, on, date, entry, *signing in db.execute(query, (patient, session)).fetchall()
    ]


def latest(db: Connection, patient: str, session: str) -> Kept | None:
    """The note that can still be written in, or else the last that was signed."""
    return max(reversed(of(db, patient, session)), key=lambda kept: kept.signed is None, default=None)


def has_something_to_say(kept: Kept) -> bool:
    return bool(kept.signed or kept.content.note.is_written or kept.content.note.reports)


def patients_in(db: Connection, session: str) -> list[str]:
    """Those who trained, and then those who did not and have a note all the same."""
    noted = [patient for (patient,) in db.execute("SELECT patient FROM notes WHERE session = ?", (session,))]
    trained = [row.patient for row in finished_sessions.done_in(db, session)]
    others = (each for each in noted if each not in trained and any(map(has_something_to_say, of(db, each, session))))
    return list(dict.fromkeys([*trained, *others]))


def to_finish(db: Connection, gym: Gym, patient: PatientEntry) -> tuple[Note, bool]:
    """The note from which Finish starts, in the gym's terms, and whether it is signed already."""
    record, from_run = patients.identify(db, patient).record, gym.note_on(patient.id)
    if not (kept := latest(db, record, gym.session) if record else None):
        return from_run, False
    known, stored = ClinicRobots(db), kept.content.note
    settings = {
        each.id: stored.settings[key] for each in gym.robots if (key := known.record_of(each)) in stored.settings
    }
    return stored.changed(settings=settings).joined(from_run), kept.signed is not None


def finish(db: Connection, gym: Gym, notes: Mapping[str, Note], *, is_correction: bool) -> None:
    """Keep the notes of a session that has just been recorded. The next session starts from their settings.

    `gym` is linked to the records, and `notes` go by its patients' ids.
    """
    assert gym.date
    done = finished_sessions.done_in(db, gym.session)
    robots = {robot.id: robot.record for robot in gym.robots}
    for patient in gym.patients:
        note, kept = notes.get(patient.id, Note()), latest(db, patient.record, gym.session)
        typed = {robots[key]: text for key, text in note.settings.items() if key in robots}
        usual = {robots[key]: text for key, text in patient.robot_settings.items() if key in robots}
        used = {row.robot for row in done if row.patient == patient.record}
        if kept:
            content, earlier = kept.content, kept.content.note.settings
        elif is_correction:
            content, earlier = Content(), {}
        else:
            content = Content(precautions=patient.precautions)
            earlier = {robot: text for robot, text in usual.items() if robot in used}
        robot_settings.put(db, patient.record, usual, datetime.date.min)  # a colleague's file may have brought them
        robot_settings.put(db, patient.record, _changed(typed, earlier), gym.date)
        content = content.changed(note=note.changed(settings=earlier | typed))
        if kept and kept.signed and content == kept.content:
            continue
        if kept or used or note != Note():  # beside a signed note, what the run has added since becomes another
            _put(db, kept.id if kept and not kept.signed else "", patient.record, gym.session, str(gym.date), content)


def _changed(settings: Mapping[str, str], earlier: Mapping[str, str]) -> dict[str, str]:
    return {robot: text for robot, text in settings.items() if text != earlier.get(robot)}


def _put(db: Connection, key: str, patient: str, session: str, date: str, content: Content) -> str:
    query = """INSERT INTO notes (id, patient, session, date, entry) VALUES (?, ?, ?, ?, ?)
               ON CONFLICT (id) DO UPDATE SET date = excluded.date, entry = excluded.entry"""
    key = key or patients.new_id()
    db.execute(query, (key, patient, session, date, content.model_dump_json(exclude_defaults=True)))
    return key


def _unsigned(db: Connection, patient: str, session: str) -> Kept:
    """A session from before notes were kept gets an empty one."""
    if not of(db, patient, session):
        if (date := finished_sessions.finished_on(db, session)) is None:
            raise InputError("That session is no longer on record.")
        _put(db, "", patient, session, date, Content())
    kept = latest(db, patient, session)
    if kept is None or kept.signed:
        raise InputError(SIGNED_ALREADY)
    return kept


def write(db: Connection, patient: str, session: str, note: Note) -> None:
    """The settings of `note` go by the robots' ids in the records."""
    kept = _unsigned(db, patient, session)
    changed = _changed(note.settings, kept.content.note.settings)
    robot_settings.put(db, patient, changed, datetime.date.fromisoformat(kept.date))
    _put(db, kept.id, patient, session, kept.date, kept.content.changed(note=note))


def sign(db: Connection, name: str, texts: Mapping[str, str]) -> None:
    """`texts` has the text to fix for each note, by its id."""
    query = "UPDATE notes SET signed_by = ?, signed_at = ?, signed_text = ? WHERE id = ? AND signed_at IS NULL"
    db.executemany(query, [(name, history.now(), text, key) for key, text in texts.items()])


def to_sign(db: Connection, patient: str, session: str) -> list[Kept]:
    _unsigned(db, patient, session)
    return [kept for kept in of(db, patient, session) if not kept.signed]


def add_addendum(
    db: Connection, patient: str, session: str, name: str, text: str, settings: Mapping[str, str] | None = None
) -> None:
    """`settings` are corrected ones, by the robots' ids. They replace those on record, and the addendum says so."""
    signed = [kept for kept in of(db, patient, session) if kept.signed]
    if not signed:
        raise InputError("That note is no longer signed, or no longer on record.")
    corrected = robot_settings.in_words(db, {robot: each or "none" for robot, each in (settings or {}).items()})
    if not (whole := "\n".join([text.strip(), *(f"Settings, {line}" for line in corrected)]).strip()):
        raise InputError("Write the addendum first.")
    robot_settings.correct(db, patient, settings or {}, datetime.date.fromisoformat(signed[-1].date))
    row = patients.new_id(), signed[-1].id, name, history.now(), whole
    db.execute("INSERT INTO addenda VALUES (?, ?, ?, ?, ?)", row)
