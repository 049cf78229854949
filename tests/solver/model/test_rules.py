from dataclasses import replace

import pytest

from solver import Block, Curve, Patient, Problem, Robot, Skill, check
from solver.model.switches import Decision, Switch

CURVE = Curve(c2=1, c3=10)
SKILLS = {"arm": Skill(CURVE), "hand": Skill(CURVE), "gait": Skill(CURVE)}
ROBOTS = (Robot("arm", "arm", exit_steps=1), Robot("twin", "arm"), Robot("hand", "hand"), Robot("gait", "gait"))
PLAN = (Block("ana", "arm", 0, 2), Block("ana", "hand", 3, 3), Block("ben", "arm", 3, 3))
SWITCH = Switch(2, 3, "ana", "arm", "hand")


def gym(ana=None, **changes):
    patients = (replace(Patient("ana", SKILLS), **(ana or {})), Patient("ben", SKILLS))
    return replace(Problem(6, ROBOTS, patients), **changes)


def broken(problem, plan=PLAN):
    return {violation.rule.kind for violation in check(problem, plan)}


def test_only_an_exit_may_run_past_the_end():
    assert broken(gym()) == set()
    assert broken(gym(steps=5)) == {"horizon"}


@pytest.mark.parametrize(
    ("kind", "plan"),
    [
        ("robot_busy", (PLAN[0], Block("ben", "arm", 2, 1))),
        ("patient_busy", (PLAN[0], Block("ana", "hand", 2, 1))),
        ("one_block", (PLAN[0], Block("ana", "twin", 4, 1))),
        ("unknown", (Block("zoe", "arm", 0, 1),)),
    ],
)
def test_blocks_that_cannot_go_together(kind, plan):
    assert broken(gym(), plan) == {kind}


@pytest.mark.parametrize(
    ("kind", "problem"),
    [
        ("listed", gym({"skills": {"arm": Skill(CURVE)}})),
        ("avoid", gym({"avoid": ("hand",)})),
        ("patient_away", gym({"unavailable": ((2, 3),)})),
        ("robot_away", gym(robots=(replace(ROBOTS[0], unavailable=((2, 3),)), *ROBOTS[1:]))),
        ("skill_min", gym({"skills": SKILLS | {"gait": Skill(CURVE, min_steps=1)}})),
        ("skill_max", gym({"skills": SKILLS | {"hand": Skill(CURVE, max_steps=2)}})),
        ("patient_min", gym({"min_steps": 6})),
        ("patient_max", gym({"max_steps": 4})),
        ("max_blocks", gym({"max_blocks": 1})),
        ("min_block", gym(min_block_steps=3)),
        ("starts", gym(max_starts_at_once=1)),
        ("pin", gym(pins=(Block("ana", "arm", 0, 1),))),
        ("removed", gym(removed=(("ben", "arm"),))),
        ("decision", gym(decisions=(Decision("accept", replace(SWITCH, start=4)),))),
    ],
)
def test_each_rule_is_checked(kind, problem):
    assert broken(problem) == {kind}


def test_a_rejected_switch_cannot_come_back_a_step_later():
    problem = gym(decisions=(Decision("stay", SWITCH),))
    stays = Block("ana", "arm", 0, 3)
    assert broken(problem, (stays, Block("ana", "hand", 4, 2))) == {"decision"}
    assert broken(problem, (stays, Block("ana", "gait", 4, 1), Block("ana", "hand", 5, 1))) == set()
