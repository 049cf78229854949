"""Assessments, and the curves learnt from them."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rehabgym_gui.clinic.document import paces
from solver.fitting import CLINICAL_SPREAD, TASK_SPREAD, Evidence, Fit, Prior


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
    """Group assessments by patient and skill."""
    found: dict[tuple[str, str], list[Assessment]] = {}
    for each in assessments:
        found.setdefault((each.patient, each.skill), []).append(each)
    return found


def top_score(series: Sequence[Assessment]) -> float:
    """The scale max of the latest score."""
    return max(series, key=lambda each: each.minutes).scale_max


def evidence(series: Sequence[Assessment], onset: datetime.date | None = None) -> Evidence:
    """`onset` is the date of the patient's stroke."""
    percents = [100 * each.score / each.scale_max for each in series]
    return Evidence([each.minutes for each in series], percents, 100 / top_score(series), _days(series, onset))


def _days(series: Sequence[Assessment], onset: datetime.date | None) -> list[float] | None:
    """Return the days from the stroke to each score. An undated score is placed among the others by its minutes."""
    dated = sorted((each.minutes, (each.date - onset).days) for each in series if each.date) if onset else []
    if onset is None or not dated:
        return None
    minutes, days = np.array(dated).T
    return [(each.date - onset).days if each.date else float(np.interp(each.minutes, minutes, days)) for each in series]


def scale_prior(scale_max: float, *, clinical: bool = False) -> Prior:
    """Return a prior around the scale's Typical pace. It is far wider for a task score, whose pace is a placeholder."""
    presets = paces.for_scale(scale_max, clinical=clinical)
    return Prior(presets.typical.halfway_minutes, TASK_SPREAD if presets is paces.TASK else CLINICAL_SPREAD)


def remark(fit: Fit) -> str:
    """Return a sentence that says how far to trust a fitted curve."""
    return {
        "ceiling": "At the top of the scale: no further gain is predicted.",
        "falling": "The scores are falling by more than their noise, which a curve cannot follow. Review this patient.",
        "flat": "The scores are flat so far: any change is within their noise.",
        "guess": f"With fewer than three scores, this is a guess from {_source(fit.prior)}.",
        "poor": "The fitted curve misses these scores. Treat its prediction with care.",
        "good": "The fitted curve follows these scores.",
    }[fit.finding]


def _source(prior: Prior) -> str:
    if prior.goal:
        return "the goal"
    return "the clinic’s other patients" if prior.peers else "the Typical pace for this scale"
