"""A score is not a prescription, and the first plan is by the minute. The patients are made up."""

import shutil
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.store import patients, prescriptions, recorded_limits
from rehabgym_gui.clinic.reports.timetable import minutes_by_skill
from rehabgym_gui.ui.widgets.checklist import Checklist
from tests.ui.sessions.test_days import MONDAY, finish, plan_group, set_clock, small_gym
from tests.ui.user import LEFT


def enter(user, kinds, scores):
    user.click("New gym")
    for kind in kinds:
        user.click(f"+ {kind}")
        user.press("Escape")
    user.tab(user.setup.pages.tabBar(), 2)
    user.setup.scores.sheet.setFocus()
    user.paste(scores)


def plan(user):
    user.press("F5")
    user.wait()


def skills_trained(user, patient="p1"):
    return {skill for who, skill in minutes_by_skill(user.gym, user.table.blocks) if who == patient}


def answer(user, question, reply):
    user.until(lambda: question in user.reads())
    user.click(reply, user.window.workspace.questions.bar)
    user.wait()


def test_from_an_empty_app_to_a_plan_that_a_therapist_would_run(user):
    scores = (
        "Name\tArm\tHand\tGait\tBalance\nAna\t28\t17\t\t50\nBen\t40\t\t29\t48\nCai\t35\t24\t30\t\nDee\t\t30\t29\t49"
    )
    enter(user, ("Arm", "Hand", "Gait", "Balance"), scores)
    plan(user)
    assert (user.gym.step_minutes, user.gym.staff, user.gym.robots[2].min_block_minutes) == (1, 1, 20)
    assert sum(map(user.table.minutes_of, user.gym.patient)) / 4 > 33
    assert user.table.switches and user.find("Accept", user.review.switches.cards[0]).isEnabled()
    user.press("Ctrl+1")
    assert "step" not in user.reads().lower()


def test_unticking_keeps_the_score_and_a_later_score_does_not_tick_it_again(user):
    enter(user, ("Arm", "Hand"), "Name\tArm\tHand\nAna\t28\t17")
    sheet = user.setup.scores.sheet
    cell = sheet.visualRect(sheet.cells.index(0, 2))
    QTest.mouseClick(sheet.viewport(), LEFT, pos=QPoint(cell.left() + 10, cell.center().y()))
    assert (list(user.gym.patients[0].other_skills), sheet.cells.texts[0][2]) == (["Hand"], "17")
    user.cell(sheet, 0, 2)
    user.type("19\n")
    plan(user)
    assert skills_trained(user) == {"Arm"}
    user.press("Ctrl+1")
    user.cell(sheet, 0, 2)
    user.press("Space")
    assert user.gym.patients[0].skills["Hand"].measured.score == 19


def test_a_score_on_the_patients_page_trains_nothing_until_it_is_ticked_and_a_low_one_is_asked_about(user):
    def berg(_dialog):
        user.find("Skill", kind=type(user.window.workspace.header.goal)).setCurrentText("Balance (Berg 0–56)")
        user.fill("Score", "4\n")

    set_clock(user, MONDAY)
    gym = setup_edits.set_skill(small_gym(), "p1", "Balance", None)
    user.window.records.write(lambda db: groups.save_gym(db, setup_edits.remove(gym, patients=["p2"]), "Morning"))
    plan_group(user)
    user.press("Ctrl+4")
    user.until(lambda: "On record" in user.reads())
    with user.answering(berg):
        user.click("Add a score")
    user.press("Ctrl+2")
    plan(user)
    assert "Balance" not in skills_trained(user) and "Balance" in user.gym.patients[0].other_skills
    user.press("Ctrl+4")
    user.until(lambda: "On record" in user.reads())
    user.find("Balance").click()
    user.press("Ctrl+2")
    answer(user, "Balance score (4 of 56) can mean a risk of falls. Must someone stay beside them", "Yes")
    limits = user.window.records.read(lambda db: recorded_limits.of(db, patients.called(db, "Ana Ruiz")))
    assert limits[Key("skill_attendants", "Balance")] == user.gym.patients[0].skills["Balance"].attendants == 1
    assert "risk of falls" not in user.reads()


