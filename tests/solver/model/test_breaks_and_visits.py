"""Rules 12 and 13 and the widened rules, as the checker judges them."""

from dataclasses import replace

import pytest

from solver import Block, Curve, Patient, Problem, Robot, Skill, Tiring, Week, check
from solver.model.objectives import gains
from solver.model.rules import forced_stops
from solver.model.time_passing import facts_after, resting
from solver.model.visits import appointments_of, appointments_open
from solver.model.yardstick import typical_gain

CURVE = Curve(c2=100, c3=400)
BREAKS = {"max_block_steps": 20, "break_steps": 5}


def gym(ana=None, robot=None, arm=None, **rules):
    patient = Patient("ana", {"arm": Skill(CURVE, **(arm or {})), "hand": Skill(CURVE)}, **(ana or {}))
    return Problem(90, (Robot("r", "arm", **(robot or {})),), (patient,), **{"min_block_steps": 10} | rules)


def broken(problem, *blocks):
    return {violation.rule.kind for violation in check(problem, blocks)}


def block(steps, start=0, skill=""):
    return Block("ana", "r", start, steps, skill)


def at(now, problem, *plan):
    return replace(problem, now=now, facts=facts_after(problem, plan, now))


def test_a_block_trains_full_stretches_and_never_ends_in_a_break_or_a_short_stretch():
    problem = gym(robot=BREAKS)
    allowed = [steps for steps in range(1, 76) if not broken(problem, block(steps))]
    assert allowed == [*range(10, 21), *range(35, 46), *range(60, 71)]
    assert (broken(problem, block(25)), broken(problem, block(26))) == ({"ends_in_break"}, {"last_stretch"})
    assert problem.stretches(block(62, start=3)) == ((3, 23), (28, 48), (53, 65))
    assert problem.trained_steps(block(62, start=3)) == 52


def test_the_stretch_is_the_least_limit_and_the_break_the_longest():
    problem = gym({"max_block_steps": 15, "break_steps": 2}, BREAKS)
    assert problem.stretches(block(35)) == ((0, 15), (20, 35))


def test_a_break_never_lifts_the_limit_of_an_owner_who_has_none():
    problem = gym({"max_block_steps": 32}, BREAKS)
    assert (broken(problem, block(37)), broken(problem, block(38))) == (set(), {"patient_block_max"})
    assert broken(gym(BREAKS, {"max_block_steps": 32}), block(38)) == {"robot_block_max"}
    assert broken(gym({"max_block_steps": 20}, {"break_steps": 5}), block(45)) == {"patient_block_max"}


def test_doses_and_gains_count_trained_steps_and_a_break_does_not_undo_tiring():
    tired = {"tiring": Tiring(20, 30), "max_steps": 40}
    problem = gym(tired, BREAKS, {"min_steps": 40})
    assert (broken(problem, block(45)), broken(problem, block(44))) == (set(), {"skill_min"})
    assert gains(problem, [block(45)]) == gains(gym(tired), [block(40)])


@pytest.mark.parametrize(
    ("kind", "problem", "plan"),
    [
        ("robot_min_block", gym(robot={"min_block_steps": 20}), [block(19)]),
        ("robot_skill", gym(robot={"skills": ("arm", "hand")}), [block(10)]),
        ("robot_skill", gym(), [block(10, skill="hand")]),
        ("one_block", gym(robot={"skills": ("arm", "hand")}), [block(10, 0, "hand"), block(10, 20, "hand")]),
        ("avoid", gym({"avoid": ("r",)}, {"skills": ("arm", "hand")}), [block(10, skill="hand")]),
        ("visit", gym({"visit": (9.5, 40)}, {"enter_steps": 2}), [block(10, 11)]),
        ("visit", gym({"visit": (0, 40.9)}, {"exit_steps": 2}), [block(10, 29)]),
        ("appointment", gym({"visit_steps": 30}, appointments_every=15), [block(21, 10)]),
    ],
)
def test_each_rule_is_checked(kind, problem, plan):
    assert broken(problem, *plan) == {kind}


def test_a_skills_attendants_must_be_there():
    problem = gym(arm={"attendants": 1}, staff=2, staff_away=((10, 30), (20, 40)))
    assert (broken(problem, block(20)), broken(problem, block(21))) == (set(), {"attendants", "staff_away"})


def test_an_appointment_begins_on_the_grid_inside_the_visit_and_holds_the_plan():
    problem = gym({"visit": (10, 80), "visit_steps": 30}, appointments_every=7.5)
    assert appointments_open(problem, "ana") == [(15, 45), (22.5, 52.5), (30, 60), (37.5, 67.5), (45, 75)]
    assert appointments_of(problem, [block(10, 23)]) == {"ana": (22.5, 52.5)}
    with pytest.raises(ValueError, match="must be fixed"):
        Week({"Mon": problem})


def test_the_typical_gain_is_that_of_a_visit_and_not_of_the_morning():
    assert typical_gain(gym()) == CURVE.gain(90)
    assert typical_gain(gym({"visit": (30, 60)})) == typical_gain(gym({"visit_steps": 30})) == CURVE.gain(30)


def test_a_short_rest_delays_the_break_and_a_long_one_is_the_break():
    problem = at(12, gym(robot=BREAKS), block(45))
    short, long = (replace(problem, facts=resting(problem, "ana", steps)) for steps in (3, 6))
    assert short.stretches(block(45)) == ((0, 12), (15, 23), (28, 45))
    assert long.stretches(block(38)) == ((0, 12), (18, 38))
    assert (broken(long, block(12)), broken(long, block(18))) == (set(), {"ends_in_break"})
    later = at(14, long, block(38))
    assert later.stretches(block(38)) == long.stretches(block(38))
    assert replace(later, facts=resting(later, "ana", 0)).stretches(block(22)) == ((0, 12), (14, 22))


def test_a_rest_lifts_no_limit_and_goes_on_outside_the_robot():
    problem = at(12, gym({"max_block_steps": 20}, {"skills": ("arm", "hand")}), block(20, skill="arm"))
    problem = replace(problem, facts=resting(problem, "ana", 6))
    assert broken(problem, block(26, skill="arm")) == set()
    assert broken(problem, block(27, skill="arm")) == {"patient_block_max"}
    assert broken(problem, block(12, skill="arm"), block(10, 17, "hand")) == {"resting"}


@pytest.mark.parametrize(
    "edited",
    [gym(), gym(robot={"max_block_steps": 7, "break_steps": 1}), replace(gym(), patients=(Patient("ana", {}),))],
)
@pytest.mark.parametrize(("now", "trained"), [(22, 20), (30, 25), (50, 40)])
def test_what_was_trained_stays_whatever_is_edited_afterwards(edited, now, trained):
    (fact,) = facts_after(gym(robot=BREAKS), [block(45)], now)
    problem = replace(edited, now=now, facts=(fact,))
    assert (problem.trained_steps(fact.block), broken(problem, fact.block)) == (trained, set())


def test_a_running_block_that_nothing_forbids_has_no_forced_stop():
    assert forced_stops(at(20, gym(robot=BREAKS), block(45))) == {}
