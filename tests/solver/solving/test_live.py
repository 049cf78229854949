"""Planning from the middle of a session, against exhaustive enumeration."""

import itertools
import random
from dataclasses import replace

import pytest

from solver import Block, Objective, solve
from solver.model.objectives import Criterion, gains
from solver.model.plan import Fact
from solver.model.rules import shortfalls
from solver.model.time_passing import cut_short, facts_after
from solver.study.groups import group
from tests.gyms import every_plan, tiny


def midway(seed):
    """A tiny gym whose past followed some plan of another's, so it may well have broken the rules."""
    rng, problem = random.Random(seed), tiny(seed)
    free = replace(
        problem.undecided(), patients=tuple(replace(p, avoid=(), max_steps=None, min_steps=0) for p in problem.patients)
    )
    past = rng.choice(list(itertools.islice(every_plan(free), 300)) or [()])
    now, unlucky = rng.randint(1, problem.steps - 1), rng.choice(problem.patients).id
    facts = cut_short(facts_after(free, past, now), lambda block: block.patient == unlucky and seed % 2)
    objective = Objective() if problem.objective.kind == "relative" else problem.objective
    return replace(problem, now=now, facts=facts, objective=objective)


@pytest.mark.parametrize("seed", range(100, 150))
def test_every_method_finds_the_best_future(seed):
    problem = midway(seed)
    if len(problem.patients) * len(problem.robots) > 4 and problem.steps - problem.now > 2:
        problem = replace(problem, steps=problem.now + 2)
    best = max((Criterion.of(problem, {}).objective(problem, plan) for plan in every_plan(problem)), default=None)
    for method in ("auto", "time-indexed", "disjunctive"):
        result = solve(problem, method, time_limit=60)
        assert (result.status, result.objective) == (
            ("infeasible", None) if best is None else ("optimal", pytest.approx(best, abs=1e-4))
        )


def test_a_block_cut_short_is_resumed_along_the_same_curve_and_a_finished_one_is_not():
    problem, block = group(1, 1, 8, 1), Block("Patient 1", "r0", 0, 2)
    resumed = replace(problem, now=2, facts=(Fact(block, "cut"),))
    plan = solve(resumed).blocks
    assert plan == (block, Block("Patient 1", "r0", 3, 5))
    assert gains(resumed, plan)["Patient 1"] == pytest.approx(30.7018, abs=1e-4)
    assert solve(replace(problem, now=2, facts=(Fact(block),))).blocks == (block,)


def test_a_minimum_out_of_reach_is_met_as_nearly_as_can_be():
    problem = group(2, 1, 8, 0)
    patients = replace(problem.patients[0], min_steps=6), problem.patients[1]
    problem = replace(problem, patients=patients, now=4, soft_minima=True)
    plan = solve(problem).blocks
    assert plan == (Block("Patient 1", "r0", 4, 4),)
    assert [each.rule.kind for each in shortfalls(problem, plan)] == ["patient_min"]
