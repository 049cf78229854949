"""Staff, kinds of robot and times to get in and out, by clicks and keys. The patients are made up."""

import pytest
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.document.gym import Gym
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
    assert max(problem.held(block)[1] for block in blocks) <= 60
    assert min(user.table.minutes_of(patient) for patient in user.gym.patient) >= 30


def test_a_new_group_is_by_the_minute_whatever_was_planned_last(user):
    settings.remember_session(setup_edits.set_length(Gym.new(5), 70))
    assert (settings.usual_session().step_minutes, settings.usual_session().minutes) == (1, 70)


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
    for start, left_of_the_absence in (("8:30", ((30, 40),)), ("9:05", ((0, 5),)), ("19:00", ()), ("9:00", ((0, 10),))):
        editing.fill("Start time", start + "\n")
        problem = editing.gym.problem
        assert problem.mask(problem.patient["p3"].unavailable) == problem.mask(left_of_the_absence)
        assert words.windows(editing.gym, editing.gym.robot["arm2"]) == "09:45–10:00"
        assert words.windows(editing.gym, editing.gym.patient["p3"]) == "09:00–09:10"
    assert editing.gym == before
