"""A gym that was saved during its run knows less than the record of that run."""

from rehabgym_gui.clinic.edits import live_events
from tests.ui.sessions.test_days import MONDAY, finish, listed, set_clock, trained


def correct_from(user, path):
    user.window.files.open(path)
    with user.answering("Correct the minutes", "Record session"):
        user.press("Ctrl+Shift+F")


def test_a_correction_keeps_the_session_in_its_group(user, saved_run):
    finish(user, lambda _: user.fill("Keep as a group", "Morning\n"))
    correct_from(user, saved_run)
    assert [each.group for each in listed(user)] == ["Morning"]


def test_a_correction_keeps_the_minutes_of_a_patient_who_walked_in_since(user, saved_run):
    newcomer = user.gym.patients[0].changed(id="new", name="Finn Gray", identifier="", record="")
    user.window.workspace.run.runner.report("Walks in", lambda gym: live_events.walks_in(gym, newcomer))
    user.wait()
    set_clock(user, MONDAY, user.gym.minutes)
    finish(user)
    recorded = trained(user, "Finn Gray")
    assert recorded
    correct_from(user, saved_run)
    assert trained(user, "Finn Gray") == recorded


def test_opening_it_points_to_the_session_once_that_is_recorded(user, saved_run):
    user.window.document.history.setClean()
    user.window.files.open(saved_run)
    assert "since been recorded" not in user.reads()
    finish(user)
    user.window.document.history.setClean()
    user.window.files.open(saved_run)
    assert f"since been recorded, on {MONDAY}" in user.reads()
    user.click("What was done")
    assert user.window.workspace.sessions.isVisible()
