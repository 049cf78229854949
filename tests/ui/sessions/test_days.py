"""Whole days of a clinic, on a fake clock."""

import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QListWidget, QTextBrowser

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import live_events, setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import record_export
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.ui.widgets.date_field import DateField
from tests.gyms import example

MONDAY, TUESDAY, FRIDAY = (datetime.date(2026, 3, day) for day in (2, 3, 6))


def small_gym():
    return setup_edits.remove(example(), patients=["p3", "p4", "p5", "p6"]).changed(note="")


def set_clock(user, day, minutes=0):
    moment = datetime.datetime.combine(day, datetime.time(9)).timestamp() + 60 * minutes
    user.window.clock.now = lambda: moment


def plan_group(user, name="Morning"):
    user.click(name)
    user.wait()


def listed(user):
    return user.window.records.read(lambda db: stored_sessions.listed(db, 10))


def trained(user, name="Ana Ruiz"):
    return user.window.records.read(lambda db: finished_sessions.training(db, patients.called(db, name)))


def finish(user, reply="Record session"):
    with user.answering(reply):
        user.press("Ctrl+Shift+F")


def levels(gym):
    return sum(skill.curve.level(0) for skill in gym.patients[0].skills.values())


def test_a_first_gym_becomes_a_group_that_is_one_click_away_the_next_day(user, launch):
    set_clock(user, MONDAY)
    user.plan(small_gym().changed(min_block_minutes=15))
    finish(user, lambda _: user.fill("Keep as a group", "Stroke & co\n"))
    assert user.window.close()
    tuesday = launch(TUESDAY)
    plan_group(tuesday, "Stroke & co")
    assert (tuesday.gym.date, tuesday.gym.group, tuesday.gym.min_block_minutes) == (TUESDAY, "Stroke & co", 15)
    assert tuesday.gym.current_plan and levels(tuesday.gym) > levels(user.gym)
    assert tuesday.window.close()
    assert [each.state(TUESDAY) for each in listed(user)] == ["Prepared", "Finished"]


@pytest.mark.parametrize("kept", [True, False])
def test_what_is_typed_about_a_robot_holds_the_next_day_unless_it_is_unticked(clinic, launch, kept):
    def record(_dialog):
        if not kept:
            clinic.click("Keep this session’s changes")
        clinic.click("Record session")

    plan_group(clinic)
    before, typed = clinic.gym.robots[0], {"name": "Reacher", "enter_minutes": 6, "max_block_minutes": 20}
    clinic.window.document.edit("Edit", setup_edits.change_robot(clinic.gym, before.id, **typed))
    clinic.press("F5")
    clinic.wait()
    finish(clinic, record)
    plan_group(tuesday := launch(TUESDAY))
    assert tuesday.gym.robots[0] == (before.changed(**typed) if kept else before)


def test_finishing_names_whoever_will_not_be_in_the_groups_next_session(clinic):
    def read(dialog):
        said.append(clinic.reads(dialog))
        clinic.click("Record session")

    said = []
    plan_group(clinic)
    guest = clinic.gym.patients[0].changed(name="Ivy Chen", record="", identifier="")
    clinic.window.document.edit("Edit", setup_edits.append_patient(clinic.gym, guest))
    clinic.press("F5")
    clinic.wait()
    finish(clinic, read)
    assert "Not in the group, until you edit it under Sessions: Ivy Chen." in said[0]


def test_finishing_says_what_was_set_for_this_session_only(clinic):
    plan_group(clinic)
    with clinic.answering("Cancel") as said:
        clinic.press("Ctrl+Shift+F")
    assert "this session only" not in said[0]
    ana = clinic.gym.patients[0].id
    gym = setup_edits.set_pace(setup_edits.change_patient(clinic.gym, ana, min_minutes=20), ana, "Arm", "fast")
    clinic.window.document.edit("Edit", setup_edits.add_robot(gym, gym.robots[0]))
    clinic.press("F5")
    clinic.wait()
    with clinic.answering("Record session") as said:
        clinic.press("Ctrl+Shift+F")
    assert "For this session only: Ana Ruiz’s minimum 20 min, usually 25 min." in said[0]


def test_a_session_prepared_for_friday_starts_from_mondays_training(clinic, launch):
    def for_friday(_dialog):
        clinic.find("Date", kind=DateField).show_day(FRIDAY)
        clinic.click("Plan session")

    with clinic.answering(for_friday):
        clinic.click("New session")
    clinic.wait()
    prepared = clinic.gym
    clinic.press("Ctrl+5")
    plan_group(clinic, "Plan today")
    finish(clinic)
    friday = launch(FRIDAY)
    plan_group(friday)
    assert friday.gym.session == prepared.session and friday.gym.current_plan
    assert levels(friday.gym) > levels(prepared) and "planned again" in friday.reads()


