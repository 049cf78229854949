"""Staff, kinds of robot and times to get in and out, by clicks and keys. The patients are made up."""

import pytest
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.state import settings
from solver.model.rules import Rule
from solver.model.under_way import people_needed
from tests.gyms import example


@pytest.fixture
def editing(user):
    user.window.document.open(example("morning-group"), "Test")
    return user


def test_twelve_clicks_give_one_therapist_a_plan_for_four_patients_on_four_robots(user):
    for name in ("New gym", "+ Arm", "+ Hand", "+ Gait", "+ Balance"):
        user.click(name)
    user.tab(user.setup.pages.tabBar(), 1)
    for name in ("Ana", "Ben", "Chloe", "David"):
        user.click("Add patient")
        user.type(name + "\n")
    user.tab(user.setup.pages.tabBar(), 2)
    user.paste("24\t\t12\t\t22\t\t41\n45\t\t38\t\t15\t\t28\n31\t\t20\t\t26\t\t47\n52\t\t44\t\t19\t\t33")
    user.click("Plan session")
    user.wait()
    problem, blocks = user.gym.problem, user.gym.current_plan.blocks
    assert [user.gym.scale(skill).max for skill in user.gym.skills] == [66, 57, 34, 56]
    assert max(people_needed(problem, blocks).values()) == 1
    assert max(problem.held(block)[1] for block in blocks) <= 12
    assert [user.table.minutes_of(patient) for patient in user.gym.patient] == [30] * 4


def test_two_minutes_that_count_as_five_are_pointed_out_with_a_finer_step(user):
    for name in ("New gym", "+ Arm", "+ Arm"):
        user.click(name)
    assert [robot.label for robot in user.gym.robots] == ["Arm robot", "Arm robot 2"]
    assert "2 min to get out of Arm robot counts as 5 min" in user.reads()
    user.click("Use 2-minute steps")
    assert (user.gym.steps, user.gym.minutes, "counts as" in user.reads()) == (30, 60, False)
    settings.remember_session(setup_edits.set_length(user.gym, 70), times=False)
    assert (settings.usual_session().step_minutes, settings.usual_session().minutes) == (2, 60)


def test_too_few_staff_for_a_transfer_is_said_at_once(editing):
    editing.window.document.edit("", setup_edits.change_patient(editing.gym, "p1", helpers=2))
    assert "more people" not in editing.reads()
    editing.fill("Staff", "1.5\n")
    assert "Staff: This must be a whole number of people" in editing.reads()
    editing.fill("Staff", "1\n")
    assert "Ana Ruiz needs more people than the staff of 1" in editing.reads()


def test_each_new_rule_of_a_clash_can_be_gone_to(editing):
    session, sheet = editing.setup.session, editing.setup.robots.sheet
    for kind, widget in (("staff", session.staff), ("exit_inside", session.exit_inside), ("enter", sheet)):
        editing.setup.show_rule(Rule(kind, "p1", "hand"))
        assert QApplication.focusWidget() is widget
        assert widget.isVisible()
    editing.type("7\n")
    assert editing.gym.robot["hand"].enter_minutes == 7


def test_clock_times_stay_put_whatever_start_is_typed(editing):
    before = editing.gym
    for start, left_of_the_absence in (("8:30", ((6, 8),)), ("9:05", ((0, 1),)), ("19:00", ()), ("9:00", ((0, 2),))):
        editing.fill("Start time", start + "\n")
        problem = editing.gym.problem
        assert problem.mask(problem.patient["p3"].unavailable) == problem.mask(left_of_the_absence)
        assert words.windows(editing.gym, editing.gym.robot["arm2"]) == "09:45–10:00"
        assert words.windows(editing.gym, editing.gym.patient["p3"]) == "09:00–09:10"
    assert editing.gym == before
