"""Reviewing a plan at a clinic's paces, where a session adds a fraction of a point. All patients are made up."""

import datetime
import re

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from rehabgym_gui.clinic.edits import live_events
from rehabgym_gui.ui.state import settings
from tests.clinic.reports.test_explaining import clinic_gym
from tests.ui.plan.test_overrides import card_of, drag

NOTHING = re.compile(r"[+−±]0\.0(?!\d)")


def figures(user, card):
    user.click("Figures", card)
    user.until(lambda: not card.pending)
    return user.reads(card)


def test_the_headline_and_compare_hold_switching_against_the_best_plan_without(user):
    user.plan(clinic_gym(longest=30, everyone_minutes=30))
    user.until(lambda: "switching adds" in user.reads())
    assert re.search(r"Everyone trains 60 min, and switching adds \d+% to the predicted gain\.", user.reads())
    user.click("Compare")
    grid = user.review.charts.comparison.grid
    user.until(lambda: "…" not in [grid.item(0, column).text() for column in range(1, 5)])
    plain = {grid.item(row, 0).text(): grid.item(row, 3).text() for row in range(grid.rowCount())}
    assert (plain["Switches"], plain["Least training, minutes"], plain["Ana, Arm"]) == ("0", "30", "+0.12 points")


def test_a_card_says_why_in_one_line_and_its_figures_are_the_same_at_any_pace(user):
    def said(size):
        user.plan(clinic_gym(names=("Ana",), size=size, tires=10))
        (card,) = user.review.switches.cards
        if size == 1:
            assert "%" not in user.reads(card)
            return figures(user, card)
        user.until(lambda: "would cost" in user.reads(card))
        return user.reads(card)

    full = said(1)
    assert re.search(r"Staying on would cost \d+% of the group’s predicted gain", full)
    assert said(0.01) == full
    assert not NOTHING.search(user.reads())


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
    assert "You rejected Ana’s switch" in user.reads(user.review.remarks.losses)
    user.window.clock.now = lambda: datetime.datetime(2026, 3, 2, 9, 7).timestamp()
    user.window.workspace.run.runner.start(on_time=False)
    assert "09:50" not in user.reads()


def test_a_switch_that_a_longest_block_forces(user):
    user.plan(clinic_gym(names=("Ana",), longest=30))
    (card,) = user.review.switches.cards
    limit = f"A block on {card.switch.source} lasts at most 30 minutes."
    assert limit in user.reads(card)
    assert re.search(r"Staying on is not allowed. Resting would cost \d+%", figures(user, card))
    assert limit in drag(user, (5.95, 0.5), (7.2, 0.5))
    user.click("Reject", card)
    assert not user.review.switches.outcomes.choices["stay"].isEnabled()
    user.until(lambda: "Ana trains 30 min, not 60." in user.reads(card))
    user.press("Return")
    user.until(lambda: user.gym.decisions)
    assert user.gym.decisions[0].verdict == "avoid"


def test_a_button_mends_an_older_gym_that_leaves_someone_out(user):
    user.plan(clinic_gym(names=("Ana", "Ben", "Chloe"), skills=("Arm",)))
    assert "No training for Ben and Chloe." in user.reads()
    user.click("Let everyone train")
    user.wait()
    assert "Everyone trains 20 min." in user.reads()
    assert "Not everyone trains for 30 minutes" in user.reads()
    user.press("Ctrl+Z")
    assert "No training for Ben and Chloe." in user.reads()


def test_an_event_says_what_it_takes_away_until_it_is_undone(user):
    user.plan(clinic_gym(longest=30, everyone_minutes=30))
    runner, note = user.window.workspace.run.runner, user.review.remarks.losses
    user.window.clock.now = lambda: 1e9
    runner.start(on_time=False)
    target = card_of(user, "Ana").switch.target
    runner.report("Leaves", lambda gym: live_events.away(gym, "Ana", live_events.FOR_GOOD))
    user.wait()
    assert target.split()[0] in user.reads(note)
    assert "has 0 minutes in place of 60. Ana is absent" in user.reads(note)
    user.press("Ctrl+Z")
    assert not note.isVisible()


def test_the_strength_of_even_gains_is_relative_to_the_gym(user):
    user.plan(clinic_gym())
    QTest.keyClick(user.window.workspace.header.goal, Qt.Key.Key_Down)
    user.wait()
    assert (user.gym.objective.kind, user.gym.objective.strength) == ("even", 1)


def test_the_next_session_keeps_a_chosen_fixed_calm_but_not_an_older_files_default():
    older = clinic_gym(calm_percent=None)
    settings.remember_session(older)
    assert settings.usual_session().calm_percent == 2
    settings.remember_session(older.changed(calm_threshold=3))
    assert settings.usual_session().calm == 3
