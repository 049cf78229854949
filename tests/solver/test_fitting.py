import numpy as np
import pytest

from solver import Curve
from solver.fitting import Evidence, Prior, fit, learn_prior
from solver.fitting.in_session import observed

MINUTES = np.arange(6) * 120.0


def scores(start, half, minutes=MINUTES):
    return start + (100 - start) * minutes / (minutes + half)


@pytest.mark.parametrize(("start", "half"), [(0, 200), (20, 900), (60, 4000)])
def test_clean_scores_give_their_curve_back(start, half):
    fitted, later = fit(Evidence(MINUTES, scores(start, half)), Prior()), np.array([1200.0])
    low, high = fitted.band(later)
    assert fitted.predicted(later) == pytest.approx(scores(start, half, later), abs=0.5)
    assert (fitted.finding, bool(low < scores(start, half, later) < high)) == ("good", True)


@pytest.mark.parametrize(
    ("seen", "finding", "predicted"),
    [
        ([40, 40, 40, 40], "flat", (39.5, 41)),
        ([60, 55, 50, 42], "falling", (40, 56)),
        ([80, 95, 100, 100], "ceiling", (99.99, 100)),
        ([100], "ceiling", (99.99, 100)),
        ([0, 0, 0], "flat", (0, 2)),
        ([30], "guess", (31, 100)),
        ([10, 60, 15, 70, 20, 75], "poor", (30, 100)),
    ],
)
def test_odd_scores_give_a_valid_curve_and_a_finding(seen, finding, predicted):
    fitted = fit(Evidence(MINUTES[: len(seen)], seen), Prior())
    assert fitted.finding == finding
    assert predicted[0] <= fitted.curve.level(12) <= predicted[1]


def test_one_score_leans_on_the_other_patients_with_a_wide_band():
    slow, fast = (learn_prior([Evidence(MINUTES, scores(s, half)) for s in range(10, 60, 5)]) for half in (5000, 150))
    one, later = Evidence([0], [30]), np.array([60.0])
    assert fit(one, slow).predicted(later) < 34 < 45 < fit(one, fast).predicted(later)
    assert np.ptp(fit(one, Prior()).band(later)) > np.ptp(fit(one, slow).band(later))


def test_an_observed_score_moves_the_curve_through_it():
    curve = Curve(c2=5, c3=30)
    faster = observed(curve, 6, curve.level(6) + 8)
    assert faster.level(6) == pytest.approx(curve.level(6) + 8)
    assert faster.c4 > curve.c4 > observed(curve, 6, curve.level(0)).c4