def test_a_run_cut_off_by_a_crash_is_finished_the_next_morning_under_its_own_date(clinic, launch):
    plan_group(clinic)
    clinic.press("Ctrl+3")
    clinic.click("Start now")
    clinic.until(lambda: listed(clinic)[0].started)  # nothing is closed or saved by hand
    tuesday = launch(TUESDAY)
    assert "Not recorded" in tuesday.reads()
    with tuesday.answering("Record what was done", "Record session"):
        tuesday.window.sessions.open(clinic.gym.session)
    assert {each.date for each in trained(tuesday)} == {str(MONDAY)}
    own = [block for block in clinic.gym.plan.blocks if block.patient == "p1"]
    assert {each.robot_name for each in trained(tuesday)} == {clinic.gym.robot[block.robot].label for block in own}


@pytest.mark.parametrize(("reply", "days"), [("Hold it today", [TUESDAY]), ("It did not take place", [])])
def test_a_session_never_finished_is_moved_or_dropped(clinic, reply, days):
    plan_group(clinic)
    set_clock(clinic, TUESDAY)
    clinic.press("Ctrl+5")
    with clinic.answering(reply):
        clinic.click("Open")
    assert ([each.date for each in listed(clinic)], trained(clinic)) == (days, [])


def test_a_correction_reaches_the_note_and_a_finished_plan_stays_as_it_was(clinic):
    plan_group(clinic)
    finish(clinic)
    finished, first, others = clinic.gym, trained(clinic)[0], trained(clinic, "Ben Okafor")
    clinic.press("Ctrl+5")
    with clinic.answering(lambda _: clinic.confirm_minutes(7, first.robot_name)):
        clinic.click("Correct minutes")
    assert (trained(clinic)[0], trained(clinic, "Ben Okafor")) == (first._replace(minutes=7), others)

    def copy(_dialog):
        clinic.click("Copy")
        clinic.click("Close")

    with clinic.answering(copy):
        clinic.click("Treatment notes…")
    assert f"{first.robot_name} {first.skill} 7" in " ".join(QApplication.clipboard().text().split())
    clinic.window.document.edit("Edit", finished.changed(steps=20))
    clinic.until(lambda: "changing a copy" in clinic.reads())
    with clinic.answering("Don’t save"):
        clinic.click("Open")
    assert (clinic.gym.steps, clinic.gym.plan.blocks) == (finished.steps, finished.plan.blocks)


def test_a_second_group_at_the_same_time_is_planned_around_the_first(clinic):
    def second_group(_dialog):
        clinic.find("Group", kind=QComboBox).setCurrentText("Hands")
        clinic.fill("Starts at", "09:30\n")

    plan_group(clinic)
    with clinic.answering(second_group):
        clinic.press("Ctrl+Shift+N")
    assert {each.by for each in clinic.gym.bookings} == {"Morning"}
    assert [each.rules.start for each in clinic.window.records.read(groups.listed)] == ["09:00", "09:30"]


def test_a_session_that_cannot_be_saved_is_asked_about_and_two_windows_never_overwrite_unasked(
    clinic, launch, monkeypatch
):
    def refuse(*_):
        raise InputError("The disk is full.")

    plan_group(clinic)
    with monkeypatch.context() as patch:
        patch.setattr(stored_sessions, "save", refuse)
        clinic.window.document.edit("Edit", clinic.gym.changed(note="mine"))
        with clinic.answering("Cancel"):
            assert not clinic.window.close()
    assert clinic.window.files.may_close()
    other = launch(MONDAY)
    plan_group(other)
    other.window.document.edit("Edit", other.gym.changed(note=other.gym.note + ", theirs"))
    assert other.window.close()
    clinic.window.document.edit("Edit", clinic.gym.changed(note="mine again"))
    clinic.until(lambda: "another window" in clinic.reads())

    def stored_note():
        return clinic.window.records.read(lambda db: stored_sessions.load(db, clinic.gym.session)).note

    assert stored_note() == "mine, theirs"
    clinic.click("Overwrite theirs")
    clinic.until(lambda: stored_note() == "mine again")


def test_discharge_shows_the_report_and_empties_their_place_in_the_open_session(clinic):
    def read_report(dialog):
        reports.append(dialog.findChild(QTextBrowser).toPlainText())
        dialog.reject()

    reports = []
    plan_group(clinic)
    clinic.press("Ctrl+4")
    clinic.until(lambda: "Ana Ruiz" in clinic.reads())
    with clinic.answering("Discharge", read_report):
        clinic.click("Discharge…")
    assert "Progress report: Ana Ruiz" in reports[0] and "Discharged on 2026-03-02" in reports[0]
    clinic.until(lambda: [each.label for each in clinic.gym.patients] == ["Ben Okafor"])


