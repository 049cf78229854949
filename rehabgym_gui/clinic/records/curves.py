"""Where a patient stands today on each of their curves.

That is worked out from the training on record, never stored. So a session that is finished twice, or
taken back, cannot leave a curve in the wrong place.
"""

import json
from dataclasses import dataclass
from functools import lru_cache
from sqlite3 import Connection

from rehabgym_gui.clinic.assessments import Assessment, evidence
from rehabgym_gui.clinic.entries import SkillEntry
from rehabgym_gui.clinic.records import patients
from solver import Curve
from solver.fitting import STEP_MINUTES, Fit, Prior, fit, learn_prior

_PEERS = 40


@dataclass(frozen=True)
class Standing:
    """A patient's record in one skill. Curves are for 5-minute steps, and start from today."""

    own: Curve | None
    fit: Fit | None
    minutes: float
    """Trained to date."""
    assessments: dict[int, Assessment]
    dose: tuple[float, float | None]

    @property
    def fitted(self) -> Curve | None:
        return self.fit.curve.advanced((self.minutes - self.fit.minutes) / STEP_MINUTES) if self.fit else None

    @property
    def entry(self) -> SkillEntry | None:
        """What a session is planned with. A therapist's own curve comes before a fitted one."""
        curve = self.own or self.fitted
        return SkillEntry(**vars(curve), min_minutes=self.dose[0], max_minutes=self.dose[1]) if curve else None


class Curves:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._priors: dict[str, Prior] = {}

    def of(self, patient: str) -> dict[str, Standing]:
        query = "SELECT skill, curve, since, min_minutes, max_minutes FROM skills WHERE patient = ? ORDER BY rowid"
        found = {}
        for skill, curve, since, least, most in self._db.execute(query, (patient,)).fetchall():
            scores = patients.assessments(self._db, patient, skill)
            own = (
                Curve(**json.loads(curve)).advanced(self._trained(patient, skill, since) / STEP_MINUTES)
                if curve
                else None
            )
            fitted = fit(evidence(list(scores.values())), self._prior(skill)) if scores else None
            found[skill] = Standing(own, fitted, self.minutes(patient, skill), scores, (least, most))
        return found

    def _trained(self, patient: str, skill: str, since: int) -> float:
        query = "SELECT total(minutes) FROM training WHERE patient = ? AND skill = ? AND session > ?"
        return float(self._db.execute(query, (patient, skill, since)).fetchone()[0])

    def minutes(self, patient: str, skill: str) -> float:
        """The last assessment's minutes, which may include training from before the records, and all since."""
        query = """SELECT a.minutes + a.rest + (SELECT total(t.minutes)
                       FROM training t JOIN sessions s ON s.number = t.session
                       WHERE t.patient = a.patient AND t.skill = a.skill AND s.number IS NOT a.session
                       AND (s.number > a.since AND s.date >= a.date OR a.date != '' AND s.date > a.date))
                   FROM assessments a WHERE patient = ? AND skill = ? ORDER BY minutes DESC, number DESC LIMIT 1"""
        last = self._db.execute(query, (patient, skill)).fetchone()
        return max(float(last[0]) if last else 0.0, self._trained(patient, skill, 0))

    def _prior(self, skill: str) -> Prior:
        if skill not in self._priors:
            query = """SELECT patient FROM assessments WHERE skill = ? GROUP BY patient HAVING count(*) > 1
                       ORDER BY max(number) DESC LIMIT ?"""
            peers = [
                patients.assessments(self._db, peer, skill) for (peer,) in self._db.execute(query, (skill, _PEERS))
            ]
            self._priors[skill] = _learnt(tuple(tuple(peer.values()) for peer in peers))
        return self._priors[skill]


@lru_cache(maxsize=16)
def _learnt(peers: tuple[tuple[Assessment, ...], ...]) -> Prior:
    """Remembered, since it is most of the work for each patient's page."""
    return learn_prior([evidence(list(peer)) for peer in peers])


def set_own(db: Connection, patient: str, skill: str, curve: Curve | None) -> None:
    """The therapist's own curve from today on; or with None, the fitted one."""
    db.execute(
        """INSERT INTO skills (patient, skill, curve, since) VALUES (?, ?, ?, ?)
           ON CONFLICT (patient, skill) DO UPDATE SET curve = excluded.curve, since = excluded.since""",
        (patient, skill, json.dumps(vars(curve)) if curve else None, patients.last_session(db)),
    )
