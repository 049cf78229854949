"""`rehabgym fit`."""

import argparse
import json
from typing import NamedTuple

import numpy as np

from rehabgym_gui.cli import table_options
from rehabgym_gui.clinic.basics.data_folder import home
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.meaning import kinds
from rehabgym_gui.clinic.tables.meaning.assessments import (
    Assessment,
    by_series,
    evidence,
    remark,
    scale_prior,
    top_score,
)
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.reading import Reading
from solver.fitting import STEP_MINUTES, Fit, Prior, fit, learn_prior


class _Prediction(NamedTuple):
    """In the scale's points. The names are keys of the JSON."""

    predicted: float
    low: float
    high: float


def _minutes(text: str) -> float:
    try:
        if 0 <= float(text) <= 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number of minutes, at least 0, not {text!r}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table_options.add_table(parser)
    parser.add_argument(
        "--predict", type=_minutes, default=60, metavar="MINUTES", help="past the last row (default: 60)"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each patient and skill")


def run(options: argparse.Namespace) -> int:
    found = table_options.read(options, _read)
    series = by_series(kinds.assessments(found))
    clinical = {skill for skill, scale in found.scales.items() if scale and scale.clinical}
    priors = _priors(series, clinical)
    for (patient, skill), own in series.items():
        top = top_score(own)
        fitted = fit(evidence(own), priors[skill, top])
        prediction = _prediction(fitted, options.predict, top)
        if options.json:
            curve = {**vars(fitted.curve), "step_minutes": STEP_MINUTES, "scale_max": top}
            verdict = {"finding": fitted.finding, "remark": remark(fitted)}
            print(json.dumps({"patient": patient, "skill": skill, **curve, **prediction._asdict(), **verdict}))
        else:
            score = f"{prediction.predicted:.1f} of {top:g} (90% range {prediction.low:.1f} to {prediction.high:.1f})"
            print(f"{patient}, {skill}: predicted {score} after {options.predict:g} more minutes. {remark(fitted)}")
    return 0


def _read(table: Table) -> Reading:
    """The records are opened only for the minutes of a table that has none."""
    has_minutes = table.has_any("minutes", "minutes per visit") or table.hints.minutes_a_week
    if has_minutes or not table.has_history or not (records := Database(home())).path.exists():
        return kinds.read_for_fit(table, Known())
    with records.work() as db:
        return kinds.read_for_fit(table, proposals.known_to(db, Gym.new(), records_first=True, who={}))


def _priors(series: dict[tuple[str, str], list[Assessment]], clinical: set[str]) -> dict[tuple[str, float], Prior]:
    """By skill and scale max: only patients who share both are each other's peers."""
    peers: dict[tuple[str, float], list[list[Assessment]]] = {}
    for (_, skill), own in sorted(series.items()):
        peers.setdefault((skill, top_score(own)), []).append(own)
    return {
        (skill, top): learn_prior([evidence(own) for own in group], scale_prior(top, clinical=skill in clinical))
        for (skill, top), group in peers.items()
    }


def _prediction(fitted: Fit, more_minutes: float, top: float) -> _Prediction:
    then = np.array([fitted.minutes + more_minutes])
    percents = fitted.predicted(then), *fitted.band(then)
    return _Prediction(*(round(float(percent[0]) * top / 100, 4) for percent in percents))
