"""Breaks, visits, appointments and robots of several skills, against exhaustive enumeration."""

import itertools
import random
from dataclasses import replace

import pytest

from solver import (
    METHODS,
    Block,
    Curve,
    Objective,
    Patient,
    Problem,
    Robot,
    Skill,
    Week,
    WeeklyDose,
    check,
    solve,
    solve_week,
)
from solver.model.objectives import Criterion
from solver.model.rules import forced_stops
from solver.model.time_passing import cut_short, facts_after, resting, set_ups_at
from solver.solving.clash import _keeping
from tests.gyms import best_by_enumeration, every_plan, share_by_enumeration, tiny_morning

CURVE = Curve(c2=100, c3=400)
ARM = {"arm": Skill(CURVE)}


@pytest.mark.parametrize("seed", range(11, 47))
def test_methods_agree_with_enumeration(seed):
    problem = tiny_morning(seed)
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
            assert next(every_plan(_keeping(problem, set(result.clash))), None) is None
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6, abs=1e-9)), method
            assert (result.share.steps if result.share else 0) == share
        for block in (each for each in result.blocks if each.patient in result.appointments):
            (comes, leaves), (begin, end) = result.appointments[block.patient], problem.held(block)
            assert comes <= begin
            assert min(end, problem.steps) <= leaves


def followed(problem, plan, now):
    return replace(problem, now=now, facts=facts_after(problem, plan, now), set_ups=set_ups_at(now, plan, problem))


def after_an_event(problem, rng):
    """A rest, a block cut short, or a limit that changes under someone who may be training."""
    who = problem.patient[rng.choice(sorted(problem.running or problem.patient))]
    event = rng.choice(("rest", "rest", "cut", "limit", "limit", "staff", "nothing"))
    if event == "rest" and who.id in problem.running:
        return replace(problem, facts=resting(problem, who.id, rng.randint(1, 2)))
    if event == "cut":
        return replace(problem, facts=cut_short(problem.facts, lambda block: block.patient == who.id))
    if event == "staff" and problem.staff:
        return replace(problem, staff_away=(*problem.staff_away, (problem.now, problem.now + rng.randint(1, 2))))
    limits = [
        {"avoid": ("r0",)},
        {"skills": {name: skill for name, skill in who.skills.items() if name != "s0"}},
        {"skills": {name: replace(skill, attendants=1) for name, skill in who.skills.items()}},
        {"max_block_steps": rng.randint(1, 2), "break_steps": rng.randint(0, 1)},
        {"visit": (0, problem.now + 1)},
    ]
    changed = replace(who, **rng.choice(limits)) if event == "limit" else who
    return replace(problem, patients=tuple(changed if each is who else each for each in problem.patients))


@pytest.mark.parametrize("seed", range(30))
def test_a_run_always_has_the_best_future_and_keeps_its_past(seed):
    rng = random.Random(seed)
    problem = replace(tiny_morning(seed).undecided(), objective=Objective(), everyone_steps=0, soft_minima=True)
    plan = solve(problem).blocks
    for now in range(1, problem.steps):
        trained = [problem.stretches(block) for block in plan]
        problem = followed(problem, plan, now)
        assert not check(problem, plan)
        assert [problem.stretches(block) for block in plan] == trained
        so_far = [problem.trained_steps(fact.block) for fact in problem.facts]
        problem = after_an_event(problem, rng)
        assert [problem.trained_steps(fact.block) for fact in problem.facts] == so_far
        result = solve(problem, time_limit=60)
        plan = result.blocks
        assert result.has_plan
        assert all(problem.running[patient] in plan for patient in forced_stops(problem))
        if problem.steps - now <= 3:
            firm = replace(problem, soft_minima=False)
            best = max((Criterion.total(firm).objective(firm, each) for each in every_plan(firm)), default=None)
            for method in ("auto", "time-indexed"):
                assert solve(firm, method).objective == (None if best is None else pytest.approx(best, abs=1e-4))


def running(steps=30, **rules):
    problem = Problem(steps, (Robot("r", "arm", enter_steps=2, exit_steps=2),), (Patient("ana", ARM),), **rules)
    return replace(followed(problem, [Block("ana", "r", 2, 20)], 10), soft_minima=True)


@pytest.mark.parametrize(
    ("kind", "limit"),
    [
        ("avoid", {"avoid": ("r",)}),
        ("listed", {"skills": {}}),
        ("patient_max", {"max_steps": 5}),
        ("patient_block_max", {"max_block_steps": 8}),
        ("skill_max", {"skills": {"arm": Skill(CURVE, max_steps=8)}}),
        ("attendants", {"skills": {"arm": Skill(CURVE, attendants=1)}}),
    ],
)
def test_a_new_limit_stops_a_running_block_now_and_is_named(kind, limit):
    problem = running(staff=1, staff_away=((10, 11),))
    assert solve(problem).blocks == (Block("ana", "r", 2, 28),)
    problem = replace(problem, patients=(replace(problem.patients[0], **limit),))
    assert solve(problem).blocks == (Block("ana", "r", 2, 8),)
    assert forced_stops(problem)["ana"].kind == kind


def test_a_tired_patient_rests_in_the_robot_and_keeps_a_later_pin():
    problem, pin = running(), Block("ana", "hand", 24, 6)
    ana = Patient("ana", ARM | {"hand": Skill(CURVE)})
    problem = replace(problem, robots=(*problem.robots, Robot("hand", "hand")), patients=(ana,), pins=(pin,))
    problem = replace(problem, facts=resting(problem, "ana", 6))
    first, second = solve(problem).blocks
    assert (problem.stretches(first), second) == (((2, 10), (16, 22)), pin)


@pytest.mark.parametrize(
    ("kind", "ana", "robot", "rules"),
    [
        ("visit", {"visit": (5, 9)}, {}, {}),
        ("appointment", {"visit_steps": 4}, {}, {}),
        ("robot_min_block", {}, {"min_block_steps": 31}, {}),
        ("staff_away", {}, {"attendants": 1}, {"staff": 1, "staff_away": ((4, 26),)}),
        ("attendants", {"skills": {"arm": Skill(CURVE, attendants=2)}}, {}, {"staff": 1}),
    ],
)
def test_a_clash_names_the_new_rule(kind, ana, robot, rules):
    patient = replace(Patient("ana", ARM, min_steps=5), **ana)
    result = solve(Problem(30, (Robot("r", "arm", **robot),), (patient,), **rules))
    assert {rule.kind for rule in result.clash} - {"staff"} == {"patient_min", kind}


@pytest.mark.parametrize("method", ["best-robot", "switch-halfway"])
def test_a_baseline_serves_patients_who_come_one_after_another(method):
    patients = tuple(Patient(f"p{n}", ARM, visit=(10 * n, 10 * n + 10)) for n in range(3))
    assert len(solve(Problem(30, (Robot("r", "arm"),), patients), method).blocks) == 3


def test_a_week_counts_trained_steps_for_the_skill_that_each_block_names():
    robot = Robot("r", skills=("arm", "hand"), max_block_steps=4, break_steps=2)
    day = Problem(10, (robot,), (Patient("ana", {"arm": Skill(CURVE), "hand": Skill(Curve(c2=900, c3=100))}),))
    result = solve_week(Week({"Mon": day, "Tue": day}, (WeeklyDose("ana", "hand", 17),)), time_limit=60)
    assert [(each.skill, each.steps) for each in result.shortfalls] == [("hand", 1)]
    assert [*itertools.chain(*result.sessions.values())] == [Block("ana", "r", 0, 10, "hand")] * 2
