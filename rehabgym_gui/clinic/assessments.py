"""Assessments, and the curves learnt from them."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.fitting import Evidence, Fit


@dataclass(frozen=True, slots=True)
class Assessment:
    """A score, after so many minutes of training in that skill."""

    patient: str
    skill: str
    minutes: float
    score: float
    scale_max: float = 100
    date: datetime.date | None = None


def by_series(assessments: Iterable[Assessment]) -> dict[tuple[str, str], list[Assessment]]:
    """By patient and skill."""
    found: dict[tuple[str, str], list[Assessment]] = {}
    for each in assessments:
        found.setdefault((each.patient, each.skill), []).append(each)
    return found


def evidence(series: Sequence[Assessment]) -> Evidence:
    return Evidence([each.minutes for each in series], [100 * each.score / each.scale_max for each in series])


def remark(fit: Fit) -> str:
    """How far to trust a fitted curve."""
    source = "the clinic’s other patients" if fit.prior.peers else "the Typical placeholder pace"
    return {
        "ceiling": "At the top of the scale: no further gain is predicted.",
        "falling": "The scores are falling, which a learning curve cannot follow. Review this patient.",
        "flat": "The scores are flat, so little gain is predicted.",
        "guess": f"A guess: with fewer than three scores, the curve leans on {source}.",
        "poor": "The curve fits these scores badly. Treat its prediction with care.",
        "good": "The curve fits these scores.",
    }[fit.finding]
