"""Times to get in, staff, longest blocks, tiring and everyone's share, against exhaustive enumeration."""

import itertools
import math
import random
from dataclasses import replace

import pytest

from solver import METHODS, Block, Curve, Objective, Patient, Problem, Robot, Share, Skill, Tiring, check, solve
from solver.methods.search import Budget
from solver.model.objectives import Criterion
from solver.model.plan import SetUp
from solver.model.rules import understaffed_steps
from solver.model.switches import Decision, Switch, handovers
from solver.model.time_passing import facts_after, set_ups_at
from solver.solving.staying import longest_stay
from tests.gyms import best_by_enumeration, every_plan, share_by_enumeration, tiny_clinic

CURVE = Curve(c2=100, c3=400)


def gym(steps, robots, patients, **rules):
    skills = {robot.skill: Skill(CURVE) for robot in robots}
    return Problem(steps, tuple(robots), tuple(Patient(name, skills) for name in patients), **rules)


def broken(problem, *blocks, **options):
    return {violation.rule.kind for violation in check(problem, blocks, **options)}


@pytest.mark.parametrize("seed", range(45))
def test_methods_agree_with_enumeration(seed):
    problem = tiny_clinic(seed)
    best = best_by_enumeration(problem)
    share, _ = share_by_enumeration(problem, list(every_plan(problem)))
    for method in METHODS:
        result = solve(problem, method, time_limit=60)
        assert not (result.has_plan and check(problem, result.blocks, share=result.share))
        if method in ("best-robot", "switch-halfway"):
            assert result.status == "unknown" or result.objective <= best + 1e-9
        elif method == "disjunctive" and "auto" in result.message:
            assert problem.staff is not None
        elif best is None:
            assert result.status == "infeasible", method
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6, abs=1e-9)), method
            assert (result.share.steps if result.share else 0) == share


def test_getting_in_and_out_round_up_after_a_patients_extra_is_added():
    problem = gym(6, [Robot("gait", "gait", enter_steps=0.4, exit_steps=0.8)], ["ana"], exit_inside=True)
    problem = replace(problem, patients=(replace(problem.patients[0], extra_steps=0.6),))
    assert solve(problem).blocks == (Block("ana", "gait", 1, 3),)
    assert broken(problem, Block("ana", "gait", 0, 3)) == {"enter"}
    assert broken(problem, Block("ana", "gait", 1, 4)) == {"exit_inside"}


def test_one_therapist_gets_one_patient_in_at_a_time():
    robots = [Robot(name, name, enter_steps=1) for name in ("arm", "hand")]
    problem = gym(4, robots, ["ana", "ben"], staff=1)
    assert broken(problem, Block("ana", "arm", 1, 3), Block("ben", "hand", 1, 3)) == {"staff"}
    assert sorted(block.start for block in solve(problem).blocks) == [1, 2]


def test_a_block_that_needs_more_people_than_there_are_is_never_valid():
    problem = gym(3, [Robot("gait", "gait", exit_steps=1, helpers=2)], ["ana"], staff=1)
    assert broken(problem, Block("ana", "gait", 0, 3)) == {"staff"}


def test_the_share_is_the_largest_that_everyone_can_have():
    problem = gym(10, [Robot("arm", "arm")], ["ana", "ben", "cem"], everyone_steps=6)
    problem = replace(problem, patients=(*problem.patients[:2], replace(problem.patients[2], max_steps=2)))
    result = solve(problem)
    assert (result.status, result.share) == ("optimal", Share(4, {"ana": 4, "ben": 4, "cem": 2}))
    assert broken(problem, Block("ana", "arm", 0, 10), share=result.share) == {"share"}


@pytest.mark.parametrize("steps", [1, 6, 7, 30])
def test_tiring_counts_minutes_as_the_model_says(steps):
    h, minutes = 20 / (math.sqrt(2) - 1), 5 * steps
    bent = Tiring(20 / 5, 30 / 5).bend(CURVE)
    assert bent.gain(steps) == pytest.approx(CURVE.gain(minutes * (h + 30) / (h + minutes) / 5), rel=1e-12)
    assert bent.level(0) == pytest.approx(CURVE.level(0))


