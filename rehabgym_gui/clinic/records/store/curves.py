"""Where a patient stands today on each of their curves.

That is worked out from the training on record, never stored. So a session that is finished twice, or
taken back, cannot leave a curve in the wrong place.
"""

import datetime
import json
from dataclasses import dataclass
from functools import lru_cache
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.entries import SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment, evidence, scale_prior, top_score
from solver import Curve
from solver.fitting import STEP_MINUTES, Fit, Goal, Prior, fit, learn_prior

_PEERS = 40


@dataclass(frozen=True)
class Standing:
    """A patient's record in one skill. Curves are for 5-minute steps, and start from today."""

    given: Curve | None
    """The curve that was typed or filled in, moved on by the training since."""
    is_outscored: bool
    """Whether a score has been measured since that curve was given."""
    fit: Fit | None
    minutes: float
    """Trained to date."""
    assessments: dict[int, Assessment]
    min_minutes: float
    max_minutes: float | None

    @property
    def own(self) -> Curve | None:
        """The given curve, for as long as plans use it."""
        return None if self.is_outscored else self.given

    @property
    def fitted(self) -> Curve | None:
        return self.fit.curve.advanced(max(0, self.minutes - self.fit.minutes) / STEP_MINUTES) if self.fit else None

    @property
    def entry(self) -> SkillEntry | None:
        """What a session is planned with. A new score hands over to the fit, which is centred on the goal."""
        curve = self.own or self.fitted
        if curve is None:
            return None
        return SkillEntry(**vars(curve), min_minutes=self.min_minutes, max_minutes=self.max_minutes)


class _SkillRow(NamedTuple):
    skill: str
    curve: str | None
    pace: str | None
    since: int
    min_minutes: float
    max_minutes: float | None


class Curves:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._priors: dict[tuple[str, float], Prior] = {}

    def of(self, patient: str) -> dict[str, Standing]:
        query = f"SELECT {', '.join(_SkillRow._fields)} FROM skills WHERE patient = ? ORDER BY rowid"
        rows = [_SkillRow(*row) for row in self._db.execute(query, (patient,))]
        return {row.skill: self._standing(patient, row) for row in rows}

    def _standing(self, patient: str, row: _SkillRow) -> Standing:
        minutes = self.minutes(patient, row.skill)
        given = goal = fitted = None
        if row.curve:
            stored, trained_since = Curve(**json.loads(row.curve)), self._trained(patient, row.skill, row.since)
            given = stored.advanced(trained_since / STEP_MINUTES)
            if row.pace != "typical":  # which is filled in for everyone, and says nothing of this patient
                goal = Goal(stored, minutes - trained_since)
        scores = patients.assessments(self._db, patient, row.skill)
        if series := list(scores.values()):
            prior = self._prior(row.skill, top_score(series))
            fitted = _fitted(tuple(series), prior, goal)
        query = "SELECT 1 FROM assessments WHERE patient = ? AND skill = ? AND NOT before_curve"
        is_outscored = self._db.execute(query, (patient, row.skill)).fetchone() is not None
        return Standing(given, is_outscored, fitted, minutes, scores, row.min_minutes, row.max_minutes)

    def _trained(self, patient: str, skill: str, since: int) -> float:
        query = "SELECT total(minutes) FROM training WHERE patient = ? AND skill = ? AND session > ?"
        return float(self._db.execute(query, (patient, skill, since)).fetchone()[0])

    def minutes(self, patient: str, skill: str) -> float:
        """The last assessment's minutes, which may include training from before the records, and all since."""
        query = """SELECT a.minutes + a.rest + (SELECT total(t.minutes)
                       FROM training t JOIN sessions s ON s.number = t.session
                       WHERE t.patient = a.patient AND t.skill = a.skill
                       AND (s.number > a.since AND s.date >= a.date OR a.date != '' AND s.date > a.date))
                   FROM assessments a WHERE patient = ? AND skill = ? ORDER BY minutes DESC, number DESC LIMIT 1"""
        last = self._db.execute(query, (patient, skill)).fetchone()
        return max(float(last[0]) if last else 0.0, self._trained(patient, skill, 0))

    def minutes_by(self, patient: str, skill: str, date: datetime.date) -> float:
        """Those trained by the end of a day. Never more than at a later score, whose minutes may be from a table."""
        query = """SELECT total(minutes) FROM training JOIN sessions ON number = session
                   WHERE patient = ? AND skill = ? AND date > ?"""
        (trained_since,) = self._db.execute(query, (patient, skill, str(date))).fetchone()
        scores = patients.assessments(self._db, patient, skill).values()
        at_later_scores = [each.minutes for each in scores if each.date and each.date > date]
        return float(min([max(0, self.minutes(patient, skill) - trained_since), *at_later_scores]))

    def _prior(self, skill: str, top: float) -> Prior:
        """From the patients who were most lately scored in this skill, on this scale."""
        if (skill, top) not in self._priors:
            query = """SELECT patient FROM assessments WHERE skill = ? AND scale_max = ?
                       GROUP BY patient HAVING count(*) > 1 ORDER BY max(number) DESC LIMIT ?"""
            peers = [peer for (peer,) in self._db.execute(query, (skill, top, _PEERS))]
            series = tuple(tuple(patients.assessments(self._db, peer, skill).values()) for peer in peers)
            scale = patients.scales(self._db).get(skill, UNCHOSEN)
            self._priors[skill, top] = _learnt(series, top, scale.clinical)
        return self._priors[skill, top]


@lru_cache(maxsize=128)
def _fitted(series: tuple[Assessment, ...], prior: Prior, goal: Goal | None) -> Fit:
    """Remembered, since each day of a week asks for the same fits."""
    return fit(evidence(series), prior.centred_on(goal) if goal else prior)


@lru_cache(maxsize=16)
def _learnt(peers: tuple[tuple[Assessment, ...], ...], top: float, clinical: bool) -> Prior:
    """Remembered, since it is most of the work for each patient's page."""
    return learn_prior([evidence(peer) for peer in peers], scale_prior(top, clinical=clinical))


def set_own(db: Connection, patient: str, skill: str, curve: Curve) -> None:
    """The therapist's own curve from today on, given in the knowledge of the scores so far."""
    db.execute("UPDATE assessments SET before_curve = 1 WHERE patient = ? AND skill = ?", (patient, skill))
    db.execute(
        """INSERT INTO skills (patient, skill, curve, since) VALUES (?, ?, ?, ?)
           ON CONFLICT (patient, skill) DO UPDATE SET curve = excluded.curve, since = excluded.since""",
        (patient, skill, json.dumps(vars(curve)), patients.last_session(db)),
    )
