"""The ways in which a limit was once lost, by clicks and keys."""

import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QTableView

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import live_events
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.store import clinic_robots, patients, recorded_limits
from rehabgym_gui.clinic.records.sync import discharging
from rehabgym_gui.ui.run.walk_in import WalkInForm
from rehabgym_gui.ui.widgets.checklist import Checklist
from tests.gyms import example


@pytest.fixture
def clinic(user):
    """Someone with the example on record."""
    user.window.records.write(lambda db: gyms.store(db, example(), replace=False))
    return user


def new_session(user, *names):
    def tick(dialog):
        for item in user.find("Patients", dialog, Checklist).entries():
            item.setCheckState(Qt.CheckState.Checked if item.text().startswith(names) else Qt.CheckState.Unchecked)
        user.click("Plan session")

    with user.answering(tick):
        user.press("Ctrl+Shift+N")
    user.wait()


def go_to_cell(user, sheet, title):
    sheet.show_rare(True)
    column = next(index for index, each in enumerate(sheet.cells.columns) if each.title.startswith(title))
    sheet.scrollTo(sheet.cells.index(0, column))
    user.cell(sheet, 0, column)


def patients_sheet(user, title):
    user.press("Ctrl+1")
    user.tab(user.setup.pages.tabBar(), 1)
    go_to_cell(user, user.setup.patients.sheet, title)


def tick_robot(user, name):
    def answer(dialog):
        robots = dialog.findChild(Checklist)
        robots.setCurrentRow([item.text() for item in robots.entries()].index(name))
        robots.setFocus()
        user.press("Space", "Return")

    return answer


def robots_of(user, name):
    assert user.table.current
    return {user.gym.robot[b.robot].label for b in user.table.blocks if user.gym.patient[b.patient].label == name}


def on_record(user, name):
    return user.window.records.read(lambda db: recorded_limits.of(db, patients.called(db, name)))


def test_limits_set_in_setup_hold_in_the_next_session(clinic):
    new_session(clinic, "Ana Ruiz")
    assert "Hand robot" in robots_of(clinic, "Ana Ruiz")
    patients_sheet(clinic, "Must avoid")
    with clinic.answering(tick_robot(clinic, "Hand robot")):
        clinic.press("Return")
    go_to_cell(clinic, clinic.setup.patients.sheet, "At most")
    clinic.type("35\n")
    assert "Saved to the record. Ana Ruiz: at most 35 minutes." in clinic.reads()
    clinic.press("F5")
    clinic.wait()
    with clinic.answering("Record session"):
        clinic.press("Ctrl+Shift+F")
    new_session(clinic, "Ana Ruiz")
    assert "Hand robot" not in robots_of(clinic, "Ana Ruiz")
    assert clinic.gym.trained_minutes(clinic.table.blocks) == 35


def test_a_limit_set_in_the_record_stops_the_open_plan_and_holds_in_the_next(clinic):
    new_session(clinic, "Ana Ruiz")

    def avoid_hand(dialog):
        go_to_cell(clinic, clinic.find("Patients", dialog, QTableView), "Must avoid")
        clinic.press("Return")
        clinic.click("Save", dialog)

    clinic.window.show_records()
    clinic.until(lambda: "On record: " in clinic.reads())
    with clinic.answering(avoid_hand, tick_robot(clinic, "Hand robot")):
        clinic.click("Edit the record")
    clinic.press("Ctrl+2")
    assert "Do not use this plan. Ana Ruiz must avoid Hand robot." in clinic.reads()
    clinic.press("Ctrl+3")
    assert not clinic.find("Start now").isEnabled()
    clinic.window.notice.clear()
    clinic.press("Ctrl+P")
    assert "no up-to-date plan to print" in clinic.reads()
    clinic.press("F5")
    clinic.wait()
    assert "Hand robot" not in robots_of(clinic, "Ana Ruiz")


