"""A patient's whole record as a table."""

from sqlite3 import Connection

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import finished_sessions, session_notes
from rehabgym_gui.clinic.records.store import curves, measurements, robot_settings
from rehabgym_gui.clinic.reports.papers import as_text
from rehabgym_gui.clinic.tables.files.spreadsheets import Rows
from solver.fitting import STEP_MINUTES


def export_rows(db: Connection, patient: str) -> Rows:
    """All that the records hold about a patient, but for the history, which has its own export."""
    gym = gyms.gym_of(db, Gym.new(STEP_MINUTES), [patient], gyms.robots(db))
    entry = gym.patients[0]
    rows: list[tuple[str | float, ...]] = [
        ("limit", "", "", "", "", "", f"avoid {gym.robot[r].label}") for r in entry.avoid
    ]
    for key, value in entry.model_dump(
        include={"identifier", "side", "onset", "precautions"}, exclude_defaults=True
    ).items():
        rows.append((key, "", "", "", "", "", str(value)))
    for key, value in entry.model_dump(include=gyms.LIMITS - {"avoid"}, exclude_defaults=True).items():
        rows.append(("limit", "", "", "", "", "", f"{key} {value}"))
    for skill, each in entry.all_skills.items():
        values = each.model_dump(
            exclude={"measured", "expected", "trains_alone", *([] if each.attendants else ["attendants"])},
            exclude_none=True,
        ).items()
        detail = ", ".join(f"{key} {value}" if key == "pace" else f"{key} {value:g}" for key, value in values)
        rows.append(("curve", skill, "", curves.Curves(db).minutes(patient, skill), "", "", detail))
    rows += [("not prescribed", skill, "", "", "", "", "") for skill in entry.other_skills]
    query = "SELECT 'assessment', skill, date, minutes, score, scale_max, '' FROM assessments WHERE patient = ?"
    rows += db.execute(query, (patient,))
    rows += [
        ("measure", measure.label, str(each.date or ""), "", each.value, measure.top or "", each.visit)
        for measure, values in measurements.of(db, patient).items()
        for each in values.values()
    ]
    rows += [
        ("training", each.skill, each.date, each.minutes, "", "", each.robot_name)
        for each in finished_sessions.training(db, patient)
    ]
    settings = robot_settings.in_words(db, robot_settings.of(db, patient))
    rows += [("settings", "", "", "", "", "", line) for line in settings]
    written = {
        kept.session: kept.date for kept in session_notes.of(db, patient) if session_notes.has_something_to_say(kept)
    }
    rows += [
        ("note", "", day, "", "", "", as_text([notes.session_note(db, patient, key)])) for key, day in written.items()
    ]
    name = entry.label
    return [
        ("patient", "entry", "skill", "date", "minutes", "score", "scale max", "detail"),
        *((name, *row) for row in rows),
    ]
