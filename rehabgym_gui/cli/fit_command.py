"""`rehabgym fit`."""

import argparse
import json
from functools import partial
from typing import NamedTuple

import numpy as np

from rehabgym_gui.cli import table_options
from rehabgym_gui.clinic.tables import kinds
from rehabgym_gui.clinic.tables.assessments import Assessment, by_series, evidence, remark, scale_prior, top_score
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
    series = by_series(table_options.read(options, partial(kinds.assessments, dates_matter=False)))
    priors = _priors(series)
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


def _priors(series: dict[tuple[str, str], list[Assessment]]) -> dict[tuple[str, float], Prior]:
    """By skill and scale max: only patients who share both are each other's peers."""
    peers: dict[tuple[str, float], list[list[Assessment]]] = {}
    for (_, skill), own in sorted(series.items()):
        peers.setdefault((skill, top_score(own)), []).append(own)
    return {
        (skill, top): learn_prior([evidence(own) for own in group], scale_prior(top))
        for (skill, top), group in peers.items()
    }


def _prediction(fitted: Fit, more_minutes: float, top: float) -> _Prediction:
    then = np.array([fitted.minutes + more_minutes])
    percents = fitted.predicted(then), *fitted.band(then)
    return _Prediction(*(round(float(percent[0]) * top / 100, 4) for percent in percents))
