"""What Run tells the staff, by clicks, on a fake clock. The patients are made up."""

import datetime
import re

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.edits import setup_edits
from solver import Block
from tests.gyms import example, made_up

NINE = datetime.datetime(2026, 3, 2, 9).timestamp()


def at(user, minutes):
    user.window.clock.now = lambda: NINE + 60 * minutes
    user.window.workspace.run.runner.tick()
    user.wait()


def start(user, gym, minutes=0, button="Start at"):
    user.window.document.open(gym, "Test")
    at(user, minutes)
    user.press("Ctrl+3")
    user.click(button)
    return user.window.workspace.run


def report(user, opener, text):
    user.pick(opener, text)
    user.wait()


@pytest.fixture
def pair():
    gym = made_up(2, 2, 12, exits=(5,))
    gym = gym.changed(staff=1, robots=tuple(robot.changed(enter_minutes=5) for robot in gym.robots))
    gym = setup_edits.change_patient(gym, "p0", name="Ana", max_minutes=30, precautions="Falls risk")
    return gym.with_plan((Block("p0", "r0", 1, 6), Block("p1", "r1", 2, 8)))


def test_run_counts_down_to_each_action_and_chimes_only_if_asked(user, pair, monkeypatch):
    chimes = []
    monkeypatch.setattr(QApplication, "beep", lambda: chimes.append(1))
    run = start(user, pair)
    at(user, 2)
    assert user.reads(run.next_up.first) == "Now\nSet up Ana on Robot 0\nAna: Falls risk"
    assert user.reads(run.next_up.second) == "In 3 min, at 09:05\nSet up Patient 1 on Robot 1"
    assert user.reads(run.tiles["p0"]) == "Ana\nGetting into Robot 0\nReady in 3 min\nFalls risk"
    at(user, 34.5)
    assert user.reads(run.next_up.first).startswith("In 30 s, at 09:35\nStop Ana on Robot 0 (their most minutes)")
    assert not chimes
    user.find("Chime").click()
    chimes.clear()
    for minutes in (34.9, 35, 35.1, 40):
        at(user, minutes)
    assert len(chimes) == 1


def test_a_longer_set_up_and_a_helper_are_reported_by_clicks(user, pair):
    run = start(user, pair)
    at(user, 6)
    report(user, run.tiles["p0"], "Set-up takes longer: ready at 09:15")
    assert "Ready in 9 min" in user.reads(run.tiles["p0"])
    assert "Waiting" in user.reads(run.tiles["p1"])
    report(user, user.find("Session", run), "A helper arrives")
    user.click("Plan session")
    user.wait()
    assert user.table.of_patient["p1"][0].start == 3
    report(user, user.find("Session", run), "A helper leaves")
    assert (user.gym.staff, user.table.current, user.table.of_patient["p1"][0].start) == (1, True, 4)


def test_starting_late_plans_around_an_absence_from_the_very_first_step(user):
    gym = setup_edits.change_patient(made_up(1, 2, 12, exits=(0,)), "p0", unavailable=((30, 45),))
    run = start(user, gym.with_plan([Block("p0", "r0", 0, 6)]), 15, "Start now")
    at(user, 15.01)
    at(user, 31)
    assert [user.gym.span(block.start, block.end) for block in user.table.blocks] == ["09:15–09:30", "09:45–10:15"]
    assert run.tiles["p0"].accessibleDescription() == "Away until 09:45"


def test_no_patient_is_hidden_at_the_smallest_size_or_under_a_message(user):
    gym = setup_edits.change_patient(example("morning-group"), "p1", name="Ana María Ruiz-Castellanos de la Fuente")
    user.plan(gym)
    run, window, gantt = start(user, user.gym), user.window, user.review.charts.gantt
    window.resize(1, 1)
    window.notice.say("A message.")
    QTest.qWait(50)
    at(user, 1)

    def all_are_in_sight():
        for widget in (*run.tiles.values(), gantt.viewport()):
            assert widget.visibleRegion().boundingRect() == widget.rect()
            assert not window.notice.geometry().intersects(QRect(widget.mapTo(window, QPoint()), widget.size()))
        assert all(tile.name.heightForWidth(tile.name.width()) <= tile.name.height() for tile in run.tiles.values())
        assert gantt.scroller.maximum() == 0

    QTest.qWait(50)
    user.qtbot.waitUntil(all_are_in_sight, timeout=10_000)  # nested layouts settle over several turns of the loop


def test_no_rest_or_late_arrival_is_offered_that_outlasts_the_session(user, pair):
    tile = start(user, pair).tiles["p1"]
    at(user, 44)
    offered = " ".join(user.offered(tile))
    assert set(re.findall(r"(?:rests until|here by) (\d\d:\d\d)", offered)) == {"09:45", "09:50", "09:55"}


def test_a_rest_lasts_until_the_time_that_was_offered(user):
    gym = made_up(1, 1, 30, exits=(0,)).changed(step_minutes=2)
    run = start(user, gym.with_plan((Block("p0", "r0", 0, 30),)))
    at(user, 25)
    report(user, run.tiles["p0"], "Is tired: gets out, and rests until 09:32")
    assert user.gym.patients[0].unavailable == ((26, 32),)
