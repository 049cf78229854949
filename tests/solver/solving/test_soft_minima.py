from dataclasses import replace

from solver import Curve, Patient, Problem, Robot, Skill, solve
from solver.methods.search import Budget
from solver.solving.replanning import replan

FAST, SLOW = Curve(c2=50, c3=100), Curve(c2=50, c3=900)


def gym(wished, **rules):
    patients = Patient("a", {"Gait": Skill(FAST)}), Patient("b", {"Gait": Skill(SLOW, wished_steps=wished)})
    return Problem(8, (Robot("r", "Gait"),), patients, **rules)


def steps(result):
    return {block.patient: block.steps for block in result.blocks}


def test_a_wish_is_kept_against_gain_in_plans_and_re_plans():
    assert steps(solve(gym(0))) == {"a": 8}
    result = solve(gym(3))
    assert (steps(result), result.status) == ({"a": 5, "b": 3}, "optimal")
    assert steps(replan(gym(3), solve(gym(0)).blocks, 100, Budget.of(5))) == {"a": 5, "b": 3}


def test_a_wish_gives_way_to_the_share_and_to_rules_and_then_proves_nothing():
    result = solve(gym(8, everyone_steps=2))
    assert (steps(result), result.status, result.bound) == ({"a": 2, "b": 6}, "feasible", None)
    broken = replace(gym(6), robots=(Robot("r", "Gait", unavailable=((4, 8),)),))
    assert steps(solve(broken)) == {"b": 4}
