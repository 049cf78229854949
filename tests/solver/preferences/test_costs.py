"""The costs of preferences, against exhaustive enumeration."""

import itertools
from dataclasses import replace

import pytest

from solver import Block, Costs, Curve, Patient, Problem, Robot, Skill, Week, WeeklyDose, check, solve, solve_week
from solver.methods.search import Budget
from solver.model.costs import plan_costs
from solver.model.objectives import Criterion, gains
from solver.model.switches import switches
from solver.preferences.preference import Preference
from solver.preferences.weighing import weighed
from solver.solving.replanning import replan
from tests.gyms import (
    best_by_enumeration,
    every_plan,
    share_by_enumeration,
    tiny,
    tiny_clinic,
    tiny_morning,
    with_costs,
)
from tests.solver.solving.test_live import midway
from tests.solver.weeks.test_weeks import lengths, less_patience, standing, tiny_week  # noqa: F401

SKILLS = {"arm": Skill(Curve(c2=1, c3=10)), "hand": Skill(Curve(c2=1, c3=12))}
ROBOTS = Robot("arm", "arm"), Robot("hand", "hand")


def alone(costs=None, **rules):
    return Problem(6, ROBOTS, (Patient("ana", SKILLS, costs=costs or Costs()),), **rules)


def test_each_term_costs_what_it_says():
    costs = Costs(
        on_robot={"arm": 1}, without_robot={"hand": 20}, least_steps=2, step_under=300, most_steps=3, step_over=4000
    )
    problem, arm, hand = alone(costs, switch_cost=0.5), Block("ana", "arm", 0, 5), Block("ana", "hand", 5, 1)
    plans = (), (arm,), (hand,), (arm, hand)
    assert [plan_costs(problem, plan)["ana"] for plan in plans] == [20, 8021, 300, 8301.5]


@pytest.mark.parametrize(("draw", "seed"), [*itertools.product((tiny, tiny_clinic, tiny_morning), range(12))])
def test_methods_agree_with_enumeration(draw, seed):
    problem = with_costs(draw(seed), seed)
    best = best_by_enumeration(problem)
    for method in ("auto", "time-indexed", *["disjunctive"] * (problem.staff is None)):
        result = solve(problem, method, time_limit=60)
        if best is None:
            assert result.status == "infeasible", method
            continue
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6, abs=1e-6)), method
        assert result.gains == gains(draw(seed), result.blocks)
        assert result.share == solve(draw(seed)).share and not check(problem, result.blocks, share=result.share)


@pytest.mark.parametrize("seed", range(100, 115))
def test_a_running_session_has_the_best_future_under_its_costs(seed):
    problem = with_costs(midway(seed), seed)
    problem = replace(problem, steps=min(problem.steps, problem.now + 2))
    best = max((Criterion.of(problem, {}).objective(problem, plan) for plan in every_plan(problem)), default=None)
    for result in (solve(problem), solve(problem, "time-indexed"), replan(problem, (), 0, Budget.of(60))):
        assert result.objective == (None if best is None else pytest.approx(best, abs=1e-4))


@pytest.mark.parametrize("seed", [0, 3, 4, 5])
def test_the_best_week_under_its_costs_meets_the_doses_as_well_as_any(seed):
    plain = tiny_week(seed)
    week = replace(plain, sessions={day: with_costs(session, seed) for day, session in plain.sessions.items()})

    def costs_by_lengths(session):
        plans = share_by_enumeration(session, list(every_plan(session)))[1]
        return {lengths(plan): sum(plan_costs(session, plan).values()) for plan in plans}

    def rank(days):
        missed, loss = standing(week, [day for day, _ in days])
        return missed, loss + sum(cost for _, cost in days)

    options = [costs_by_lengths(session).items() for session in week.sessions.values()]
    missed, loss = min(map(rank, itertools.product(*options)))
    result = solve_week(week, time_limit=600)
    assert standing(week, map(lengths, result.sessions.values())) == (missed, pytest.approx(-result.total_gain))
    assert result.objective == pytest.approx(-loss) or (any(missed) and result.objective < -loss)  # then unproven
    assert result.bound is None or result.bound >= -loss - 1e-6


def test_a_first_block_is_no_switch():
    assert switches(solve(alone()).blocks)
    result = solve(alone(switch_cost=1000))
    assert (result.blocks, result.objective) == ((Block("ana", "arm", 0, 6),), pytest.approx(result.total_gain))


def test_no_preference_takes_away_a_share_or_a_dose():
    wishes = [Preference("keep_off", "ana", robot.id) for robot in ROBOTS] + [Preference("at_most", "ana", minutes=5)]
    assert not solve(weighed(alone(), wishes, 5)).blocks
    assert sum(block.steps for block in solve(weighed(alone(everyone_steps=5), wishes, 5)).blocks) == 5
    week = Week(dict.fromkeys(("Mon", "Tue"), weighed(alone(), wishes, 5)), (WeeklyDose("ana", "hand", 9),))
    assert not solve_week(week).shortfalls
