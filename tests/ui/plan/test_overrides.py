import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import setup_edits
from solver import Block, check, solve
from tests.gyms import example, made_up
from tests.ui.user import LEFT


def block_of(user, patient, robot):
    return next(block for block in user.table.blocks if (block.patient, block.robot) == (patient, robot))


def drag(user, start, end):
    """From one (step, row) to another. Gives what the screen said just before the drop."""
    gantt = user.review.charts.gantt
    first, last = gantt.point_of(*start), gantt.point_of(*end)
    QTest.mousePress(gantt.viewport(), LEFT, pos=first)
    for point in ((first + last) / 2, last):
        QTest.mouseMove(gantt.viewport(), point)
    said = user.reads()
    QTest.mouseRelease(gantt.viewport(), LEFT, pos=last)
    user.wait()
    return said


def select(user, block):
    gantt = user.review.charts.gantt
    QTest.mouseClick(
        gantt.viewport(), LEFT, pos=gantt.point_of(block.start + block.steps / 2, gantt.row_of(block) + 0.5)
    )
    gantt.setFocus()


def card_of(user, patient):
    return next(card for card in user.review.switches.cards if card.switch.patient == patient)


def choose(user, **choices):
    def fill(dialog):
        for name, text in choices.items():
            user.find(name, dialog, QComboBox).setCurrentText(text)
        user.press("Return")

    return fill


def test_dragging_an_end_snaps_pins_and_replans(planned):
    before, old = planned.gym, block_of(planned, "p6", "balance")
    said = drag(planned, (old.end - 0.05, 5.5), (old.end + 1.2, 5.5))
    assert "in place of Balance +4.7 points" in said
    assert planned.gym.pins == (Block("p6", "balance", old.start, old.steps + 1),)
    assert not check(planned.gym.problem, planned.gym.current_plan.blocks)
    assert planned.gym.plan.moved
    assert gym_file.loads(gym_file.dumps(planned.gym), "").gym == planned.gym
    planned.press("Ctrl+Z")
    assert planned.gym == before


def test_dragging_to_another_robot_and_to_one_that_must_be_avoided(planned):
    planned.click("By robot")
    before, old = planned.gym, block_of(planned, "p5", "arm2")
    assert "Esther Nowak must avoid Gait trainer" in drag(planned, (old.start + 2, 1.5), (old.start + 2, 3.5))
    assert "Not changed. Esther Nowak must avoid" in planned.reads()
    assert planned.gym == before
    drag(planned, (old.start + 2, 1.5), (old.start + 3, 0.5))
    assert planned.gym.pins == (Block("p5", "arm1", old.start + 1, old.steps),)


def test_the_keyboard_pins_resizes_and_deletes_and_a_maximum_dose_holds(planned):
    select(planned, old := block_of(planned, "p2", "gait"))
    planned.press("Shift+Right")
    assert "Ben Okafor may have at most 30 minutes of Gait" in planned.reads(planned.review.charts)
    planned.press("P")
    assert planned.gym.pins == (old,)
    planned.press("Shift+Left", "Shift+Left", "Ctrl+Right")
    assert planned.gym.pins == (Block("p2", "gait", old.start + 1, old.steps - 2),)
    planned.press("Del")
    planned.wait()
    assert "gait" not in [block.robot for block in planned.table.of_patient["p2"]]
    assert planned.table.current


def test_swapping_two_patients(planned):
    theirs = planned.table.of_patient["p1"]
    planned.review.charts.gantt.setFocus()
    with planned.answering(choose(planned, Patient="Ana Ruiz", With="Farid Haddad")):
        planned.press("S")
    planned.wait()
    assert [(b.robot, b.start, b.steps) for b in planned.table.of_patient["p6"]] == [
        (b.robot, b.start, b.steps) for b in theirs
    ]


def test_a_plan_by_hand_is_no_plan_until_it_keeps_the_rules_and_can_be_improved(user):
    user.window.document.open(setup_edits.remove(example(), patients=["p2", "p3", "p4", "p5", "p6"]), "Test")
    user.window.workspace.plan_by_hand()
    assert "Not a plan yet" in user.reads()
    with user.answering(choose(user, Robot="Balance board", To="09:30")):
        user.press("N")
    assert user.gym.current_plan.blocks == (Block("p1", "balance", 0, 6),)
    by_hand = user.table.total_gain
    user.click("Improve")
    user.wait()
    assert user.gym.plan.proven
    assert user.table.total_gain > by_hand


def test_enter_takes_the_first_possible_outcome_at_the_cost_shown(planned):
    select(planned, block_of(planned, "p2", "gait"))
    planned.press("P")  # so Ben cannot stay on
    planned.click("Reject", card := card_of(planned, "p2"))
    planned.until(lambda: "Working it out" not in planned.reads(card))
    assert "Not possible" in planned.reads(card)
    shown, before = planned.review.switches.outcomes.choices["avoid"].accessibleDescription(), planned.table.total_gain
    planned.press("Return")
    planned.wait()
    assert [decision.verdict for decision in planned.gym.decisions] == ["avoid"]
    assert f"The group’s predicted gain: −{1 - planned.table.total_gain / before:.1%}" in shown


