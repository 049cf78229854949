"""Writing in a recorded note, signing it, and adding to a signed one."""

from collections.abc import Callable, Sequence
from sqlite3 import Connection

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.note import Note
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import finished_sessions, session_notes
from rehabgym_gui.clinic.records.store import clinic_settings, history, keyring, robot_settings
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.papers import Paper
from rehabgym_gui.ui.notes.note_form import NoteForm, settings_lines, text_area
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.text import label

_LAST_SIGNER = "last_signer"


def is_signed(db: Connection, patient: str, session: str) -> bool:
    kept = session_notes.latest(db, patient, session)
    return bool(kept and kept.signed)


def _robots_of_the_note(db: Connection, patient: str, session: str) -> dict[str, str]:
    """The names of those that the patient used in the session, or that its note has settings for."""
    kept, names = session_notes.latest(db, patient, session), ClinicRobots(db).names
    used = [row.robot for row in finished_sessions.done_in(db, session) if row.patient == patient]
    return {key: names[key] for key in (*used, *(kept.content.note.settings if kept else ())) if key in names}


def write(parent: QWidget, records: Records, patient: str, name: str, session: str) -> None:
    def read(db: Connection) -> Note:
        kept = session_notes.latest(db, patient, session)
        return kept.content.note if kept else Note()

    shown, robots = records.read(read), records.read(lambda db: _robots_of_the_note(db, patient, session))

    def save(db: Connection, note: Note) -> None:
        if (stored := read(db)) != shown:  # another window has written in it meanwhile
            note = stored.joined(note)
        session_notes.write(db, patient, session, note)

    NoteForm(parent, name, shown, robots, {}).ask(lambda note: records.write(lambda db: save(db, note)))


def _signer(form: Form, records: Records) -> Callable[[Connection], str]:
    """Whoever is signed in signs. Without protection, the name is typed."""
    typed = form.line("Signed by", records.read(lambda db: clinic_settings.get(db, _LAST_SIGNER, "")))
    if records.database.is_protected:
        typed.setText(records.database.user)
        typed.setEnabled(False)

    def name(db: Connection) -> str:
        if records.database.is_protected:
            if typed.text() != records.database.user:
                typed.setText(records.database.user)
                raise InputError(f"{records.database.user} is signed in now. Confirm again to sign under that name.")
            return records.database.user
        clinic_settings.put(db, _LAST_SIGNER, checked := keyring.checked_name(typed.text()))
        return checked

    return name


def sign(parent: QWidget, records: Records, session: str, shown: Sequence[tuple[str, Paper]]) -> None:
    """`shown` has each patient with the note as it is on screen. Nothing else is signed."""
    count = "this note" if len(shown) == 1 else f"these {words.counted(len(shown), 'note')}"
    form = Form(parent, "Sign", "Sign", f"Once signed, {count} cannot be changed. A later correction is an addendum.")
    signer = _signer(form, records)

    def sign_all(db: Connection) -> None:
        name = signer(db)
        for patient, paper in shown:
            if notes.session_note(db, patient, session) != paper:
                raise InputError("The note has changed meanwhile. Cancel, and read it again.")
            date = notes.sign(db, patient, session, name)
            history.add(db, records.database.user, f"Signed the note of {date}", patient)

    form.run(lambda: records.write(sign_all))


def add_addendum(parent: QWidget, records: Records, patient: str, name: str, session: str) -> None:
    form = Form(parent, f"Addendum: {name}", "Sign the addendum", "The note is signed, and stays as it is.")
    form.add("Addendum", text := text_area())
    if robots := records.read(lambda db: _robots_of_the_note(db, patient, session)):
        form.rows.addRow(label("Robot settings for the next session", "heading"))
    changed_settings = settings_lines(form, robots, records.read(lambda db: robot_settings.of(db, patient)))
    signer = _signer(form, records)

    def add(db: Connection) -> None:
        session_notes.add_addendum(db, patient, session, signer(db), text.toPlainText(), changed_settings())
        history.add(db, records.database.user, "Added an addendum to a note", patient)

    form.resize(560, max(320, form.sizeHint().height()))
    form.guard(lambda: (text.toPlainText(), changed_settings()))
    form.run(lambda: records.write(add))
