import math

import pytest

from solver import Curve


@pytest.mark.parametrize(("steps", "gain"), [(1, 6.4103), (2, 11.9048), (7, 30.7018), (12, 41.6667)])
def test_gains_of_the_papers_equal_curve(steps, gain):
    assert Curve(c2=1, c3=10).gain(steps) == pytest.approx(gain, abs=5e-5)


@pytest.mark.parametrize(
    "bad", [{"c1": 0}, {"c3": -1}, {"c4": 0}, {"u": -1}, {"c2": -2}, {"c2": math.nan}, {"c3": math.inf}]
)
def test_an_invalid_curve_names_its_parameter(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Curve(**{"c2": 1, "c3": 10, **bad})


def test_the_same_minutes_gain_the_same_at_another_step_length():
    curve = Curve(c2=-0.7, c3=10, c4=0.1, u=7)
    assert curve.rescaled(3).gain(4) == pytest.approx(curve.gain(12))
    assert curve.rescaled(3).level(0) == pytest.approx(curve.level(0))