def test_a_stay_lasts_as_long_as_every_rule_allows():
    robots = [Robot("arm", "arm", max_block_steps=6), Robot("hand", "hand")]
    problem = gym(8, robots, ["ana", "ben"], everyone_steps=3)
    stay = Decision("stay", Switch(2, 2, "ana", "arm", "hand"))
    assert longest_stay(problem, stay, Budget.of(60)).decision.until == 6
    needs_the_arm = replace(problem.patients[1], avoid=("hand",))
    assert (
        longest_stay(
            replace(problem, patients=(problem.patients[0], needs_the_arm)), stay, Budget.of(60)
        ).decision.until
        == 5
    )
    assert longest_stay(problem, replace(stay, switch=Switch(6, 6, "ana", "arm", "hand")), Budget.of(60)) is None


def test_a_handover_is_a_last_block_that_someone_follows():
    plan = Block("ana", "arm", 0, 2), Block("ben", "hand", 0, 2), Block("ben", "arm", 3, 2)
    assert handovers(plan) == (Switch(2, 3, "ana", "arm", "arm", "ben"),)


def midway(seed):
    """A tiny clinic in which a set-up is often under way, and may take longer or be ruled out."""
    rng, problem = random.Random(seed), tiny_clinic(seed)
    patients = tuple(replace(p, avoid=(), max_steps=None, min_steps=0) for p in problem.patients)
    free = replace(problem.undecided(), patients=patients, staff=None)
    past = rng.choice(list(itertools.islice(every_plan(free), 200)) or [()])
    now = rng.choice([block.start for block in past if block.start] or [2])
    delay = rng.choice((0, 0, 1))
    set_ups = tuple(replace(each, until=each.until + delay) for each in set_ups_at(now, past, free))
    rules = {"steps": min(problem.steps, now + 3), "objective": Objective(), "everyone_steps": 0}
    return replace(problem, now=now, facts=facts_after(free, past, now), set_ups=set_ups, **rules)


@pytest.mark.parametrize("seed", range(40))
def test_the_best_future_is_found_while_a_set_up_is_under_way(seed):
    problem = midway(seed)
    best = max((Criterion.total(problem).objective(problem, plan) for plan in every_plan(problem)), default=None)
    for method in ("auto", "time-indexed"):
        result = solve(problem, method, time_limit=60)
        expected = ("infeasible", None) if best is None else ("optimal", pytest.approx(best, abs=1e-4))
        assert (result.status, result.objective) == expected
    assert solve(replace(problem.undecided(), soft_minima=True, everyone_steps=2)).has_plan


def test_a_set_up_that_is_ruled_out_still_takes_its_exit():
    problem = gym(6, [Robot("arm", "arm", enter_steps=1, exit_steps=2)], ["ana", "ben"], staff=1, now=1)
    problem = replace(problem, set_ups=(SetUp("ana", "arm", 1),))
    assert solve(problem).blocks[0].patient == "ana"
    problem = replace(problem, patients=(replace(problem.patients[0], avoid=("arm",)), problem.patients[1]))
    assert solve(problem).blocks == (Block("ben", "arm", 4, 2),)


def test_when_a_helper_leaves_there_is_still_a_plan_and_it_is_not_called_the_best():
    robots = [Robot(name, name, exit_steps=1, attendants=1) for name in ("arm", "hand")]
    plan = Block("ana", "arm", 0, 6), Block("ben", "hand", 0, 6)
    problem = gym(6, robots, ["ana", "ben"], staff=1)
    problem = replace(problem, now=2, facts=facts_after(problem, plan, 2), soft_minima=True)
    result = solve(problem)
    assert (result.status, understaffed_steps(problem, result.blocks)) == ("feasible", [2])
