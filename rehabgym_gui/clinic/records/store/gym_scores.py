"""The measured scores that a gym holds, and putting them on record. A score is known by its day and its points."""

import datetime
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import Measured, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.store import curves, patients, skill_names
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment

_THIS_SCORE = "WHERE patient = ? AND skill = ? AND date = ? AND score = ?"


class Score(NamedTuple):
    skill: str
    date: datetime.date | None
    points: float
    top: float
    into_session: float = 0
    """The minutes that the skill had been trained in the session by then."""

    @classmethod
    def of(cls, skill: str, measured: Measured) -> "Score":
        return cls(skill, measured.date, measured.score, measured.top)

    def is_same(self, other: "Score") -> bool:
        return (self.skill, self.date, self.points) == (other.skill, other.date, other.points)


def from_run(gym: Gym, patient: PatientEntry) -> list[Score]:
    seen_today = (seen for seen in (gym.progress.scores if gym.progress else ()) if seen.patient == patient.id)
    return [
        Score(each.skill, gym.day_of_run, each.score, gym.scale(each.skill).max, each.minutes) for each in seen_today
    ]


def from_setup(patient: PatientEntry) -> list[Score]:
    """A score that was copied from the records of schema 1 or 2 is left out: it may have been removed since."""
    last = ((skill, entry.measured) for skill, entry in patient.all_skills.items())
    return [Score.of(skill, each) for skill, each in last if each and (each.typed or each.recorded)]


def unknown(db: Connection, record: str, gym: Gym, patient: PatientEntry) -> list[Score]:
    """The scores that the record neither has nor once had. Earlier releases dated a run's by its Finish."""
    in_run = (each for each in from_run(gym, patient) if not is_known(db, record, each._replace(date=gym.date)))
    return [each for each in (*from_setup(patient), *in_run) if not is_known(db, record, each)]


def _values(db: Connection, record: str, score: Score) -> tuple[str, str, str, float]:
    return record, skill_names.as_on_record(db, record, score.skill), str(score.date or ""), score.points


def is_on_record(db: Connection, record: str, score: Score) -> bool:
    return db.execute(f"SELECT 1 FROM assessments {_THIS_SCORE}", _values(db, record, score)).fetchone() is not None


def is_known(db: Connection, record: str, score: Score) -> bool:
    was_removed = db.execute(f"SELECT 1 FROM removed_scores {_THIS_SCORE}", _values(db, record, score)).fetchone()
    return was_removed is not None or is_on_record(db, record, score)


def add(db: Connection, record: str, score: Score, session: str = "") -> bool:
    """Put a score on record, once. `session` is the one that it was taken in, which may be finished already."""
    if is_on_record(db, record, score):
        return False
    skill = skill_names.as_on_record(db, record, score.skill)
    query = """SELECT number, (SELECT total(minutes) FROM training WHERE session = number AND patient = ? AND skill = ?)
               FROM sessions WHERE id = ? AND date = ?"""
    finished = db.execute(query, (record, skill, session, str(score.date))).fetchone()
    before = curves.Curves(db).minutes_by(record, skill, score.date or datetime.date.min)
    minutes = max(0, before - (finished[1] if finished else 0)) + score.into_session
    assessment = Assessment(record, skill, minutes, score.points, score.top, score.date)
    since = finished[0] - 1 if finished else None
    return patients.add_score(db, assessment, into_session=score.into_session, since=since)


def remove(db: Connection, record: str, score: Score) -> bool:
    """Returns whether the patient's curve was given in the knowledge of that score."""
    removed = db.execute(f"DELETE FROM assessments {_THIS_SCORE} RETURNING before_curve", _values(db, record, score))
    return any(before_curve for (before_curve,) in removed.fetchall())
