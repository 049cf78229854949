"""Learning from the therapist's reviews, over days on a fake clock. All patients are made up."""

import datetime

import pytest
from PySide6.QtWidgets import QComboBox, QListWidget

from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import groups
from tests.ui.sessions.test_days import MONDAY, finish, set_clock


def two_robots():
    skills = {"Arm": SkillEntry(c2=400, c3=600), "Hand": SkillEntry(c2=400, c3=600, c4=0.9)}
    ana = PatientEntry(id="ana", name="Ana", skills=skills, tires_after_minutes=40)
    robots = tuple(RobotEntry(id=skill, name=f"{skill} robot", skill=skill) for skill in skills)
    return Gym.new(5).changed(robots=robots, patients=(ana,))


def open_day(user, number):
    set_clock(user, day := MONDAY + datetime.timedelta(number))
    gym = user.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Morning"), day))
    user.plan(gym)
    user.window.workspace.questions.refresh()


def reject_on_three_days(user, outcome):
    user.window.records.write(lambda db: groups.save_gym(db, two_robots(), "Morning"))
    for number in range(3):
        open_day(user, number)
        assert user.window.workspace.questions.bar.isHidden()
        (card,) = user.review.switches.cards
        user.click("Reject", card)
        user.review.switches.outcomes.choices[outcome].click()
        user.until(lambda: user.gym.decisions and not user.window.planner.busy)
        assert not user.table.switches
        finish(user)
    open_day(user, 3)
    assert user.table.switches


def edit_preferences(user, change):
    def reply(dialog):
        change(dialog)
        user.click("OK", dialog)

    (action,) = (a for a in user.window.menuBar().actions()[2].menu().actions() if "preferences" in a.text())
    with user.answering(reply):
        action.trigger()
    user.wait()


@pytest.mark.parametrize(("outcome", "evidence"), [("avoid", "You kept Ana off"), ("stay", "You rejected switches")])
def test_the_same_rejection_on_three_days_leads_to_an_offer_and_the_next_plan_needs_none(user, outcome, evidence):
    reject_on_three_days(user, outcome)
    assert evidence in user.reads() and "in each of the last 3 sessions" in user.reads()
    user.click("Yes", user.window.workspace.questions.bar)
    user.wait()
    assert user.table.current and not user.table.switches and not user.gym.decisions
    assert ("Your preference: keep Ana off" in user.reads()) == (outcome == "avoid")
    finish(user)
    open_day(user, 4)
    assert user.table.blocks and not user.table.switches and user.window.workspace.questions.bar.isHidden()
    user.until(lambda: "Your preferences cost" in user.reads())
    assert "Best possible plan with your preferences" in user.reads() and "cost none" not in user.reads()

    def untick(dialog):
        (entry,) = (ticks := dialog.findChild(QListWidget)).entries()
        user.cell(ticks, ticks.row(entry), 0)

    edit_preferences(user, untick)
    assert user.table.current and user.table.switches and "your preferences" not in user.reads().lower()


def test_a_declined_offer_changes_nothing_and_is_not_made_again(user):
    reject_on_three_days(user, "avoid")
    user.click("No", user.window.workspace.questions.bar)
    open_day(user, 4)
    assert user.table.switches and user.window.workspace.questions.bar.isHidden()


def test_what_a_switch_must_be_worth_can_be_set_by_hand(user):
    user.plan(two_robots())
    assert user.table.switches
    edit_preferences(user, lambda dialog: dialog.findChild(QComboBox).setCurrentText("30 minutes of training"))
    assert user.gym.switch_minutes == 30 and user.table.current and not user.table.switches
