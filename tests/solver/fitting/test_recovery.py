"""Recovery with time is predicted, and is kept out of the curves that plans use."""

import numpy as np
import pytest

from rehabgym_gui.clinic.tables.meaning.assessments import scale_prior
from solver.fitting import Evidence, fit, learn_prior, share_left

PRIOR = scale_prior(66)
MINUTES, DAYS = 300 * np.arange(4.0), 14 * np.arange(4.0)
RISING = [30, 58, 73, 81]


def test_time_adds_to_the_prediction_and_not_to_the_curve():
    plain, early, late = (fit(Evidence([0], [30], days=days), PRIOR) for days in (None, [10], [900]))
    assert early.curve.gain(12) == pytest.approx(plain.curve.gain(12))
    then = np.array([450.0])
    assert early.predicted(then, 0) == pytest.approx(plain.predicted(then))
    assert early.predicted(then, 21) > plain.predicted(then) + 20
    assert np.array_equal(late.band(then, 21), plain.band(then))
    low, high = early.band(then, 21)
    assert low < plain.predicted(then) + 10 and high > 80


def test_a_rise_soon_after_a_stroke_is_not_credited_to_training():
    early, late = (fit(Evidence(MINUTES, RISING, days=first + DAYS), PRIOR) for first in (7, 700))
    typical = fit(Evidence([900], RISING[-1:]), PRIOR)
    assert early.curve.gain(12) < 1.5 * typical.curve.gain(12) < late.curve.gain(12) / 4


@pytest.mark.parametrize("strength", [0.6, 1.4, 2.0])
def test_a_strength_between_those_that_are_weighed_is_not_taken_for_a_pace(strength):
    scores = np.round(100 - 70 * share_left(7, 7 + DAYS, strength) / (1 + MINUTES / PRIOR.pace))
    early, typical = fit(Evidence(MINUTES, scores, days=7 + DAYS), PRIOR), fit(Evidence([900], scores[-1:]), PRIOR)
    assert 0.8 < early.curve.gain(12) / typical.curve.gain(12) < 1.6


def test_a_patient_who_has_not_recovered_is_not_expected_to():
    flat, rising = (fit(Evidence(MINUTES, each, days=7 + DAYS), PRIOR) for each in ([10, 12, 11, 14], RISING))
    assert rising.share_left(28) < 0.8 and flat.share_left(28) > 0.95


def test_recovering_patients_do_not_speed_up_the_clinics_pace():
    def pace(days):
        return learn_prior([Evidence(MINUTES, np.add(RISING, n), days=days) for n in range(4)], PRIOR).pace

    assert pace(7 + DAYS) > PRIOR.pace / 2 > 2 * pace(None)
