"""Deleting a patient for good. It works on every schema, since the backups lose the patient too."""

import json
import zlib
from collections.abc import Collection
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.identity import Candidate, Matcher
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import NOBODY_YET, NOT_FOUND
from rehabgym_gui.clinic.edits import erasing
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import history, patients


def ids_of(db: Connection, patient: str) -> list[str]:
    """The patient's id, and those of the records that were merged into theirs."""
    return [
        patient,
        *(former for (former,) in db.execute("SELECT former FROM former_ids WHERE patient = ?", (patient,))),
    ]


def delete_for_good(db: Connection, ids: Collection[str], who: Candidate | None = None) -> None:
    """Delete these records, and take their patients out of every stored plan.

    With `who`, that includes plans into which the patient was typed before they were on record.
    """
    has_plans = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'agenda'").fetchone()
    for key, *blobs in db.execute("SELECT id, gym, basis FROM agenda").fetchall() if has_plans else ():
        try:
            new = [_without(blob, ids, who) for blob in blobs]
        except (zlib.error, InputError):
            _withdraw_if_theirs(db, key, ids)
            continue
        if new != blobs:
            db.execute(
                "UPDATE agenda SET gym = ?, basis = ?, revision = ? WHERE id = ?", (*new, patients.new_id(), key)
            )
    for patient in ids:
        patients.delete(db, patient)
    history.erase(db, ids)


def _withdraw_if_theirs(db: Connection, key: str, ids: Collection[str]) -> None:
    """A damaged plan cannot lose one patient, so it goes whole. The session's minutes stay."""
    members = db.execute("SELECT patient FROM agenda_patients WHERE agenda = ?", (key,)).fetchall()
    if any(patient in ids for (patient,) in members):
        stored_sessions.withdraw(db, key)


def _without(blob: bytes | None, ids: Collection[str], who: Candidate | None) -> bytes | None:
    """The stored gym keeps its version, so that the release that wrote a backup can still read it."""
    content = zlib.decompress(blob) if blob else b""
    traces = [*ids, *([json.dumps(who.name, ensure_ascii=False)[1:-1]] if who else [])]
    if not blob or not any(trace.encode() in content for trace in traces):
        return blob
    gym = stored_sessions.unpacked(blob)
    if who:
        typed = (each for each in gym.patients if not each.is_linked and not each.record.startswith(NOBODY_YET))
        same = (each for each in typed if Matcher([who]).match(each.plain_name, each.identifier).chosen == who.key)
        gym = gyms.linked(gym, {each.id: who.key for each in same})
    links = {prefix + patient for patient in ids for prefix in ("", NOBODY_YET, NOT_FOUND)}
    for link in links:
        gym = erasing.without_record(gym, link)
    fields = json.loads(gym_file.dumps(gym)) | {"version": json.loads(content)["version"]}
    return zlib.compress(json.dumps(fields, ensure_ascii=False).encode())
