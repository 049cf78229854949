"""python -m tests.benchmarks.fit_accuracy [TABLE.csv...]

Fits the first third, half and two thirds of each series, and predicts a third further on. Errors are in percent of
the scale. A table has `patient,skill,minutes,score,scale max`, or `patient,week,barthel`, where a week is 300 minutes
and the first 3, 4 and 5 weeks predict 3 weeks on. Without tables, it runs on simulated clinics.
A table that also has `onset` and `date` is predicted from each first score alone, with errors in points.
"""

import csv
import datetime
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rehabgym_gui.clinic.document.paces import typical_pace
from rehabgym_gui.clinic.tables.meaning.assessments import scale_prior
from solver.fitting import Evidence, fit, learn_prior

THIRDS = (1 / 3, 1 / 2, 2 / 3)


class Series(NamedTuple):
    group: str
    """Series of one group are each other's peers."""
    top: float
    minutes: np.ndarray
    percent: np.ndarray


def by_thirds(length):
    """How many scores are fitted, and how many further on the predicted one is."""
    return [(max(2, int(length * share)), length // 3) for share in THIRDS]


def read(rows):
    """A table's series, and how to split them."""
    weekly = "week" in rows[0]
    points = defaultdict(list)
    for row in rows:
        if weekly:
            points[row["patient"], "Barthel", 100].append((300 * (int(row["week"]) - 1), float(row["barthel"])))
        else:
            top = float(row["scale max"])
            points[row["patient"], row["skill"], top].append((float(row["minutes"]), 100 * float(row["score"]) / top))
    series = [Series(skill, top, *np.array(own).T) for (_, skill, top), own in points.items()]
    return series, (lambda _: [(3, 3), (4, 3), (5, 3)]) if weekly else by_thirds


def simulated(speed, *, top=66, noise=2.0, interval=360):
    """Ten clinics of 20, with six whole-point scores each. Paces are log-normal around `speed` times Typical."""
    random, minutes, series = np.random.default_rng(1), interval * np.arange(6.0), []
    for number in range(200):
        start = random.uniform(0.15, 0.8) * top
        progress = speed * random.lognormal(0, 0.7) * minutes / typical_pace(top).halfway_minutes
        scores = start + (top - start) * progress / (1 + progress) + random.normal(0, noise, len(minutes))
        series.append(Series(str(number // 20), top, minutes, 100 * np.clip(scores.round(), 0, top) / top))
    return series


def report(title, series, splits):
    errors, held, findings = defaultdict(list), defaultdict(list), Counter()
    for split in range(len(splits(len(series[0].minutes)))):
        cuts = [splits(len(each.minutes))[split] for each in series]
        seen = [
            Evidence(each.minutes[:n], each.percent[:n], 100 / each.top)
            for each, (n, _) in zip(series, cuts, strict=True)
        ]
        learnt = {
            group: learn_prior([e for e, s in zip(seen, series, strict=True) if s.group == group], scale_prior(top))
            for group, top in {(each.group, each.top) for each in series}
        }
        for each, evidence, (fitted_scores, further) in zip(series, seen, cuts, strict=True):
            target = fitted_scores - 1 + further
            then, truth = each.minutes[target : target + 1], each.percent[target]
            line = np.polyfit(evidence.minutes, evidence.scores, min(1, fitted_scores - 1))
            errors["no change"].append(abs(evidence.scores[-1] - truth))
            errors["straight line"].append(abs(np.clip(np.polyval(line, then[0]), 0, 100) - truth))
            for name, prior in (("alone", scale_prior(each.top)), ("with peers", learnt[each.group])):
                fitted = fit(evidence, prior)
                low, high = fitted.band(then)
                errors[name].append(abs(fitted.predicted(then)[0] - truth))
                held[name].append(low[0] - 1e-3 <= truth <= high[0] + 1e-3)
            findings[fitted.finding] += 1
    count = findings.total()
    print(f"{title}: {count} predictions")
    print("  mean absolute error:", ", ".join(f"{name} {np.mean(each):.2f}" for name, each in errors.items()))
    print("  the 90% band holds:", ", ".join(f"{name} {np.mean(each):.0%}" for name, each in held.items()))
    print("  findings with peers:", ", ".join(f"{name} {n / count:.0%}" for name, n in findings.most_common()))


def report_stages(title, rows):
    by_patient, errors, held = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in rows:
        by_patient[row["patient"]].append(row)
    for first, *_, last in by_patient.values():
        onset, start, end = map(datetime.date.fromisoformat, (first["onset"], first["date"], last["date"]))
        top, then, day = float(first["scale max"]), np.array([float(last["minutes"])]), (start - onset).days
        for name, days in (("without the onset", None), ("with the onset", [day])):
            evidence = Evidence([float(first["minutes"])], [100 * float(first["score"]) / top], 100 / top, days)
            fitted, key = fit(evidence, scale_prior(top)), ("up to 90 days" if day <= 90 else "after 90 days", name)
            percents = fitted.predicted(then, (end - start).days), *fitted.band(then, (end - start).days)
            predicted, low, high = (each[0] * top / 100 for each in percents)
            errors[key].append(abs(predicted - float(last["score"])))
            held[key].append(low - 1e-3 <= float(last["score"]) <= high + 1e-3)
    print(title)
    for key, own in sorted(errors.items()):
        print(f"  {', '.join(key)}: {len(own)} people, error {np.mean(own):.2f}, band holds {np.mean(held[key]):.0%}")


def main():
    for path in map(Path, sys.argv[1:]):
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        if "onset" in rows[0]:
            report_stages(path.name, rows)
        else:
            report(path.name, *read(rows))
    if not sys.argv[1:]:
        report("Fugl-Meyer, Typical, from the first score", simulated(1), lambda _: [(1, 3)])
        report("Fugl-Meyer, Typical", simulated(1), by_thirds)
        report("Fugl-Meyer, four times Typical", simulated(4), by_thirds)
        report("Fugl-Meyer, no trend", simulated(0), by_thirds)
        report("Task score, no trend, noise 8", simulated(0, top=100, noise=8, interval=60), by_thirds)


if __name__ == "__main__":
    main()
