import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.edits import setup_edits
from solver import Block
from tests.gyms import example


@pytest.mark.parametrize(("now", "after"), [(0, 5), (24, 36), (30, 30), (66, 66), (60, 66)])
@pytest.mark.parametrize("step", [1, 5, 7.5])
def test_a_curve_passes_through_the_two_scores(now, after, step):
    scale = scores.SCALES[1]
    assert scores.to_scores(scores.from_scores(now, after, scale, step), scale, step) == pytest.approx(
        (now, after), abs=0.01
    )


def test_a_long_scale_does_not_outweigh_a_short_one():
    long, short = scores.from_scores(33, 49.5, scores.SCALES[1], 5), scores.from_scores(17, 25.5, scores.SCALES[2], 5)
    assert long.gain(12) == pytest.approx(short.gain(12)) == pytest.approx(25)


def test_a_new_step_length_keeps_gains_and_pins():
    gym = example().changed(pins=(Block("p1", "hand", 2, 4),))
    finer = setup_edits.set_step(gym, 2.5)
    assert (finer.steps, finer.pins) == (24, (Block("p1", "hand", 4, 8),))
    assert finer.problem.curve_of(finer.pins[0]).gain(8) == pytest.approx(gym.problem.curve_of(gym.pins[0]).gain(4))
    with pytest.raises(InputError, match="09:10 falls between"):
        setup_edits.set_step(gym, 15)


def test_renaming_a_skill_takes_its_curves_and_scale_along():
    gym = setup_edits.set_robot_skill(example(), "hand", "Grip")
    assert gym.patient["p1"].skills["Grip"] == example().patient["p1"].skills["Hand"]
    assert gym.scale("Grip").name == "ARAT"


def test_a_twin_of_an_avoided_robot_is_avoided_and_removal_leaves_no_reference():
    gym = setup_edits.add_robot(example(), example().robot["gait"])
    assert gym.patient["p5"].avoid == ("gait", gym.robots[-1].id)
    assert setup_edits.remove(gym, robots=["gait"]).patient["p5"].avoid == (gym.robots[-1].id,)