def test_a_robot_is_marked_as_a_first_time_until_it_has_been_used(user):
    set_clock(user, MONDAY)
    user.window.records.write(lambda db: groups.save_gym(db, small_gym(), "Morning"))
    plan_group(user)
    assert all(map(user.table.is_first_time, user.table.blocks))
    user.press("Ctrl+3")
    user.click("Start now")
    assert "first time" in user.reads(user.window.workspace.run.next_up)
    used = {block.robot for block in user.table.of_patient["p1"]}
    set_clock(user, MONDAY, 60)
    finish(user)
    later = user.window.records.read(lambda db: groups.session_of(db, groups.called(db, "Morning"), MONDAY))
    assert set(later.patients[0].first_time) == later.robot.keys() - used


def test_existing_records_show_once_what_was_never_trained(user, private_home):
    def untick_the_first(dialog):
        dialog.findChild(Checklist).item(0).setCheckState(Qt.CheckState.Unchecked)
        user.click("OK")

    private_home.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).parents[2] / "formats" / "records-v2.sqlite3", private_home / "records.sqlite3")
    untrained = user.window.records.read(prescriptions.never_trained)
    with user.answering(untick_the_first):
        user.window.greet()
    user.window.greet()
    assert user.window.records.read(prescriptions.never_trained) == untrained[1:]


def test_a_file_keeps_its_step_and_is_offered_the_change_once(user, tmp_path):
    for name, reply, step in (("kept", "Keep it", 5), ("changed", "Plan by the minute", 1)):
        gym_file.write(
            path := tmp_path / f"{name}.rehabgym", setup_edits.remove(small_gym(), robots=["gait", "balance"])
        )
        user.window.files.open(path)
        answer(user, "rounds all times to 5 minutes", reply)
        assert (user.gym.step_minutes, user.gym.minutes) == (step, 60)
        user.window.document.history.setClean()
        user.window.files.open(path)
        user.window.workspace.questions.refresh()
        assert "rounds all times" not in user.reads()


def test_a_break_is_offered_where_someone_sits_beside_an_empty_robot_and_is_not_training(user):
    enter(user, ("Arm",), "Name\tArm\nAna\t28")
    plan(user)
    assert user.table.minutes_of("p1") == 30
    answer(user, "while Arm robot is empty", "Allow a break")
    (block,) = user.table.blocks
    assert (block.steps, user.table.minutes_of("p1")) == (54, 49)
    with user.answering(lambda _: said.append(user.minutes_cell("Ana").data()) or user.click("Record session")):
        said = []
        user.press("Ctrl+Shift+F")
    assert said == ["49"]


def test_one_robot_trains_several_skills_and_each_side_has_its_own(user):
    enter(user, ("Arm",), "Name\tArm\nAna\t28")
    user.tab(user.setup.pages.tabBar(), 0)
    user.cell(user.setup.robots.sheet, 0, 1)
    user.type("Arm, hand\n")
    assert (user.gym.skills, user.gym.scale("hand").name) == (["Arm", "hand"], "ARAT")
    user.window.document.edit("Edit", setup_edits.change_patient(user.gym, "p1", side="both"))
    user.tab(user.setup.pages.tabBar(), 2)
    user.cell(user.setup.scores.sheet, 0, 1)
    user.click("Score each side")
    for column, score in ((4, 20), (6, 35)):
        user.setup.scores.sheet.go_to(0, column)
        user.type(f"{score}\n")
    plan(user)
    assert skills_trained(user) == {"Left arm", "Right arm"}
    finish(user)
    rows = user.window.records.read(lambda db: db.execute("SELECT skill, robot_name FROM training").fetchall())
    assert sorted(rows) == [("Left arm", "Arm robot"), ("Right arm", "Arm robot")]