@pytest.mark.parametrize("answer", ["Save", "Discard"])
def test_closing_the_record_asks_about_a_limit_that_is_not_saved(clinic, answer):
    def avoid_hand(dialog):
        go_to_cell(clinic, clinic.find("Patients", dialog, QTableView), "Must avoid")
        clinic.press("Return")
        dialog.close()

    clinic.window.show_records()
    clinic.until(lambda: "On record: " in clinic.reads())
    with clinic.answering(lambda dialog: dialog.close()):
        clinic.click("Edit the record")
    with clinic.answering(avoid_hand, tick_robot(clinic, "Hand robot"), answer) as said:
        clinic.click("Edit the record")
    assert "not saved yet" in said[-1]
    assert ("must avoid Hand robot" in clinic.reads()) == (answer == "Save")


def test_the_list_of_sessions_follows_a_new_limit_and_a_discharge(clinic):
    new_session(clinic, "Ana Ruiz", "Ben Okafor")
    assert "Hand robot" in robots_of(clinic, "Ana Ruiz")
    key, screen = clinic.gym.session, clinic.window.workspace.sessions
    clinic.press("Ctrl+5")
    assert "Do not use" not in clinic.reads()
    clinic.window.document.open(Gym.new(5), "Another")

    def change(db):
        today = datetime.date.today()
        hand = next(robot.id for robot in gyms.robots(db).values() if robot.trains == "Hand")
        recorded_limits.tighten(db, patients.called(db, "Ana Ruiz"), {Key("avoid", hand): 1})
        assert len(stored_sessions.find(db, key).patients) == 2
        discharging.discharge_patient(db, patients.called(db, "Ben Okafor"), today, today)

    clinic.window.records.write(change)
    clinic.press("Ctrl+5")
    assert "Do not use this plan. Ana Ruiz must avoid Hand robot." in clinic.reads(screen)
    grid = screen.details.grid
    assert {grid.item(row, 0).text() for row in range(grid.rowCount())} == {"Ana Ruiz"}
    assert screen.sessions.item(0, 3).text() == "1"


@pytest.mark.parametrize("is_her", [True, False])
def test_a_typed_name_offers_the_record(clinic, is_her):
    clinic.window.document.open(Gym.new(5).changed(robots=example().robots), "Test")
    clinic.click("Add patient")

    def answer(dialog):
        dialog.findChild(QComboBox).setCurrentIndex(0 if is_her else 1)
        clinic.press("Return")

    with clinic.answering(answer) as said:
        clinic.type("esther nowak\n")
    assert "must avoid Gait trainer" in said[0]
    patient = clinic.gym.patients[0]
    assert clinic.setup.patients.sheet.cells.texts[0][-1] == ("✓ Linked" if is_her else "Not linked")
    assert (bool(patient.avoid), patient.max_minutes, bool(patient.skills)) == (
        (True, 45, True) if is_her else (False, None, False)
    )
    if is_her:
        assert clinic.gym.scale("Arm").max == 66
        clinic.click("Plan session")
        clinic.wait()
        assert "Gait trainer" not in robots_of(clinic, "Esther Nowak")
    else:
        clinic.window.records.write(lambda db: gyms.store(db, clinic.gym, replace=False))
        assert clinic.gym.patients[0].label == "esther nowak (no. 2)"


def test_today_only_stays_off_the_record_and_loosening_is_asked_about(clinic):
    new_session(clinic, "Esther Nowak")
    most = Key("max_minutes")
    patients_sheet(clinic, "At most")
    clinic.type("20\n")
    clinic.click("This session only")
    assert (clinic.gym.patients[0].max_minutes, on_record(clinic, "Esther Nowak")[most]) == (20, 45)
    for answer, minutes in (("Keep the limit", 45), ("Change the record", 60)):
        go_to_cell(clinic, clinic.setup.patients.sheet, "At most")
        with clinic.answering(answer):
            clinic.type("60\n")
        assert (clinic.gym.patients[0].max_minutes, on_record(clinic, "Esther Nowak")[most]) == (minutes, minutes)
    clinic.press("Ctrl+Z")
    assert (clinic.gym.patients[0].max_minutes, on_record(clinic, "Esther Nowak")[most]) == (45, 45)