def type_arm_score(user, score):
    user.press("Ctrl+1")
    user.cell(user.setup.scores.sheet, 0, 0)
    user.type(f"{score}\n")


def last_arm_score(user, record):
    return user.window.records.read(lambda db: patients.last_measured(db, record))["Arm"].score


def test_a_last_score_typed_in_setup_outlasts_the_discharge(clinic):
    plan_group(clinic)
    ana = clinic.gym.patients[0].record
    type_arm_score(clinic, 31)
    clinic.window.sessions.save_now()
    clinic.press("Ctrl+4")
    clinic.until(lambda: "Ana Ruiz" in clinic.reads())
    with clinic.answering("Discharge", "Close") as said:
        clinic.click("Discharge…")
    assert "If they trained in it, finish it first" in said[0]
    assert last_arm_score(clinic, ana) == 31


def test_a_score_typed_in_setup_outlasts_a_session_that_did_not_take_place(clinic, launch):
    plan_group(clinic)
    type_arm_score(clinic, 31)
    gym = clinic.gym
    assert clinic.window.close()
    tuesday = launch(TUESDAY)
    with tuesday.answering("It did not take place"):
        tuesday.window.sessions.open(gym.session)
    assert listed(tuesday) == []
    assert last_arm_score(tuesday, gym.patients[0].record) == 31


def test_a_session_held_from_paper_is_recorded_on_run_and_corrected_on_the_chosen_row(clinic):
    def type_at_once(_dialog):
        clinic.type("7\n")
        clinic.click("Save")

    plan_group(clinic)
    clinic.press("Ctrl+3")
    clinic.window.notice.say("An earlier warning")
    with clinic.answering("Record session"):
        clinic.click("Record without running")
    assert "The session is recorded" in clinic.reads()
    assert f"Recorded on {MONDAY}" in clinic.reads()
    clinic.press("Ctrl+5")
    grid = clinic.window.workspace.sessions.details.grid
    for row in (0, 1):
        expected = {each.robot_name: each.minutes for each in trained(clinic)} | {grid.item(row, 1).text(): 7}
        clinic.cell(grid, row, 0)
        with clinic.answering(type_at_once):
            clinic.click("Correct minutes")
        assert {each.robot_name: each.minutes for each in trained(clinic)} == expected


def test_plan_today_is_for_the_group_that_was_just_added(clinic):
    def afternoon(_dialog):
        clinic.fill("Name", "Afternoon")
        clinic.fill("Starts at", "14:30")
        clinic.find("Patients", kind=QListWidget).item(0).setCheckState(Qt.CheckState.Checked)
        clinic.click("Save")

    clinic.click("Sessions and groups")
    with clinic.answering(afternoon):
        clinic.click("New group")
    plan_group(clinic, "Plan today")
    assert clinic.gym.group == "Afternoon"


def test_a_gym_saved_as_a_group_saves_itself_and_can_be_moved_deleted_and_brought_back(user):
    def to_friday(_dialog):
        user.find("Date", kind=DateField).show_day(FRIDAY)
        user.click("Move")

    set_clock(user, MONDAY)
    user.window.document.open(small_gym(), "New gym")
    with user.answering(lambda _: user.type("Arms\n")):
        user.window.sessions.save_as_group()
    user.window.document.edit("Edit", user.gym.changed(start="10:00"))
    user.tab(user.window.workspace.header.tabs, 4)
    with user.answering(to_friday):
        user.click("Move to another day")
    user.until(lambda: user.gym.date == FRIDAY)
    with user.answering("Cancel the session"):
        user.click("Delete", user.window.workspace.sessions.details)
    assert (listed(user), user.gym.patients) == ([], ())
    user.click("Undo: Delete")
    assert [(each.group, each.date, each.start) for each in listed(user)] == [("Arms", FRIDAY, "10:00")]


def test_a_later_limit_changes_neither_the_minutes_nor_the_plan_of_a_past_run(clinic, launch):
    plan_group(clinic)
    clinic.press("Ctrl+3")
    clinic.click("Start now")
    ran = clinic.gym
    clinic.window.files.new()
    tuesday = launch(TUESDAY)
    own = [block for block in ran.plan.blocks if block.patient == "p1"]
    tuesday.window.records.write(lambda db: gyms.remember_avoid(db, ran, "p1", own[-1].robot))
    with tuesday.answering("Record what was done", "Record session"):
        tuesday.window.sessions.open(ran.session)
    assert sum(each.minutes for each in trained(tuesday)) == 5 * sum(block.steps for block in own)
    tuesday.window.sessions.open(ran.session)
    tuesday.window.workspace.run.runner.tick()
    assert set(tuesday.gym.plan.blocks) == set(ran.plan.blocks) and not tuesday.window.planner.busy


