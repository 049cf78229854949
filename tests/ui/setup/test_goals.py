"""A clinic's numbers, by clicks and keys. The patients are made up."""

from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.ui.state import settings
from solver.model.rules import Rule
from tests.clinic.document.test_goals import scored
from tests.gyms import example

SCORES = {
    "Ana": (24, 12, 22, 41),
    "Ben": (45, 38, 15, 28),
    "Chloe": (31, 20, 26, 47),
    "David": (52, 44, 19, 33),
    "Esther": (14, 5, 12, 18),
    "Farid": (58, 50, 29, 51),
}


def is_italic(sheet, row, column):
    font = sheet.model().index(row, column).data(Qt.ItemDataRole.FontRole)
    return bool(font and font.italic())


def test_from_names_and_scores_to_a_reviewed_plan_in_which_everyone_trains(user):
    user.click("New gym")
    for line in ("Arm 1\tArm", "Arm 2\tArm", "Glove\tHand", "Treadmill\tGait", "Board\tBalance"):
        user.click("Add robot")
        user.type(line + "\n")
    user.tab(user.setup.pages.tabBar(), 1)
    for name in SCORES:
        user.click("Add patient")
        user.type(name + "\n")
    user.tab(user.setup.pages.tabBar(), 2)
    assert "Choose a scale" not in user.reads()
    for row, own in enumerate(SCORES.values()):
        for skill, score in enumerate(own):
            user.cell(user.setup.scores.sheet, row, 2 * skill)
            user.type(f"{score}\n")
    user.click("Plan session")
    user.wait()

    minutes = Counter()
    for block in user.gym.current_plan.blocks:
        minutes[user.gym.patient[block.patient].label] += 5 * block.steps
        skill = user.gym.robot[block.robot].trains
        assert block.steps <= 30
        assert user.gym.scale(skill).points(user.gym.problem.curve_of(block).gain(block.steps)) < 0.5
    assert all(minutes[name] >= 30 for name in SCORES)
    switches = user.table.switches
    assert len(switches) >= 2
    for index in range(len(switches)):
        user.click("Accept", user.review.switches.cards[index])
    assert "Every switch is reviewed" in user.reads()


def test_a_goal_is_filled_in_typed_over_doubted_and_given_back(user):
    user.window.document.open(scored(24), "Test")
    sheet = user.setup.scores.sheet
    assert (sheet.cells.texts[0], is_italic(sheet, 0, 1)) == (["24", "31.3"], True)
    user.cell(sheet, 0, 1)
    user.type("55\n")
    assert (sheet.cells.texts[0], is_italic(sheet, 0, 1)) == (["24", "55"], False)
    assert "55 after 20 h is far beyond Fast" in user.reads()
    user.fill("Hours to a goal", "18\n")
    assert sheet.cells.texts[0] == ["24", "55 in 20 h"]
    user.cell(sheet, 0, 1)
    user.press("Delete")
    assert (sheet.cells.texts[0], is_italic(sheet, 0, 1)) == (["24", "30.7"], True)
    user.click("The paper’s parameters")
    user.fill("Score after one hour", "25\n")
    assert sheet.cells.texts[0] == ["24", "25 in 1 h"]


def test_a_missing_scale_is_asked_for_and_borrowed_paces_say_so(user):
    user.window.document.open(scored(24, "Standing"), "Test")
    assert "Choose a scale for Standing" in user.reads()
    user.find("Scale of Standing", kind=QComboBox).setFocus()
    user.type("B")
    assert user.gym.scale("Standing").name == "Berg"
    assert "Choose a scale" not in user.reads()
    with user.answering("OK") as said:
        user.click("Source of the paces")
    assert "16% of the way to the top score in 18 h (borrowed)" in said[0]
    assert "doi:10.3389/fneur.2021.622014" in said[0]


def test_another_scale_converts_scores_only_on_request(user):
    user.window.document.open(scored(44), "Test")
    box, texts = user.find("Scale of Arm", kind=QComboBox), lambda: user.setup.scores.sheet.cells.texts[0]

    def choose(arrow, places):
        QTest.keyClick(box, arrow)  # opens the list
        for key in (*[arrow] * places, Qt.Key.Key_Return):
            QTest.keyClick(box.view(), key)

    choose(Qt.Key.Key_Down, 2)  # past the leg scale, which ends at 34
    assert (user.gym.scale("Arm").name, texts()[0]) == ("ARAT", "44")
    for answer, top, score in (("Cancel", 57, "44"), ("Convert", 34, "26.2 (44 of 57)")):
        with user.answering(answer):
            choose(Qt.Key.Key_Up, 1)
        assert (user.gym.scale("Arm").max, texts()[0]) == (top, score)
        assert box.currentText() == user.gym.scale("Arm").label


@pytest.mark.parametrize(
    ("rule", "read"),
    [
        (Rule("robot_block_max", robot="r1"), lambda gym: gym.robots[0].max_block_minutes),
        (Rule("patient_block_max", "p1"), lambda gym: gym.patients[0].max_block_minutes),
        (Rule("share", "p1"), lambda gym: gym.everyone_minutes),
    ],
)
def test_go_to_it_leads_to_where_a_rule_is_typed(user, rule, read):
    user.window.document.open(setup_edits.change_patient(scored(24), "p1", max_block_minutes=5), "Test")
    user.review.jump_asked.emit(rule)
    QApplication.focusWidget().selectAll()
    user.type("25\n")
    assert read(user.gym) == 25


def test_the_next_session_remembers_the_share_and_the_hours():
    settings.remember_session(setup_edits.set_length(Gym.new(5), 90).changed(goal_hours=10))
    assert (settings.usual_session().everyone_minutes, settings.usual_session().goal_hours) == (45, 10)
    settings.remember_session(setup_edits.set_length(Gym.new(5), 30), times=False)
    assert settings.usual_session().everyone_minutes == 45
    for typed_share in (20, 0):
        settings.remember_session(setup_edits.set_everyone(Gym.new(5), typed_share))
        assert setup_edits.set_length(settings.usual_session(), 90).everyone_minutes == typed_share
    settings.remember_session(example())  # an older gym, which says nothing about a share
    assert settings.usual_session().everyone_minutes == 30