def test_a_limit_set_while_the_session_runs_takes_the_patient_off_that_robot(clinic):
    new_session(clinic, "Ana Ruiz")
    clinic.window.clock.now = lambda: 1e9
    clinic.press("Ctrl+3")
    clinic.click("Start now")
    first = clinic.table.blocks[0]
    clinic.window.clock.now = lambda: 1e9 + 300 * first.start + 60
    clinic.until(lambda: clinic.gym.problem.running)
    clinic.window.records.write(lambda db: gyms.remember_avoid(db, clinic.gym, first.patient, first.robot))
    clinic.until(lambda: clinic.gym.current_plan and not clinic.window.planner.busy)
    assert max(block.end for block in clinic.table.blocks if block.robot == first.robot) == clinic.gym.problem.now


def test_a_walk_in_is_asked_for_precautions(planned):
    def answer(dialog):
        planned.fill("Name", "Zoe")
        planned.fill("Hand", "20")
        planned.fill("Precautions", "Falls risk")
        planned.find("Must avoid", dialog, Checklist).item(0).setCheckState(Qt.CheckState.Checked)
        planned.click("Add", dialog)

    with planned.answering(answer):
        WalkInForm(planned.window, planned.window.records, planned.gym).ask((added := []).append)
    assert (added[0].cautions, added[0].avoid) == ("Falls risk", (planned.gym.robots[0].id,))
    assert added[0].skills["Hand"].measured.score == 20


def test_a_walk_in_whose_typed_name_is_on_record_keeps_their_limits(clinic):
    new_session(clinic, "Ana Ruiz")
    clinic.window.clock.now = lambda: 1e9
    clinic.press("Ctrl+3")
    clinic.click("Start now")

    def walk_in(dialog):
        clinic.find("Patient", dialog, QComboBox).setCurrentText("Esther Nowak")
        assert len(clinic.find("Must avoid", dialog, Checklist).ticked()) == 1
        clinic.find("Patient", dialog, QComboBox).setCurrentIndex(0)
        assert not clinic.find("Must avoid", dialog, Checklist).ticked()
        clinic.fill("Name", "Esther Nowak")
        clinic.fill("Gait", "5\n")

    def add(entry):
        clinic.window.planner.override("Patient walks in", live_events.walks_in(clinic.gym, entry))

    with clinic.answering(walk_in, "OK"):
        WalkInForm(clinic.window, clinic.window.records, clinic.gym).ask(add)
    clinic.until(lambda: clinic.gym.current_plan and not clinic.window.planner.busy)
    assert robots_of(clinic, "Esther Nowak")
    assert "Gait trainer" not in robots_of(clinic, "Esther Nowak")


def test_a_removed_robot_stays_avoided_until_it_is_unticked(clinic):
    def avoid_and_remove(db):
        robot = next(each for each in gyms.robots(db).values() if each.label == "Hand robot")
        recorded_limits.tighten(db, patients.called(db, "Ana Ruiz"), {Key("avoid", robot.id): 1})
        clinic_robots.retire(db, robot)
        return Key("avoid", robot.id)

    def untick(dialog):
        clinic.find("Hand robot (removed)").click()
        clinic.click("Save", dialog)

    before, avoided = on_record(clinic, "Ana Ruiz"), clinic.window.records.write(avoid_and_remove)
    clinic.window.show_records()
    clinic.until(lambda: "must avoid Hand robot (removed)" in clinic.reads())
    with clinic.answering("Save"):
        clinic.click("Edit the record")
    assert avoided in on_record(clinic, "Ana Ruiz")
    with clinic.answering(untick, "Loosen them") as said:
        clinic.click("Edit the record")
    assert "must avoid Hand robot (removed)" in said[-1]
    assert on_record(clinic, "Ana Ruiz") == before