def test_a_patient_deleted_for_good_is_not_saved_back_by_the_open_session(clinic):
    plan_group(clinic)
    clinic.window.sessions.save_now()
    clinic.window.records.erase(clinic.gym.patients[0].record)
    clinic.until(lambda: len(clinic.gym.patients) == 1)
    clinic.press("Ctrl+Z")
    assert clinic.window.close()
    stored = clinic.window.records.read(lambda db: stored_sessions.load(db, clinic.gym.session))
    assert "Ana" not in stored.model_dump_json()


def test_editing_a_group_renames_its_open_session_and_takes_a_new_patient(clinic):
    def edit(_dialog):
        clinic.fill("Name", "Early")
        clinic.click("New patient")
        clinic.click("Save")

    plan_group(clinic)
    clinic.press("Ctrl+5")
    with clinic.answering(edit, lambda _: clinic.fill("Name", "Zoe Park\n"), "Cancel"):
        clinic.click("Edit…")
    clinic.until(lambda: clinic.gym.group == "Early")
    (group,) = clinic.window.records.read(groups.listed)
    assert clinic.window.records.read(lambda db: patients.called(db, "Zoe Park")) in group.patients
    assert (len(group.patients), listed(clinic)[0].group) == (3, "Early")


def test_a_session_left_unfinished_is_named_by_its_group(clinic, launch):
    plan_group(clinic)
    assert clinic.window.close()
    tuesday = launch(TUESDAY)
    tuesday.window.sessions.plan_today("Morning")
    tuesday.wait()
    assert "not counted yet: Morning of 2026-03-02" in tuesday.reads()


def test_a_score_given_on_run_after_finishing_goes_on_record(clinic):
    plan_group(clinic)
    clinic.press("Ctrl+3")
    clinic.click("Start now")
    finish(clinic)
    (menu := clinic.window.workspace.run.tiles["p1"].menu()).aboutToShow.emit()
    (new_score,) = menu.actions()
    with clinic.answering(lambda _: clinic.type("39\n")) as said:
        new_score.trigger()
    assert "Ana Ruiz" in said[0] and "The score is in Ana Ruiz’s record" in clinic.reads()
    rows = clinic.window.records.read(lambda db: record_export.export_rows(db, patients.called(db, "Ana Ruiz")))
    assert 39 in [row[5] for row in rows if row[1] == "assessment"]
    assert clinic.window.close()


def test_a_prepared_session_counts_a_patient_who_is_not_on_record_yet(clinic, launch):
    plan_group(clinic)
    newcomer = clinic.gym.patients[0].changed(id="new", name="Finn Gray", identifier="", record="")
    clinic.window.document.edit("Add", clinic.gym.changed(patients=(*clinic.gym.patients, newcomer)))
    assert clinic.window.close()
    assert "3 patients · Needs a plan" in launch(MONDAY).find("Morning").accessibleDescription()


def test_finishing_again_from_an_earlier_file_keeps_the_scores_taken_since(user, tmp_path):
    def scores():
        rows = user.window.records.read(lambda db: record_export.export_rows(db, patients.called(db, "Ana Ruiz")))
        return [row for row in rows if row[1] == "assessment"]

    set_clock(user, MONDAY)
    user.plan(small_gym())
    user.press("Ctrl+3")
    user.click("Start now")
    gym_file.write(earlier := tmp_path / "earlier.rehabgym", user.gym)
    user.window.workspace.run.runner.report("New score", lambda gym: live_events.score_seen(gym, "p1", "Arm", 39))
    user.wait()
    finish(user)
    recorded = scores()
    assert 39 in [row[5] for row in recorded]
    for reopen in (False, True):
        if reopen:
            user.window.files.open(earlier)
        with user.answering("Correct the minutes", "Record session"):
            user.press("Ctrl+Shift+F")
        assert scores() == recorded


def test_a_new_gym_starts_with_the_robots_on_record(user):
    user.window.records.write(lambda db: groups.save_gym(db, example("morning-group"), "Morning"))
    user.click("New gym")
    assert [robot.label for robot in user.gym.robots] == [robot.label for robot in example("morning-group").robots]
    assert not (user.gym.patients or user.gym.session or user.window.document.unsaved)
    assert user.setup.pages.currentWidget() is user.setup.patients
