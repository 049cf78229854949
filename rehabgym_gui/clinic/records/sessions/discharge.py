"""The end of a patient's course."""

import datetime
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import owners
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions


def discharge(db: Connection, patient: str, date: datetime.date) -> None:
    """They leave their groups and the sessions to come. Their record stays whole."""
    trained = finished_sessions.training(db, patient)
    if trained and trained[0].date > str(date):
        raise InputError(f"The patient trained on {trained[0].date}, so the discharge cannot be before that.")
    for session in stored_sessions.current(db, date):
        if patient in session.patients and not session.finished and not session.started:
            gym = stored_sessions.load(db, session.key)
            if (as_guest := (owners.MEMBER.key, patient, "")) in gym.for_today:
                stored_sessions.save(db, gym.changed(for_today=tuple(set(gym.for_today) - {as_guest})))
    db.execute("UPDATE patients SET archived = 1, discharged = ? WHERE id = ?", (str(date), patient))


def readmit(db: Connection, patient: str) -> None:
    db.execute("UPDATE patients SET archived = 0, discharged = NULL WHERE id = ?", (patient,))


def status(db: Connection, patient: str) -> str:
    """Such as “Discharged on 2026-03-31”, or nothing for a patient in therapy."""
    row = db.execute("SELECT discharged FROM patients WHERE id = ? AND archived", (patient,)).fetchone()
    if row is None:
        return ""
    return f"Discharged on {row[0]}" if row[0] else "Discharged, date not recorded"
