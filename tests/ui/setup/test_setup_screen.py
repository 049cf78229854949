import pytest
from PySide6.QtCore import Qt

from rehabgym_gui.ui.widgets.checklist import Checklist
from tests.gyms import example


@pytest.fixture
def editing(user):
    user.window.document.open(example(), "Test")
    return user


def test_a_pasted_range_adds_rows_as_one_undoable_step(user):
    user.click("New gym")
    user.paste("Armeo\tArm\t2,5\r\nAmadeo\tHand\t\r\n")
    assert [(r.name, r.skill, r.enter_minutes) for r in user.gym.robots] == [
        ("Armeo", "Arm", 2.5),
        ("Amadeo", "Hand", 0),
    ]
    user.press("Ctrl+Z")
    assert not user.gym.robots


def test_a_bad_cell_is_named_and_nothing_is_pasted(editing):
    editing.cell(editing.setup.scores.sheet, 0, 0)
    editing.paste("20\t30\n99\t100")
    assert "Ben Okafor (row 2), Arm now, of 66: The score 99 is outside the scale" in editing.reads()
    assert editing.gym == example()


def test_fill_by_row_and_column(editing):
    editing.cell(editing.setup.scores.sheet, 0, 2)
    editing.click("Fill column")
    editing.click("Fill row")
    curve = example().patient["p1"].skills["Hand"].curve
    assert {p.skills["Hand"].curve for p in editing.gym.patients} == {curve}
    assert [entry.curve for entry in editing.gym.patient["p1"].skills.values()] == [curve] * 4


def test_scores_and_the_papers_parameters_stay_in_step(editing):
    editing.cell(editing.setup.scores.sheet, 0, 0)
    editing.click("The paper’s parameters")
    editing.fill("c2", "1\n")
    editing.fill("c3", "10\n")
    assert editing.setup.scores.sheet.cells.texts[0][:2] == ["11", "63.4"]
    editing.click("Slow")
    assert editing.setup.scores.sheet.cells.texts[0][:2] == ["11", "17.6"]


def test_an_error_sits_beside_its_field(editing):
    editing.fill("Length", "62\n")
    assert "62 minutes is not a whole number of 5-minute steps" in editing.reads(editing.setup.session)
    editing.fill("Length", "90\n")
    assert editing.gym.steps == 18
    assert "whole number" not in editing.reads(editing.setup.session)


def test_duplicate_avoid_and_remove(editing):
    editing.tab(editing.setup.pages.tabBar(), 1)
    sheet = editing.setup.patients.sheet
    editing.cell(sheet, 0, 0)
    editing.click("Duplicate")
    editing.type("Zoe\t")

    def tick_hand(dialog):
        dialog.findChild(Checklist).item(2).setCheckState(Qt.CheckState.Checked)
        editing.click("OK")

    with editing.answering(tick_hand):
        editing.press("Return")
    zoe = editing.gym.patients[-1]
    assert (zoe.name, zoe.avoid, zoe.skills) == ("Zoe", ("hand",), editing.gym.patients[0].skills)
    editing.click("Remove")
    assert editing.gym == example()


def test_a_new_gym_is_entered_by_keyboard_alone(user):
    user.click("New gym")
    user.type("Armeo\tArm")
    user.press("Ctrl+Return")
    user.type("Lokomat\tGait\n")
    user.press("Ctrl+PgDown")
    user.type("Ana\n")
    user.press("Ctrl+Tab")
    user.type("20\t30\t24\n")
    assert [(robot.label, robot.trains) for robot in user.gym.robots] == [("Armeo", "Arm"), ("Lokomat", "Gait")]
    assert [(patient.label, list(patient.skills)) for patient in user.gym.patients] == [("Ana", ["Arm", "Gait"])]
