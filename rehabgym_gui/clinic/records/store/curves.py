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

import numpy as np

from rehabgym_gui.clinic.document.entries import Measured, SkillEntry
from rehabgym_gui.clinic.document.goals import UNCHOSEN, Scoring
from rehabgym_gui.clinic.document.recovery import USUAL_WEEK_MINUTES
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment, evidence, scale_prior, top_score
from solver import Curve
from solver.fitting import STEP_MINUTES, Fit, Goal, Prior, fit, learn_prior
from solver.fitting.grid import Floats

_PEERS = 40
_Series = tuple[Assessment, ...]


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
    week_minutes: float
    onset: datetime.date | None
    goal_by_time: float | None
    """The percent of a typed goal that is to come with time, and that `given` therefore leaves out."""

    @property
    def scored_on(self) -> datetime.date | None:
        return _last_date(self.assessments)

    def minutes_on(self, days_from_today: Floats, today: datetime.date) -> Floats:
        """The minutes trained on days since the last score: evenly up to today, and from then on at the weekly dose."""
        since = max((today - (self.scored_on or today)).days, 1)
        so_far = np.interp(days_from_today, [-since, 0], [self.fit.minutes if self.fit else 0, self.minutes])
        return so_far + np.maximum(days_from_today, 0) * (self.week_minutes or USUAL_WEEK_MINUTES) / 7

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
    week_minutes: float
    goal_hours: float | None


def _last_date(scores: dict[int, Assessment]) -> datetime.date | None:
    return max((each.date for each in scores.values() if each.date), default=None)


class Curves:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._priors: dict[tuple[str, float], Prior] = {}

    def of(self, patient: str) -> dict[str, Standing]:
        query = f"SELECT {', '.join(_SkillRow._fields)} FROM skills WHERE patient = ? ORDER BY rowid"
        rows = [_SkillRow(*row) for row in self._db.execute(query, (patient,))]
        return {row.skill: self._standing(patient, row) for row in rows}

    def _standing(self, patient: str, row: _SkillRow) -> Standing:
        minutes, onset = self.minutes(patient, row.skill), patients.onset_of(self._db, patient)
        given = goal = fitted = by_time = None
        if row.curve:
            entry, strength = self._given(patient, row, onset)
            trained_since = self._trained(patient, row.skill, row.since)
            given, by_time = entry.curve.advanced(trained_since / STEP_MINUTES), entry.recovery
            if row.pace != "typical":  # which is filled in for everyone, and says nothing of this patient
                goal = Goal(entry.curve, minutes - trained_since, strength)
        scores = patients.assessments(self._db, patient, row.skill)
        if series := list(scores.values()):
            prior = self._prior(row.skill, top_score(series))
            fitted = _fitted(tuple(series), onset, prior, goal)
        query = "SELECT 1 FROM assessments WHERE patient = ? AND skill = ? AND NOT before_curve"
        is_outscored = self._db.execute(query, (patient, row.skill)).fetchone() is not None
        doses = row.min_minutes, row.max_minutes, row.week_minutes
        return Standing(given, is_outscored, fitted, minutes, scores, *doses, onset, by_time)

    def _given(self, patient: str, row: _SkillRow, onset: datetime.date | None) -> tuple[SkillEntry, float | None]:
        """Return the given curve without recovery with time, and the strength of recovery that its goal implies.

        A goal is stored as it was typed, so it follows a date of the stroke that is entered or corrected later.
        """
        entry = SkillEntry(**json.loads(row.curve or ""), goal_hours=row.goal_hours, week_minutes=row.week_minutes)
        if not onset or not row.goal_hours:
            return entry, None
        query = "SELECT nullif(max(date), '') FROM assessments WHERE patient = ? AND skill = ? AND before_curve"
        (start,) = self._db.execute(query, (patient, row.skill)).fetchone()
        scoring = Scoring(patients.scales(self._db).get(row.skill, UNCHOSEN), STEP_MINUTES, onset)
        entry = scoring.divided(entry.changed(measured=Measured(score=0, date=start)))
        return entry, scoring.strength(entry)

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
            series = tuple(
                (tuple(patients.assessments(self._db, peer, skill).values()), patients.onset_of(self._db, peer))
                for peer in peers
            )
            scale = patients.scales(self._db).get(skill, UNCHOSEN)
            self._priors[skill, top] = _learnt(series, top, scale.clinical)
        return self._priors[skill, top]


@lru_cache(maxsize=128)
def _fitted(series: _Series, onset: datetime.date | None, prior: Prior, goal: Goal | None) -> Fit:
    """Remembered, since each day of a week asks for the same fits."""
    return fit(evidence(series, onset), prior.centred_on(goal) if goal else prior)


@lru_cache(maxsize=16)
def _learnt(peers: tuple[tuple[_Series, datetime.date | None], ...], top: float, clinical: bool) -> Prior:
    """Remembered, since it is most of the work for each patient's page."""
    return learn_prior([evidence(*peer) for peer in peers], scale_prior(top, clinical=clinical))


def set_own(db: Connection, patient: str, skill: str, curve: Curve) -> None:
    """The therapist's own curve from today on, given in the knowledge of the scores so far."""
    db.execute("UPDATE assessments SET before_curve = 1 WHERE patient = ? AND skill = ?", (patient, skill))
    db.execute(
        """INSERT INTO skills (patient, skill, curve, since) VALUES (?, ?, ?, ?)
           ON CONFLICT (patient, skill) DO UPDATE SET curve = excluded.curve, since = excluded.since""",
        (patient, skill, json.dumps(vars(curve)), patients.last_session(db)),
    )
