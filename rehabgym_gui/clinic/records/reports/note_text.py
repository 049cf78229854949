"""The text of one patient's note on one session, and the form in which signing fixes it."""

import json
from dataclasses import asdict, dataclass
from sqlite3 import Connection
from typing import Any

from rehabgym_gui.clinic.document.note import FIELDS
from rehabgym_gui.clinic.records.sessions.session_notes import Content, Kept
from rehabgym_gui.clinic.records.store import history, robot_settings
from rehabgym_gui.clinic.reports.papers import Heading, Part, Signature, Table


@dataclass(frozen=True)
class NoteText:
    title: str
    facts: list[Part]
    """Who the patient is."""
    visit: list[Part]
    """What was done and written. A list of several notes shows only this of each."""
    scores: list[Part]
    minutes: list[float]
    """Those in `visit`, in ascending order."""

    def dumps(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def loads(cls, text: str) -> "NoteText":
        fields = json.loads(text)
        return cls(**fields | {key: [_part(each) for each in fields[key]] for key in ("facts", "visit", "scores")})


def _part(stored: Any) -> Part:
    if isinstance(stored, str):
        return stored
    return Table(**stored) if "rows" in stored else Heading(**stored)


def written(db: Connection, content: Content) -> list[Part]:
    note = content.note
    return [
        *([f"Precautions that day: {content.precautions}"] if content.precautions else []),
        *(f"Settings, {line}" for line in robot_settings.in_words(db, note.settings)),
        *(f"Reported at {time}: {words}" for time, words in note.reports),
        *(f"{name}: {text}" for field, name in FIELDS.items() if (text := getattr(note, field))),
    ]


def signatures(kept: Kept, text: NoteText, minutes: list[float]) -> list[Part]:
    """What follows a signed note. `minutes` are those that are on record now."""
    assert kept.signed
    parts: list[Part] = [Signature(f"Signed by {kept.signed.by}, {history.shown_time(kept.signed.at)}")]
    for addendum in kept.addenda:
        parts += [Heading(f"Addendum, signed by {addendum.by}, {history.shown_time(addendum.at)}"), addendum.text]
    if minutes != text.minutes:
        changed = f"The minutes on record have changed since this was signed. The total is now {sum(minutes):g} min."
        parts += [Heading("Added by RehabGym, and not signed"), changed]
    return parts
