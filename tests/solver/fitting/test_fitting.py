import math
import random

import numpy as np
import pytest

from solver import Curve
from solver.fitting import CLINICAL_SPREAD, TASK_SPREAD, Evidence, Goal, Prior, fit, learn_prior
from solver.fitting.in_session import observed
from solver.fitting.remaining_curve import RemainingCurve

MINUTES = np.arange(6) * 120.0
TASK, CLINICAL = Prior(273, TASK_SPREAD), Prior(5670, CLINICAL_SPREAD)
HORIZONS = np.array([0.1, 1, 12, 240, 1e5])


def scores(start, half, minutes=MINUTES):
    return start + (100 - start) * minutes / (minutes + half)


def curve_from(start, half, ceiling=100):
    return RemainingCurve(start, ceiling - start, (ceiling - start) / half).curve(0)


def no_steeper(curve, than):
    return bool(np.all(curve.gain(HORIZONS) <= than.gain(HORIZONS) * (1 + 1e-6) + 1e-6))


@pytest.mark.parametrize("prior", [TASK, CLINICAL])
@pytest.mark.parametrize(("start", "half"), [(0, 200), (20, 900), (60, 4000)])
def test_clean_scores_give_their_curve_back(start, half, prior):
    fitted, later = fit(Evidence(MINUTES, scores(start, half)), prior), np.array([1200.0])
    low, high = fitted.band(later)
    assert fitted.predicted(later) == pytest.approx(scores(start, half, later), abs=0.5)
    assert fitted.predicted(MINUTES) == pytest.approx(scores(start, half), abs=0.5)
    assert (fitted.finding, bool(low < scores(start, half, later) < high)) == ("good", True)


@pytest.mark.parametrize(
    ("seen", "finding", "predicted"),
    [
        ([41, 41, 41, 41], "flat", (40.5, 42)),
        ([42, 38, 43, 39], "flat", (38, 43)),
        ([42, 39], "guess", (39, 43)),
        ([60, 55, 50, 42], "falling", (40, 56)),
        ([80, 95, 100, 100], "ceiling", (99.99, 100)),
        ([100], "ceiling", (99.99, 100)),
        ([0, 0, 0], "flat", (0, 2)),
        ([30], "guess", (42.5, 42.7)),
        ([10, 60, 15, 70, 20, 75], "poor", (30, 100)),
    ],
)
def test_odd_scores_give_a_valid_curve_and_a_finding(seen, finding, predicted):
    fitted = fit(Evidence(MINUTES[: len(seen)], seen), TASK)
    assert fitted.finding == finding
    assert predicted[0] <= fitted.curve.level(12) <= predicted[1]


def test_one_score_leans_on_the_other_patients_with_a_wide_band():
    slow, fast = (
        learn_prior([Evidence(MINUTES, scores(start, half)) for start in range(10, 60, 5)], TASK)
        for half in (5000, 150)
    )
    one, later = Evidence([0], [30]), np.array([60.0])
    assert fit(one, slow).predicted(later) < 34 < 45 < fit(one, fast).predicted(later)
    assert np.ptp(fit(one, TASK).band(later)) > np.ptp(fit(one, slow).band(later))


def test_noise_alone_is_seldom_called_falling_or_poor_and_the_band_holds_it():
    series = np.random.default_rng(1).normal(50, 8, (60, 6))
    seen = [Evidence(MINUTES[:5], own[:5]) for own in series]
    prior = learn_prior(seen, TASK)
    fits = [fit(each, prior) for each in seen]
    low, high = np.array([each.band(MINUTES[5:]) for each in fits])[:, :, 0].T
    assert np.mean([each.finding in ("falling", "poor") for each in fits]) <= 0.1
    assert 0.82 <= np.mean((low < series[:, 5]) & (series[:, 5] < high)) <= 0.98


def test_two_scores_in_one_session_do_not_promise_a_miracle_on_a_clinical_scale():
    fitted, later = fit(Evidence([0, 10], [60, 63]), CLINICAL), np.array([1200.0])
    low, high = fitted.band(later)
    assert 45 < low < fitted.predicted(later) < 75 < high < 100


