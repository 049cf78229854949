"""What was entered during a run outlasts it, however it ends."""

from functools import partial

import pytest

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.edits import live_events
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.store import patients, recorded_limits
from rehabgym_gui.ui.widgets.minutes_table import MinutesTable
from tests.ui.sessions.test_days import (
    MONDAY,
    TUESDAY,
    finish,
    last_arm_score,
    listed,
    plan_group,
    set_clock,
    small_gym,
)


@pytest.fixture
def running(user):
    set_clock(user, MONDAY)
    user.window.records.write(lambda db: groups.save_gym(db, small_gym(), "Morning"))
    plan_group(user)
    user.press("Ctrl+3")
    user.click("Start now")
    user.wait()
    return user


def report(user, event, **details):
    user.window.workspace.run.runner.report("Event", partial(event, **details))
    user.wait()


def walk_in(user):
    skills = {"Arm": user.gym.patients[0].skills["Arm"].changed(measured=None)}
    entry = PatientEntry(id="new", name="Hana Berg", precautions="Pacemaker", skills=skills)
    report(user, live_events.walks_in, entry=entry)


def settle_on_tuesday(user, *replies):
    key = user.gym.session
    set_clock(user, TUESDAY)
    with user.answering(*replies):
        user.window.sessions.open(key)


def test_a_dropped_run_leaves_its_scores_and_its_walk_in_on_record(running):
    walk_in(running)
    for patient, score in ((running.gym.patients[0], 31), (running.gym.patients[-1], 28)):
        report(running, live_events.score_seen, patient=patient.id, skill="Arm", score=score)
    settle_on_tuesday(running, "It did not take place")
    read = running.window.records.read
    ana, hana = read(lambda db: [patients.called(db, name) for name in ("Ana Ruiz", "Hana Berg")])
    assert listed(running) == []
    assert (last_arm_score(running, ana), last_arm_score(running, hana)) == (31, 28)
    assert read(lambda db: recorded_limits.bare_entry(db, hana)).precautions == "Pacemaker"


def test_a_score_outlasts_stopping_the_run(running):
    ana = running.gym.patients[0]
    report(running, live_events.score_seen, patient=ana.id, skill="Arm", score=31)
    (menu := running.find("Session", running.window.workspace.run).menu()).aboutToShow.emit()
    with running.answering("Stop running"):
        menu.actions()[-1].trigger()
    running.press("F5")
    running.wait()
    finish(running)
    assert last_arm_score(running, ana.record) == 31


def test_finish_has_a_row_for_a_walk_in_whose_block_has_not_begun(running):
    names = []

    def read_rows(dialog):
        table = dialog.findChild(MinutesTable)
        names.extend(table.model().index(row, 0).data() for row in table.shown_rows())
        dialog.reject()

    walk_in(running)
    finish(running, read_rows)
    assert "Hana Berg" in names


def test_recording_an_overdue_session_ends_on_what_was_recorded(running):
    settle_on_tuesday(running, "Record what was done", "Record session")
    running.until(lambda: "Finished. To correct" in running.reads())
    assert running.window.workspace.sessions.isVisible()


def reopen_on_tuesday(user, path):
    set_clock(user, TUESDAY)
    user.window.document.history.setClean()
    user.window.files.open(path)
    user.window.workspace.run.runner.tick()
    user.wait()


def test_a_run_saved_in_a_file_keeps_its_training_though_the_records_have_changed(user, saved_run):
    ran = user.gym
    last = max((block for block in ran.plan.blocks if block.patient == "p1"), key=lambda block: block.start)
    user.window.document.open(small_gym(), "Another gym")
    user.window.records.write(lambda db: gyms.remember_avoid(db, ran, "p1", last.robot))
    reopen_on_tuesday(user, saved_run)
    assert {fact.block for fact in user.gym.progress.facts} == set(ran.plan.blocks)


def test_a_file_saved_during_a_run_is_not_recorded_twice(user, saved_run):
    set_clock(user, MONDAY, minutes=120)
    finish(user)
    reopen_on_tuesday(user, saved_run)
    with user.answering("Cancel") as said:
        user.press("Ctrl+Shift+F")
    assert f"recorded on {MONDAY}, and counts once" in said[0]
