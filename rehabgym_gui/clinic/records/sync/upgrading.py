"""Brings the unfinished sessions of schema 2 over to marks, once, after the records have been upgraded or restored.

Such a session has a `basis`: what the records said when it last followed them. Whatever differs from that was typed.
"""

from contextlib import suppress
from sqlite3 import Connection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import patients, skill_names, skill_writes, stored_goals
from rehabgym_gui.clinic.records.sync import day_settings
from solver.fitting import STEP_MINUTES


def is_due(db: Connection) -> bool:
    return db.execute("SELECT 1 FROM sessions_to_upgrade").fetchone() is not None


def upgrade_sessions(db: Connection) -> None:
    query = "SELECT id, basis FROM agenda WHERE id IN (SELECT agenda FROM sessions_to_upgrade) ORDER BY date"
    for key, basis in db.execute(query).fetchall():
        with suppress(InputError):  # a damaged session says so when it is opened
            _upgrade(db, stored_sessions.load(db, key), basis and stored_sessions.unpacked(basis))
    db.execute("DELETE FROM sessions_to_upgrade")


def _upgrade(db: Connection, gym: Gym, basis: Gym | None) -> None:
    earlier = {each.record: each for each in basis.patients} if basis else {}
    new = gym
    for patient in (each for each in gym.patients if patients.is_on_record(db, each.record)):
        skill_writes.store(db, patient.record, gym, patient)
        if basis and (was := earlier.get(patient.record)):
            was = setup_edits.rescaled(was, STEP_MINUTES / basis.step_minutes)
            _keep_typed_goals(db, was, setup_edits.rescaled(patient, STEP_MINUTES / gym.step_minutes))
            new = setup_edits.replace_patient(new, _without_dropped_skills(patient, was, gym.step_minutes))
    own, then = day_settings.in_session(gym), day_settings.in_session(basis) if basis else {}
    untouched = {each for each in then if (each.who or each.skill) and isinstance(then[each], dict)}
    marks = day_settings.differences(db, gym).keys() - {each for each in untouched if then[each] == own.get(each)}
    marks -= {each for each in marks if patients.is_discharged(db, each.who)}
    stored_sessions.save(db, verdicts.with_same_plan(gym, day_settings.with_marks(new, marks), ()))


def _keep_typed_goals(db: Connection, was: PatientEntry, patient: PatientEntry) -> None:
    """A goal or a pace waited in the session until Finish."""
    for skill, entry in patient.skills.items():
        old = was.skills.get(skill)
        if old and not entry.expected and skill_writes.is_new_curve(old, entry, has_new_score=True):
            stored_goals.keep(db, patient.record, skill_names.as_on_record(db, patient.record, skill), entry)


def _without_dropped_skills(patient: PatientEntry, was: PatientEntry, step_minutes: float) -> PatientEntry:
    """A skill that was taken out of the session becomes a limit of no minutes, for that day only."""
    entries = setup_edits.rescaled(was, step_minutes / STEP_MINUTES).skills
    dropped = {
        skill: entry.changed(max_minutes=0, min_minutes=0)
        for skill, entry in entries.items()
        if skill not in patient.skills
    }
    today_only = (*patient.today_only, *(limits.Key(limits.SKILL_MAX, skill) for skill in dropped))
    return patient.changed(skills=patient.skills | dropped, today_only=today_only)
