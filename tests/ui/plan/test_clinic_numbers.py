"""Reviewing a plan at a clinic's paces, where a session adds a fraction of a point. All patients are made up."""

import datetime
import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from rehabgym_gui.clinic.edits import live_events
from rehabgym_gui.ui.state import settings
from tests.clinic.reports.test_explaining import clinic_gym
from tests.ui.plan.test_overrides import card_of, drag

NOTHING = re.compile(r"[+−±]0\.0(?!\d)")


def weighed(user):
    user.until(lambda: not any(card.pending for card in user.review.switches.cards))
    return user.review.switches.cards


def test_the_headline_and_compare_hold_switching_against_the_best_plan_without(user):
    user.plan(clinic_gym(longest=30, everyone_minutes=30))
    user.until(lambda: "than no switching" in user.reads())
    assert re.search(r"Everyone trains 60 min\. \d+% more predicted gain than no switching\.", user.reads())
    user.click("Compare")
    grid = user.review.charts.comparison.grid
    user.until(lambda: "…" not in [grid.item(0, column).text() for column in range(1, 5)])
    plain = {grid.item(row, 0).text(): grid.item(row, 3).text() for row in range(grid.rowCount())}
    assert (plain["Switches"], plain["Least training, minutes"], plain["Ana, Arm"]) == ("0", "30", "+0.12 points")


@pytest.mark.parametrize("calm_percent", [2, None])
def test_scaling_all_gains_leaves_the_same_switches_minor(user, calm_percent):
    def marks(size):
        gym = clinic_gym(names=("Ana",), size=size, tires=120, calm_percent=calm_percent)
        ben = clinic_gym(names=("Ben",), skills=("Leg", "Trunk"), size=size, tires=10)
        user.plan(gym.changed(robots=gym.robots + ben.robots, patients=gym.patients + ben.patients))
        return {card.switch: card.minor for card in weighed(user)}

    full = marks(1)
    assert {switch.patient: minor for switch, minor in full.items()} == {"Ana": True, "Ben": False}
    assert marks(0.01) == full
    assert not NOTHING.search(user.reads())
    user.until(lambda: user.find("Reject 1 minor switch").isEnabled())
    user.click("Reject 1 minor switch")
    user.wait()
    assert [block.steps for block in user.table.of_patient["Ana"]] == [12]


def test_staying_on_lasts_as_long_as_the_rules_allow(user):
    user.plan(clinic_gym(names=("Ana",), tires=10, longest=50))
    first = user.table.blocks[0]
    assert first.steps < 9
    user.click("Reject")
    user.click("Stay on for as long as the rules allow")  # before its cost is known
    user.until(lambda: user.gym.decisions)
    user.wait()
    assert [(block.robot, block.steps) for block in user.table.blocks] == [(first.robot, 10)]
    assert f"stay on {first.robot} until 09:50" in user.reads()
    assert "You rejected Ana’s switch" in user.reads(user.review.summary.losses)
    user.window.clock.now = lambda: datetime.datetime(2026, 3, 2, 9, 7).timestamp()
    user.window.workspace.run.runner.start(on_time=False)
    assert "09:50" not in user.reads()


def test_a_switch_that_a_longest_block_forces(user):
    user.plan(clinic_gym(names=("Ana",), longest=30))
    (card,) = weighed(user)
    limit = f"A block on {card.switch.source} lasts at most 30 minutes."
    assert limit in user.reads(card)
    assert re.search(r"Worth \d+% over rest", user.reads(card))
    assert not card.minor
    assert limit in drag(user, (5.95, 0.5), (7.2, 0.5))
    user.click("Reject", card)
    assert not user.review.switches.outcomes.choices["stay"].isEnabled()
    user.until(lambda: "Trains 30 min, not 60." in user.reads(card))
    user.press("Return")
    user.until(lambda: user.gym.decisions)
    assert user.gym.decisions[0].verdict == "avoid"


def test_a_button_mends_an_older_gym_that_leaves_someone_out(user):
    user.plan(clinic_gym(names=("Ana", "Ben", "Chloe"), skills=("Arm",)))
    assert "No training for Ben and Chloe." in user.reads()
    user.click("Let everyone train")
    user.wait()
    assert "Everyone trains 20 min." in user.reads()
    assert "Everyone’s share is 20 minutes, not the 30 asked for" in user.reads()
    user.press("Ctrl+Z")
    assert "No training for Ben and Chloe." in user.reads()


def test_an_event_says_what_it_takes_away_until_it_is_undone(user):
    user.plan(clinic_gym(longest=30, everyone_minutes=30))
    runner, note = user.window.workspace.run.runner, user.review.summary.losses
    user.window.clock.now = lambda: 1e9
    runner.start(on_time=False)
    target = card_of(user, "Ana").switch.target
    runner.report("Leaves", lambda gym: live_events.away(gym, "Ana", live_events.FOR_GOOD))
    user.wait()
    assert target.split()[0] in user.reads(note)
    assert "has 0 minutes in place of 60. Ana is away" in user.reads(note)
    user.press("Ctrl+Z")
    assert not note.isVisible()


def test_calmness_and_strength_are_typed_relative_to_the_gym(user):
    user.plan(clinic_gym(calm_percent=None))

    def type_five(_dialog):
        user.fill("Percent", "5%\n")

    with user.answering(type_five) as said:
        user.window.workspace.ask_threshold()
    assert "This gym has a fixed amount, 0.25% of scale" in said[0]
    assert user.gym.calm_percent == 5
    QTest.keyClick(user.window.workspace.header.goal, Qt.Key.Key_Down)
    user.wait()
    assert (user.gym.objective.kind, user.gym.objective.strength) == ("even", 1)


def test_the_next_session_keeps_a_chosen_fixed_calm_but_not_an_older_files_default():
    older = clinic_gym(calm_percent=None)
    settings.remember_session(older)
    assert settings.usual_session().calm_percent == 2
    settings.remember_session(older.changed(calm_threshold=3))
    assert settings.usual_session().calm == 3
