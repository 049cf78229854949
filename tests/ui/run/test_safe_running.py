"""Limits that are set during a run, rests in the robot, and a clock that jumps. The patients are made up."""

import pytest

from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import chart_edits, setup_edits
from solver import Block
from tests.ui.run.test_floor import at, report, start

CURVE = SkillEntry(c2=300, c3=500, c4=0.2)
FIRST, SECOND = Block("ana", "gait", 7, 15), Block("ana", "arm", 29, 21)
GYM = (
    Gym.new()
    .changed(
        robots=(
            RobotEntry(id="gait", name="Gait trainer", skill="Gait", enter_minutes=7, exit_minutes=3),
            RobotEntry(id="arm", name="Arm robot", skill="Arm", enter_minutes=4, exit_minutes=2, max_block_minutes=25),
        ),
        patients=(PatientEntry(id="ana", name="Ana", skills={"Gait": CURVE, "Arm": CURVE}),),
    )
    .with_plan((FIRST, SECOND))
)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda gym: setup_edits.change_patient(gym, "ana", avoid=("gait",)), "Ana must avoid Gait trainer"),
        (lambda gym: setup_edits.prescribe(gym, "ana", "Gait", trains=False), "Gait is not prescribed for Ana"),
        (lambda gym: setup_edits.change_patient(gym, "ana", max_minutes=2), "Ana may train for at most 2 minutes"),
    ],
)
def test_whatever_makes_a_block_unsafe_stops_it_now_and_says_why(user, change, reason):
    run = start(user, chart_edits.toggle_pin(GYM, FIRST))
    at(user, 12.2)
    user.window.document.edit("Edit", change(user.gym))
    at(user, 12.3)
    at(user, 12.4)
    assert user.reads(run.next_up.first).startswith(f"Now\nStop Ana on Gait trainer: {reason}")
    assert run.next_up.first._what.property("urgent") and user.table.blocks[0].end == 13


def test_a_limit_that_runs_out_as_planned_is_not_called_urgent(user):
    run = start(user, setup_edits.change_patient(GYM, "ana", max_block_minutes=15).with_plan((FIRST,)))
    at(user, 21.5)
    assert user.reads(run.next_up.first).startswith("In 30 s, at 09:22\nStop Ana on Gait trainer (time limit)")


def test_a_tired_patient_rests_in_the_robot_and_a_later_pin_stays(user):
    run = start(user, chart_edits.toggle_pin(GYM, SECOND))
    at(user, 11)
    report(user, run.tiles["ana"], "Is tired: rests in the robot until 09:16")
    at(user, 13)
    first, second = user.table.blocks
    assert (first.start, user.gym.problem.pauses(first), second, user.gym.pins) == (7, ((11, 16),), SECOND, (SECOND,))
    assert "Break in Gait trainer" in user.reads(run.tiles["ana"])
    assert user.gym.trained_steps([first]) == first.steps - 5


def test_a_later_pin_outlasts_a_rest_outside_the_robot(user):
    run = start(user, chart_edits.toggle_pin(GYM, SECOND))
    at(user, 11)
    report(user, run.tiles["ana"], "Is tired: gets out, and rests until 09:16")
    assert user.gym.pins == (SECOND,) and SECOND in user.table.blocks


def test_a_run_follows_a_clock_that_jumped_ahead_and_was_put_right(user):
    run = start(user, GYM)
    at(user, 10)
    before = user.gym.progress.facts
    at(user, 70)
    at(user, 10)
    assert (user.gym.progress.now, user.gym.progress.facts, user.table.blocks) == (10, before, (FIRST, SECOND))
    assert "Take Ana off Gait trainer" in user.reads(run.next_up)
