"""Every grid takes a spreadsheet's keys."""

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView

from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.ui.patients import editors
from tests.gyms import example


@pytest.fixture
def scoring(user):
    """Someone at the first of the example's scores."""
    user.window.document.open(example(), "Test")
    user.cell(user.setup.scores.sheet, 0, 0)
    return user


def texts(user):
    return user.setup.scores.sheet.cells.texts


def test_enter_goes_down_and_tab_across_and_enter_returns_to_where_the_tabs_began(scoring):
    scoring.type("28\n41\n20\t\t4\t\t22\n19")
    scoring.press("Down")
    assert [row[0] for row in texts(scoring)[:4]] == ["28", "41", "20", "19"]
    assert texts(scoring)[2][:6:2] == ["20", "4", "22"]
    scoring.press("Shift+Return", "Shift+Return")
    scoring.type("21")
    scoring.press("Right", "Right")
    scoring.type("5\n")
    assert texts(scoring)[2][:4:2] == ["21", "5"]


def test_a_refused_value_stays_in_its_cell_and_holds_back_the_plan(scoring):
    scoring.type("99\n")
    assert QApplication.focusWidget().text() == "99"
    scoring.press("F5")
    assert "outside the scale" in scoring.reads()
    assert scoring.gym == example()
    scoring.type("45%")
    scoring.cell(scoring.setup.scores.sheet, 3, 0)
    assert "is out of 100, but the scale here is Fugl-Meyer arm 0–66" in scoring.reads()
    scoring.type("24/66\n")
    assert texts(scoring)[3][0] == "24"


def test_one_value_too_many_does_not_replace_the_last(scoring):
    scoring.type("".join(f"{20 + row}\n" for row in range(len(example().patients))) + "7\n")
    assert texts(scoring)[-1][0] == str(19 + len(example().patients))
    assert "This is the end of the table" in scoring.reads()


def test_the_keyboard_leaves_a_grid_and_reaches_the_scales(scoring):
    scoring.press("Escape")
    assert QApplication.focusWidget().accessibleName() == "Hours to a goal"
    scoring.press("Shift+Tab", "Shift+Tab")
    assert QApplication.focusWidget().accessibleName() == f"Scale of {example().skills[-1]}"


def test_typing_into_the_empty_last_row_adds_one_and_undo_works_from_an_open_cell(user):
    user.click("New gym")
    user.type("Armeo\tArm\t2 min\t90 s\nAmadeo\tHand\n")
    assert [(r.name, r.skill, r.enter_minutes, r.exit_minutes) for r in user.gym.robots] == [
        ("Armeo", "Arm", 2, 1.5),
        ("Amadeo", "Hand", 0, 0),
    ]
    user.click("Add robot")
    user.press("Ctrl+Z")
    assert len(user.gym.robots) == 2


def test_the_minutes_done_are_a_grid_too(planned):
    def enter(dialog):
        grid = planned.find("Minutes done", kind=QTableView)
        as_planned = dict(grid.minutes)
        planned.type("12\n0:15\n")
        planned.paste("7 min\n8\n")
        shown = [row for row in range(grid.model().rowCount()) if not grid.isRowHidden(row)]
        assert [grid.minutes[row, 3] for row in shown[:4]] == [12, 15, 7, 8]
        planned.press("Ctrl+Z", "Ctrl+Z")
        assert [grid.minutes[row, 3] for row in shown[:4]] == [12, *(as_planned[row, 3] for row in shown[1:4])]
        planned.paste("Patient\tRobot\tMinutes\nben okafor\tArm robot 1\t3\n")
        assert planned.minutes_cell("Ben Okafor", "Arm robot 1").data() == "3"
        planned.type("lots")
        planned.click("Record session")
        assert "“lots” is not a number" in planned.reads()
        assert dialog.isVisible()
        dialog.reject()

    with planned.answering(enter, "Discard"):
        planned.press("Ctrl+Shift+F")


def test_enter_in_a_records_editor_takes_the_value_and_leaves_it_open(user):
    records = user.window.records
    record = records.write(lambda db: gyms.store(db, example(), replace=False))["p1"]

    def edit(dialog):
        user.cell(user.find("Scores", kind=QTableView), 0, 0)
        user.type("30\n")
        user.fill("Score now", "31\n")
        user.press("Ctrl+Z")
        assert user.find("Score now", kind=QLineEdit).text() == "30"
        user.fill("Score now", "310\n")
        user.click("Save")
        assert dialog.isVisible()
        dialog.reject()

    with user.answering(edit, "Discard"):
        editors.edit_patient(user.window, records, record)