@pytest.mark.parametrize("half", [300, 2000, 20_000])
@pytest.mark.parametrize("minutes", [[0], [30], [0, 300, 600]])
def test_scores_that_follow_the_goal_keep_its_curve(half, minutes):
    goal, minutes = curve_from(31.7, half), np.array(minutes, float)
    fitted = fit(Evidence(minutes, goal.level(minutes / 5) + 1e-4), CLINICAL.centred_on(Goal(goal)))
    assert fitted.curve.gain(12) == pytest.approx(goal.advanced(minutes[-1] / 5).gain(12), rel=0.15)


def test_scores_move_the_curve_off_the_goal_in_both_directions():
    goal = curve_from(40, 3000)
    slower, faster = (
        fit(Evidence(5 * MINUTES, scores(40, half, 5 * MINUTES)), CLINICAL.centred_on(Goal(goal))).curve
        for half in (30_000, 1000)
    )
    assert slower.gain(12) < goal.advanced(600).gain(12) / 2
    assert faster.level(12) > goal.level(612) + 10


@pytest.mark.parametrize("seed", range(30))
def test_a_score_below_the_prediction_never_steepens_the_fit(seed):
    rng = random.Random(seed)
    start, prior = rng.uniform(0, 95), rng.choice([TASK, CLINICAL])
    minutes, seen = [0.0], [start]
    if seed % 3:
        curve = curve_from(start, 10 ** rng.uniform(2, 4.5), rng.choice([100, 98, 150]))
        prior = prior.centred_on(Goal(curve))
        minutes, seen = ([], []) if seed % 2 else (minutes, seen)  # a baseline may not be on record
    else:
        curve = fit(Evidence(minutes, seen), prior).curve
    for _ in range(6):
        trained = rng.choice([0, 10, 60, 600])
        predicted = curve.advanced(trained / 5)
        score = predicted.level(0) + rng.choice([-20, -4, -0.01, 6]) * rng.random()
        minutes.append((minutes[-1] if minutes else 0) + trained)
        seen.append(min(max(round(score) if seed % 5 == 0 else score, 0), 100))
        curve = fit(Evidence(minutes, seen), prior).curve
        assert seen[-1] >= predicted.level(0) - 1e-9 or no_steeper(curve, predicted)


def test_a_goal_set_after_steep_scores_is_not_steepened_by_a_low_one():
    goal = curve_from(60, 8000)
    fitted = fit(Evidence([0, 300, 600, 900], [20, 40, 60, 59]), CLINICAL.centred_on(Goal(goal, minutes=600)))
    assert no_steeper(fitted.curve, goal.advanced(60))


def test_the_fit_says_when_a_level_would_be_reached():
    fitted = fit(Evidence(MINUTES, scores(20, 900)), TASK)
    low, middle, high = fitted.reaches(60)
    assert MINUTES[-1] < low < middle < high < math.inf
    assert middle == pytest.approx(900, rel=0.05)
    assert fitted.reaches(30) == (600, 600, 600)
    assert fitted.reaches(1000).low == math.inf


def test_an_observed_score_moves_the_curve_through_it():
    curve = Curve(c2=5, c3=30)
    faster = observed(curve, 6, curve.level(6) + 8)
    assert (faster.level(6), faster.c1) == pytest.approx((curve.level(6) + 8, 100))
    assert faster.c4 > curve.c4 > observed(curve, 6, curve.level(0)).c4


def test_correcting_a_mistyped_low_score_restores_the_ceiling():
    curve = curve_from(60, 5000)
    assert observed(observed(curve, 6, 6), 6, 61).c1 == pytest.approx(100, abs=0.1)


def test_a_score_below_the_prediction_never_steepens_the_sessions_curve():
    rng = random.Random(1)
    for _ in range(500):
        curve = curve_from(rng.uniform(0, 79), 10 ** rng.uniform(1, 5), rng.choice([80, 100, 150]))
        steps = rng.choice([0, 1, 5.5, 24])
        level = min(curve.level(steps), 100) * rng.choice([rng.random(), 0.999])
        moved = observed(curve, steps, level)
        assert moved.level(steps) == pytest.approx(level)
        assert no_steeper(moved.advanced(steps), curve.advanced(steps))
