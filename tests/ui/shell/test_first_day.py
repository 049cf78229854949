"""What someone without training does on their first two days."""

import datetime

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.ui.widgets.checklist import Checklist
from tests.ui.sessions.test_days import MONDAY, finish, set_clock, small_gym


@pytest.mark.parametrize("across", [10, 60], ids=["box", "name"])
def test_a_click_anywhere_on_an_entry_ticks_it(qtbot, across):
    qtbot.addWidget(robots := Checklist("Robots", {"arm": "Arm robot", "gait": "Gait trainer"}))
    robots.show()
    place = QPoint(across, robots.visualItemRect(robots.item(1)).center().y())
    for ticked in (("gait",), ()):
        QTest.mouseClick(robots.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert robots.ticked() == ticked
    QTest.keyClick(robots, Qt.Key.Key_Space)
    assert len(robots.ticked()) == 1


def test_a_new_group_keeps_the_planned_start_after_a_late_one(user):
    set_clock(user, MONDAY, minutes=7)
    user.plan(small_gym().changed(start="09:00"))
    user.press("Ctrl+3")
    user.click("Start now")
    user.wait()
    assert user.gym.start == "09:07"
    set_clock(user, MONDAY, minutes=40)
    finish(user, lambda _: user.fill("Keep as a group", "Morning\n"))
    assert "Take off in" not in user.reads()
    tuesday = MONDAY + datetime.timedelta(1)
    session = user.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Morning"), tuesday))
    assert session.start == "09:00"


def test_print_is_one_click_once_the_plan_has_settled(user):
    user.window.document.open(small_gym(), "Test")
    user.window.plan()
    assert not user.window.workspace.header.print.isEnabled()
    user.window.export("printer")
    assert "The plan may still change." in user.reads()
    user.wait()
    with user.answering("Cancel") as said:
        user.click("Print")
    assert "Sheet" in said[0]
