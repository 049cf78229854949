"""Reviewing and dragging where getting in and out takes time and staff. All patients are made up."""

from rehabgym_gui.clinic.edits import chart_edits
from solver import Block
from tests.clinic.reports.test_handling import TURNS, staffed
from tests.ui.plan.test_overrides import drag


def reviewing(user, gym, blocks=TURNS):
    user.window.document.open(gym.with_plan(blocks), "Test")
    user.press("Ctrl+2")
    user.until(lambda: user.review.charts.gantt.table)


def test_a_handover_has_a_card_to_accept_or_reject(user):
    reviewing(user, staffed(robots=("Arm",)))
    (card,) = user.review.switches.cards
    assert "hands Arm over to Ben" in user.reads(card)
    user.until(lambda: "A second robot for Arm would add 50 minutes of training." in user.reads())
    user.click("Accept", card)
    assert "Every switch is reviewed" in user.reads()
    assert all(map(user.review.selection.lights, TURNS))
    user.click("Undo", card)
    user.wait()
    user.click("Reject", card)
    user.until(lambda: "Ana trains 50 min, not 20. Ben trains 0 min, not 20." in user.reads(card))
    user.click("Not Arm for Ben")
    user.wait()
    assert [(block.patient, block.steps) for block in user.table.blocks] == [("Ana", 10)]
    assert "No switches ahead" in user.reads()


def test_compare_counts_handovers_and_the_staffs_minutes(user):
    user.plan(staffed(("Ana", "Ben", "Cy"), robots=("Arm",), everyone_minutes=10))
    user.click("Compare")
    grid = user.review.charts.comparison.grid
    user.until(lambda: "…" not in [grid.item(0, column).text() for column in range(1, 5)])
    rows = {grid.item(row, 0).text(): [grid.item(row, at).text() for at in (1, 4)] for row in range(grid.rowCount())}
    assert (rows["Switches"][0], rows["Staff busy, minutes"][0]) == ("2", "30")
    assert grid.horizontalHeaderItem(4).text() == "Switch halfway*"
    assert rows["Least training, minutes"] == ["10", "0"]
    assert "that rule is left out there" in user.reads()


def test_a_block_added_by_hand_leaves_time_to_get_in(user):
    user.window.document.open(chart_edits.start_by_hand(staffed()), "Test")
    user.press("Ctrl+2")
    user.review.charts.gantt.setFocus()
    with user.answering("Add block"):
        user.press("N")
    assert user.gym.pins == (Block("Ana", "Arm", 1, 3),)


def test_a_drag_leaves_time_to_get_in_and_says_whom_the_staff_are_with(user):
    reviewing(user, staffed(), [TURNS[0], Block("Ben", "Hand", 7, 3)])
    gantt = user.review.charts.gantt
    user.until(lambda: gantt.describe(gantt.point_of(5.5, 2.5)) == "09:25–09:30: getting Ana out of Arm")
    assert gantt.describe(gantt.point_of(3.5, 2.5)) == "The staff are free"
    said = drag(user, (6.5, 1.5), (-1, 1.5))  # by the hatching before the block
    assert "The staff are with Ana then" in said
    assert [(pin.patient, pin.start) for pin in user.gym.pins] == [("Ben", 1)]
    assert user.table.current
