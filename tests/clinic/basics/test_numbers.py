"""The one reader of numbers, scores and lengths of time."""

import pytest

from rehabgym_gui.clinic.basics import numbers
from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.tables.files import typed_values


def test_numbers_are_read_with_either_mark():
    right = {"2,5": 2.5, " 2.5 ": 2.5, "1\u202f200": 1200, "1,200.5": 1200.5, "1.200,5": 1200.5, "1'200": 1200}
    right |= {"0,125": 0.125, "24.375": 24.375, "−3": -3, "\uff12\uff18": 28, "1,200,000": 1_200_000}
    assert {text: numbers.number(text) for text in right} == right


@pytest.mark.parametrize("text", ["1,200", "1.200"])
def test_a_mark_that_could_mean_two_things_is_never_guessed(text):
    with pytest.raises(InputError, match=r"could be 1200 or 1\.2\."):
        numbers.number(text)
    with pytest.raises(AmbiguityError):
        numbers.minutes(text, "")
    assert {numbers.minutes(text, "point"), numbers.minutes(text, "comma")} == {1.2, 1200}


def test_lengths_of_time_are_read_with_their_units():
    right = {"2 min": 2, "2MINS.": 2, "2'": 2, "1 h 30": 90, "1h30": 90, "1,5 h": 90, "1½ hours": 90, "1:30": 90}
    right |= {"1 hr and 15 minutes": 75, "90 s": 1.5, "2 min 30": 2.5, "2:30 min": 2.5, "0:02:30": 2.5, "45": 45}
    right |= {"1,200": 1200, "1,200 min": 1200, "20 h": 1200, "2½": 2.5}
    assert {text: numbers.minutes(text) for text in right} == right
    assert [numbers.hours(text) for text in ("20", "20 h", "90 min", "10:30")] == [20, 20, 1.5, 10.5]


@pytest.mark.parametrize("text", ["", "min", "nan", "1e999", "2 km", "1 2", "30 min 1 h", "5:00", "2-3", "9" * 400])
def test_what_is_no_length_of_time_is_refused(text):
    with pytest.raises(InputError):
        numbers.minutes(text)


def test_a_brief_time_with_a_colon_is_not_taken_for_hours():
    with pytest.raises(InputError, match="hours or minutes"):
        numbers.minutes("1:30", brief=True)


def test_a_score_keeps_its_meaning():
    arm = Scale(name="Fugl-Meyer arm", max=66)
    assert {typed_values.score(text, arm) for text in ("24", "24/66", "24 of 66", "24 out of 66", "24 points")} == {24}
    assert typed_values.score("45%", Scale()) == 45
    assert typed_values.goal("30/66 in 90 min", arm) == (30, 1.5)
    for other in ("45%", "24/57"):
        with pytest.raises(InputError, match="the scale here is Fugl-Meyer arm 0–66"):
            typed_values.score(other, arm)
