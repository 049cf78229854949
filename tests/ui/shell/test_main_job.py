import re

from rehabgym_gui.clinic.edits import setup_edits
from solver import check
from solver.model.switches import switches
from tests.gyms import example, made_up


def test_from_an_empty_gym_to_a_saved_and_reopened_plan(user, tmp_path):
    user.click("New gym")
    for line in ("Arm robot\tReach\t5\n", "Hand robot\tGrip\n"):
        user.click("Add robot")
        user.type(line)
    user.tab(user.setup.pages.tabBar(), 1)
    for name in ("Ana", "Ben"):
        user.click("Add patient")
        user.type(name + "\n")
    user.tab(user.setup.pages.tabBar(), 2)
    user.cell(user.setup.scores.sheet, 0, 0)
    user.type("10\t70 in 1 h\t20\t75 in 1 h\t15\t65 in 1 h\t5\t70 in 1 h")
    user.press("F5")  # with the last score still being typed
    user.wait()
    assert round(user.gym.patients[1].skills["Grip"].curve.level(60)) == 70
    assert "Best possible plan" in user.reads()

    accepted, rejected = user.table.switches
    user.click("Accept", user.review.switches.cards[0])
    assert "1 switch not reviewed yet" in user.reads()
    user.click("Reject", user.review.switches.cards[1])
    user.click("Not ")
    user.until(lambda: len(user.gym.decisions) == 2)
    user.wait()
    assert switches(user.gym.current_plan.blocks) == (accepted,)
    assert f"You rejected {user.gym.patient[rejected.patient].label}’s switch" in user.reads()

    finished = user.gym
    with user.answering(tmp_path / "monday"):
        user.press("Ctrl+S")
    user.press("Ctrl+N")
    assert not user.gym.patients
    with user.answering(tmp_path / "monday.rehabgym"):
        user.press("Ctrl+O")
    assert user.gym == finished
    assert "Every switch is reviewed" in user.reads()
    assert "monday" in user.window.windowTitle()


def test_two_clicks_from_the_first_screen_to_a_review(user):
    user.click("The paper’s gym")
    user.click("Plan session")
    user.wait()
    assert "Best possible plan" in user.reads()
    assert round(user.table.total_gain, 1) == 345.2


def test_one_undo_takes_back_a_rejection_and_its_plan(planned):
    before = planned.gym
    planned.click("Reject")
    planned.click("Not ")
    planned.until(lambda: planned.gym.decisions)
    planned.wait()
    after = planned.gym
    planned.press("Ctrl+Z")
    assert planned.gym == before
    planned.press("Ctrl+Y")
    assert planned.gym == after


def test_an_edit_outdates_the_plan_and_a_new_name_does_not(planned):
    document = planned.window.document
    document.edit("", setup_edits.change_patient(planned.gym, "p1", name="Anna"))
    assert "Best possible plan" in planned.reads()
    document.edit("", setup_edits.set_length(planned.gym, 30))
    assert "out of date" in planned.reads()
    assert "Best possible" not in planned.reads()


def test_a_result_for_outdated_input_is_dropped_and_planning_twice_is_safe(user):
    user.window.document.open(example(), "Test")
    user.press("F5")
    user.window.document.edit("", setup_edits.set_length(user.gym, 45))
    assert not user.window.planner.busy
    assert user.gym.current_plan is None
    user.press("F5", "F5")
    user.wait()
    assert user.gym.current_plan.proven
    assert not check(user.gym.problem, user.gym.plan.blocks)


def test_stop_keeps_the_best_plan_so_far(user):
    user.window.planner.time_limit = 600
    user.window.document.open(made_up(20, 15, 36), "Test")
    user.press("F5")
    user.until(lambda: user.gym.plan)
    user.click("Stop")
    user.wait()
    assert not user.gym.current_plan.proven
    assert re.search("Keeps every rule|of the best possible", user.reads())


def test_reject_does_not_wait_for_the_end_of_planning(user):
    user.window.planner.time_limit = 600
    user.window.document.open(made_up(40, 30, 120), "Test")
    user.press("F5")
    user.until(lambda: user.review.switches.cards)
    assert user.window.planner.busy
    user.click("Reject", user.review.switches.cards[0])
    user.wait()
    assert not user.gym.current_plan.proven


def test_anyone_left_without_training_is_named(user):
    gym = example()
    for skill, top in (("Arm", 66), ("Hand", 57), ("Balance", 56)):
        gym = setup_edits.set_score_now(gym, "p1", skill, top)
    user.plan(setup_edits.change_patient(gym, "p1", min_minutes=0))
    assert "No training for Ana Ruiz (already at the ceiling)" in user.reads()


def test_closing_asks_about_unsaved_work(planned):
    with planned.answering("Cancel") as said:
        assert not planned.window.close()
    assert "Save the changes" in said[0]


def test_a_printed_plan_that_has_changed_asks_to_be_printed_again(planned, tmp_path):
    with planned.answering("Continue", tmp_path / "wall.pdf"):
        planned.press("Ctrl+E")
    planned.click("Accept")
    assert "since you printed it" not in planned.reads()
    planned.window.planner.override("Later", planned.gym.changed(start="10:00"))
    planned.wait()
    assert "since you printed it" in planned.reads()
    with planned.answering("Continue", tmp_path / "again.pdf"):
        planned.press("Ctrl+E")
    assert "since you printed it" not in planned.reads()
