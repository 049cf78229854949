"""`rehabgym fit`."""

import argparse
import json
from functools import partial

import numpy as np

from rehabgym_gui.cli import table_options
from rehabgym_gui.clinic.assessments import by_series, evidence, remark
from rehabgym_gui.clinic.tables import kinds
from solver.fitting import STEP_MINUTES, fit, learn_prior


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
    seen = {key: evidence(own) for key, own in series.items()}
    by_skill: dict[str, list[tuple[str, str]]] = {}
    for key in sorted(seen):
        by_skill.setdefault(key[1], []).append(key)
    priors = {skill: learn_prior([seen[key] for key in keys]) for skill, keys in by_skill.items()}
    for (patient, skill), own in series.items():
        fitted, top = fit(seen[patient, skill], priors[skill]), max(own, key=lambda each: each.minutes).scale_max
        then = np.array([fitted.minutes + options.predict])
        predicted, low, high = (
            round(float(each[0]) * top / 100, 4) for each in (fitted.predicted(then), *fitted.band(then))
        )
        if options.json:
            line = {
                "patient": patient,
                "skill": skill,
                **vars(fitted.curve),
                "step_minutes": STEP_MINUTES,
                "scale_max": top,
            }
            line |= {
                "predicted": predicted,
                "low": low,
                "high": high,
                "finding": fitted.finding,
                "remark": remark(fitted),
            }
            print(json.dumps(line))
        else:
            score = f"{predicted:.1f} of {top:g} (90% range {low:.1f} to {high:.1f})"
            print(f"{patient}, {skill}: predicted {score} after {options.predict:g} more minutes. {remark(fitted)}")
    return 0
