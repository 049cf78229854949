"""Which skills a patient trains, and for how many minutes."""

from collections.abc import Iterable, Mapping
from sqlite3 import Connection

from rehabgym_gui.clinic.records.store import skill_names

Minutes = Mapping[tuple[str, str], float]
"""By record and skill."""


def of(db: Connection, patient: str) -> dict[str, bool | None]:
    """For each skill that has a curve or a score, whether it is prescribed. None if nobody has said."""
    query = """SELECT skill, prescribed FROM skills s WHERE patient = ? AND (curve IS NOT NULL
               OR EXISTS (SELECT 1 FROM assessments a WHERE (a.patient, a.skill) = (s.patient, s.skill)))
               ORDER BY rowid"""
    return {
        skill: None if prescribed is None else bool(prescribed) for skill, prescribed in db.execute(query, (patient,))
    }


def prescribe(db: Connection, patient: str, skill: str, *, trains: bool) -> None:
    db.execute("UPDATE skills SET prescribed = ? WHERE patient = ? AND skill = ?", (trains, patient, skill))


def minima(db: Connection, patient: str) -> dict[str, float]:
    """The least minutes in a session, by skill."""
    return dict(db.execute("SELECT skill, min_minutes FROM skills WHERE patient = ?", (patient,)))


def set_minimum(db: Connection, patient: str, skill: str, minutes: float) -> None:
    db.execute("UPDATE skills SET min_minutes = ? WHERE patient = ? AND skill = ?", (minutes, patient, skill))


def weekly_minutes(db: Connection, who: Iterable[str]) -> dict[tuple[str, str], float]:
    """The weekly doses of the skills that are prescribed."""
    query = "SELECT skill, week_minutes FROM skills WHERE patient = ? AND week_minutes > 0 AND prescribed"
    return {(patient, skill): minutes for patient in who for skill, minutes in db.execute(query, (patient,))}


def set_weekly_minutes(db: Connection, doses: Minutes) -> None:
    query = "UPDATE skills SET week_minutes = ? WHERE patient = ? AND skill = ?"
    db.executemany(query, [(minutes, *key) for key, minutes in doses.items()])


def allows(db: Connection, patient: str, skill: str, *, by_default: bool) -> bool:
    """Whether a gym's skill is prescribed on record. `by_default` holds where the record does not say."""
    prescribed = of(db, patient).get(skill_names.as_on_record(db, patient, skill))
    return by_default if prescribed is None else prescribed


def let_train_alone(db: Connection, patient: str, skill: str, *, alone: bool) -> None:
    db.execute("UPDATE skills SET trains_alone = ? WHERE patient = ? AND skill = ?", (alone, patient, skill))


def never_trained(db: Connection) -> list[tuple[str, str]]:
    """The records and skills that are prescribed and have no training, for patients in therapy."""
    query = """SELECT patient, skill FROM skills s JOIN patients p ON p.id = s.patient
               WHERE prescribed AND NOT archived
               AND NOT EXISTS (SELECT 1 FROM training t WHERE (t.patient, t.skill) = (s.patient, s.skill))
               ORDER BY folded, s.rowid"""
    return [(patient, skill) for patient, skill in db.execute(query).fetchall() if skill in of(db, patient)]
