from dataclasses import replace

import pytest

from solver import Block, Objective, check, solve
from solver.methods.placing.fill import fill_gaps
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.switches import decide, switches
from solver.solving.replanning import replan
from solver.study.groups import group
from tests.gyms import made_up


@pytest.mark.parametrize(
    ("size", "best", "one_robot", "halfway"),
    [
        ((5, 5, 7, 0), 215.201465, 153.508772, 187.5),
        ((5, 5, 12, 1), 270.833333, 208.333333, 261.437908),
        ((6, 5, 12, 0), 357.142857, 208.333333, 277.777778),
        ((5, 7, 12, 0), 361.721612, 208.333333, 277.777778),
    ],
)
def test_the_papers_equal_curves(size, best, one_robot, halfway):
    results = [solve(group(*size), method) for method in ("auto", "best-robot", "switch-halfway")]
    assert [result.objective for result in results] == pytest.approx([best, one_robot, halfway])
    assert [result.status for result in results] == ["optimal", "feasible", "feasible"]


def test_switch_halfway_pays_the_exit_and_puts_the_longer_part_first():
    assert [(b.start, b.steps) for b in solve(group(1, 2, 12, 1), "switch-halfway").blocks] == [(0, 6), (7, 5)]


def test_a_baseline_that_cannot_keep_the_rules_is_unknown():
    problem = group(3, 2, 6, 0)
    problem = replace(problem, patients=tuple(replace(p, min_steps=1) for p in problem.patients))
    assert (solve(problem, "best-robot").status, solve(problem).status) == ("unknown", "optimal")


@pytest.mark.parametrize("method", ["time-indexed", "disjunctive"])
def test_the_papers_models_refuse_a_gym_too_large_to_build(method):
    result = solve(made_up(40, 30, 480).problem, method)
    assert (result.status, "auto" in result.message) == ("unknown", True)


@pytest.mark.parametrize("method", ["auto", "time-indexed", "disjunctive"])
def test_the_result_is_never_worse_than_the_starting_plan(method):
    problem = group(5, 5, 12, 1, seed=4)
    best = solve(problem)
    assert solve(problem, method, start=best.blocks, should_stop=lambda: True).objective == pytest.approx(
        best.objective
    )


def test_gaps_are_filled_unless_the_even_objective_would_fall():
    def filled(problem):
        search = Search(problem, Criterion.of(problem, {}), Budget.of(10))
        return search.space.plan(fill_gaps(search, search.space.placements([Block("Patient 1", "r0", 2, 1)])))

    assert filled(group(2, 1, 6, 0)) == (Block("Patient 1", "r0", 0, 6),)
    assert filled(replace(group(2, 1, 6, 0), objective=Objective("even", 1))) == (Block("Patient 1", "r0", 2, 1),)


def test_a_proof_comes_with_the_same_plan_every_time():
    results = [solve(made_up(7, 6, 14, seed=2).problem, time_limit=120) for _ in range(3)]
    assert {(result.status, result.blocks) for result in results} == {("optimal", results[0].blocks)}


def test_a_large_gym_streams_better_valid_plans_under_true_bounds():
    problem, seen = made_up(20, 15, 36, rules=True).problem, []
    solve(
        problem,
        time_limit=120,
        on_progress=seen.append,
        should_stop=lambda: bool(seen and seen[-1].bound) and len(seen) > 4,
    )
    assert [result.objective for result in seen] == sorted(result.objective for result in seen)
    assert not any(check(problem, result.blocks) for result in seen)
    assert seen[0].objective < seen[-1].objective <= min(result.bound for result in seen if result.bound)


def test_a_calm_replan_of_a_large_gym_moves_only_what_is_worth_it():
    problem = made_up(14, 10, 18, exits=(0,)).problem
    before = solve(problem, "switch-halfway").blocks
    changed = replace(problem, decisions=(decide("avoid", switches(before)[0], before),))
    after = replan(changed, before, 50, Budget.of(2)).blocks
    assert not check(changed, after)
    assert len(set(before) - set(after)) == 1