def test_a_blocked_outcome_offers_to_release_what_blocks_it(planned):
    select(planned, block_of(planned, "p1", "arm1"))
    planned.press("P")
    planned.click("Reject", card := card_of(planned, "p1"))
    planned.until(lambda: "Not possible" in planned.reads(card))
    planned.click("Undo", card)
    planned.until(lambda: planned.gym.decisions)
    planned.wait()
    assert (planned.gym.pins, planned.gym.decisions[0].verdict, planned.table.current) == ((), "stay", True)


def test_a_calm_replan_moves_less_and_says_how_far_it_is_from_the_best(planned):
    planned.window.document.edit("", planned.gym.changed(calm_threshold=100))
    select(planned, gone := block_of(planned, "p1", "hand"))
    others = set(planned.table.blocks) - {gone}
    planned.press("Del")
    planned.wait()
    assert others <= set(planned.table.blocks)
    assert "% of the best possible" in planned.reads()
    bound = planned.gym.plan.bound
    planned.click("Look for better")
    planned.wait()
    assert (planned.gym.plan.proven, planned.table.total_gain) == (True, pytest.approx(bound))


def test_no_plan_names_the_clash_with_a_jump_and_a_release(planned):
    select(planned, block_of(planned, "p1", "hand"))
    planned.press("P")
    planned.window.document.edit("", setup_edits.change_patient(planned.gym, "p1", avoid=("hand",)))
    planned.press("F5")
    planned.wait()
    assert "Ana Ruiz’s pin at 09:30 is on a robot that they must avoid" in planned.reads()
    assert planned.table.outdated
    planned.click("Show it")
    assert planned.setup.patients.sheet.currentIndex().data() == "Hand robot"
    planned.press("Ctrl+2")
    planned.click("Undo", planned.review.clash)
    planned.wait()
    assert planned.table.current


def test_compare_and_the_price_of_fairness(planned):
    planned.click("Compare")
    grid = planned.review.charts.comparison.grid
    planned.until(lambda: "…" not in [grid.item(0, column).text() for column in range(1, 5)])
    mine, best, plain = (float(grid.item(1, column).text()) for column in (1, 2, 3))
    assert mine == best > plain
    assert [grid.item(4, column).text() for column in (0, 3)] == ["Switches", "1"]  # one patient makes way for another
    QTest.keyClick(planned.window.workspace.header.goal, Qt.Key.Key_End)
    planned.until(lambda: "this aim costs" in planned.reads().lower())
    assert planned.gym.objective.kind == "relative"


def test_export_from_the_window(planned, tmp_path):
    with planned.answering(choose(planned, To="CSV: the timetable"), tmp_path / "out"):
        planned.press("Ctrl+E")
    assert "Ana Ruiz,Hand robot,Hand" in (tmp_path / "out.csv").read_text(encoding="utf-8-sig")


def test_a_long_list_of_switches_is_shown_a_page_at_a_time(user):
    gym = made_up(30, 30, 12, exits=(0,))
    user.window.document.open(gym.with_result(solve(gym.problem, "switch-halfway")), "Test")
    listed, switches = user.review.switches, user.table.switches
    assert len(switches) == 30
    assert [card.switch for card in listed.cards] == list(switches[:25])
    user.click("5 later…")
    assert [card.switch for card in listed.cards] == list(switches[25:])
    user.review.selection.select(switches[3].patient, None, switches[3])
    assert listed.cards[3].switch == switches[3]
    user.click("Accept all")
    assert user.table.accepted == set(switches)


def test_arrow_keys_go_through_the_switches(planned):
    switches = planned.table.upcoming
    planned.press("F6", "Down", "Down", "A", "Up", "A")
    assert planned.table.accepted == {switches[1], switches[2]}


@pytest.mark.parametrize(("downs", "verdict"), [(1, "stay"), (2, "avoid"), (3, "rest")])
def test_arrow_keys_go_through_the_outcomes(planned, downs, verdict):
    planned.press("F6", "Down", "R", *["Down"] * downs, "Return")
    planned.until(lambda: planned.gym.decisions)
    assert [decision.verdict for decision in planned.gym.decisions] == [verdict]


def test_staying_on_does_not_turn_the_patients_day_around(planned):
    first = planned.table.of_patient["p1"][0]
    card_of(planned, "p1").setFocus()
    planned.press("R", "Return")
    planned.until(lambda: planned.gym.decisions and planned.table.current)
    stayed = planned.table.of_patient["p1"][0]
    assert (stayed.robot, stayed.start, stayed.end > first.end) == (first.robot, first.start, True)
