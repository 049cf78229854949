"""`rehabgym fit`."""

import argparse
import datetime
import json
from functools import partial
from typing import NamedTuple

import numpy as np

from rehabgym_gui.cli import signing_in, table_options
from rehabgym_gui.cli.arguments import add_user
from rehabgym_gui.clinic.basics.data_folder import RECORDS_FILE, home
from rehabgym_gui.clinic.document import recovery
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.clinic.tables.meaning import kinds, people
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


def _amount(unit: str, text: str) -> float:
    try:
        if 0 <= float(text) <= 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number of {unit}, at least 0, not {text!r}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table_options.add_table(parser)
    parser.add_argument(
        "--predict",
        type=partial(_amount, "minutes"),
        default=60,
        metavar="MINUTES",
        help="past the last row (default: 60)",
    )
    parser.add_argument(
        "--days", type=partial(_amount, "days"), default=0, help="past the last score, for recovery after a stroke"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each patient and skill")
    add_user(parser)


def run(options: argparse.Namespace) -> int:
    found = table_options.read(options, partial(_read, options))
    series = by_series(kinds.assessments(found))
    clinical = {skill for skill, scale in found.scales.items() if scale and scale.clinical}
    labels = people.labels(found.people)
    onsets = {labels[person]: onset for person, onset in found.onsets.items() if person in labels}
    priors = _priors(series, clinical, onsets)
    for (patient, skill), own in series.items():
        top = top_score(own)
        fitted = fit(evidence(own, onsets.get(patient)), priors[skill, top])
        prediction = _prediction(fitted, options.predict, options.days, top)
        with_time = round(prediction.predicted - _prediction(fitted, options.predict, 0, top).predicted, 4)
        said = remark(fitted) + _about_time(fitted, own, onsets.get(patient), options.days)
        if options.json:
            curve = {**vars(fitted.curve), "step_minutes": STEP_MINUTES, "scale_max": top}
            verdict = {"finding": fitted.finding, "remark": said, "recovery": with_time}
            print(json.dumps({"patient": patient, "skill": skill, **curve, **prediction._asdict(), **verdict}))
        else:
            score = f"{prediction.predicted:.1f} of {top:g} (90% range {prediction.low:.1f} to {prediction.high:.1f})"
            days = f" and {options.days:g} days, of which {with_time:.1f} points come with time" * (with_time > 0)
            print(f"{patient}, {skill}: predicted {score} after {options.predict:g} more minutes{days}. {said}")
    return 0


def _about_time(fitted: Fit, series: list[Assessment], onset: datetime.date | None, days: float) -> str:
    if onset and not any(each.date for each in series):
        return " Recovery with time is not predicted, since no score has a date."
    return f" {recovery.caveat(top_score(series))}" if fitted.is_recovering and days else ""


def _read(options: argparse.Namespace, table: Table) -> Reading:
    """The records are opened only for the minutes of a table that has none."""
    has_minutes = table.has_any("minutes", "minutes per visit") or table.hints.minutes_a_week
    if has_minutes or not table.has_history or not (home() / RECORDS_FILE).exists():
        return kinds.read_for_fit(table, Known())
    with signing_in.open_records(options).work() as db:
        return kinds.read_for_fit(table, proposals.known_to(db, Gym.new(), records_first=True, who={}))


def _priors(
    series: dict[tuple[str, str], list[Assessment]], clinical: set[str], onsets: dict[str, datetime.date]
) -> dict[tuple[str, float], Prior]:
    """By skill and scale max: only patients who share both are each other's peers."""
    peers: dict[tuple[str, float], list[list[Assessment]]] = {}
    for (_, skill), own in sorted(series.items()):
        peers.setdefault((skill, top_score(own)), []).append(own)
    return {
        (skill, top): learn_prior(
            [evidence(own, onsets.get(own[0].patient)) for own in group], scale_prior(top, clinical=skill in clinical)
        )
        for (skill, top), group in peers.items()
    }


def _prediction(fitted: Fit, more_minutes: float, days: float, top: float) -> _Prediction:
    then = np.array([fitted.minutes + more_minutes])
    percents = fitted.predicted(then, days), *fitted.band(then, days)
    return _Prediction(*(round(float(percent[0]) * top / 100, 4) for percent in percents))
