"""python -m tests.benchmarks.fit_accuracy BARTHEL.csv

Fits the first 3, 4 and 5 weeks of a `patient,week,barthel` table, and predicts 3 weeks on. A week is 300 minutes.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from solver.fitting import Evidence, Prior, fit, learn_prior


def main():
    scores = {}
    for row in csv.DictReader(Path(sys.argv[1]).read_text().splitlines()):
        scores.setdefault(row["patient"], []).append(float(row["barthel"]))
    errors = {name: [] for name in ("no change", "straight line", "alone", "with the other patients")}
    covered = []
    for weeks in (3, 4, 5):
        minutes, then = 300.0 * np.arange(weeks), np.array([300.0 * (weeks + 2)])
        seen = [Evidence(minutes, own[:weeks]) for own in scores.values()]
        prior = learn_prior(seen)
        for evidence, own in zip(seen, scores.values(), strict=True):
            line, truth = np.clip(np.polyval(np.polyfit(minutes, own[:weeks], 1), then[0]), 0, 100), own[weeks + 2]
            fits = fit(evidence, Prior()), fit(evidence, prior)
            for name, guess in zip(
                errors, (own[weeks - 1], line, *(each.predicted(then)[0] for each in fits)), strict=True
            ):
                errors[name].append(abs(guess - truth))
            low, high = fits[1].band(then)
            covered.append(low[0] - 1e-3 <= truth <= high[0] + 1e-3)
    for name, each in errors.items():
        print(f"{name:24} mean absolute error {np.mean(each):.2f}")
    print(f"the 90% band holds {np.mean(covered):.0%} of {len(covered)} outcomes")


if __name__ == "__main__":
    main()
