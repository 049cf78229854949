"""Undo works wherever the focus is, and whatever the clock does."""

import pytest

from rehabgym_gui.clinic.edits import session_clock
from tests.gyms import example


@pytest.mark.parametrize(("name", "text"), [("Length", "90"), ("Start time", "10:00"), ("Score now", "30")])
def test_undo_and_redo_from_the_field_that_was_typed_in(user, name, text):
    user.window.document.open(example(), "Test")
    user.fill(name, text + "\n")
    changed = user.gym
    assert changed != example()
    user.fill(name, "7")
    user.press("Ctrl+Z")  # takes back only what was being typed
    assert user.gym == changed
    user.press("Ctrl+Z")
    assert user.gym == example()
    user.press("Ctrl+Y")
    assert user.gym == changed


def test_the_passing_of_time_is_never_a_step(planned, tmp_path):
    document, wall = planned.window.document, [1_780_000_000.0]
    planned.window.clock.now = lambda: wall[0]

    def minutes_pass(minutes):
        now = planned.gym.progress.now
        wall[0] += 60 * minutes
        planned.until(lambda: planned.gym.progress.now > now)

    document.open(session_clock.started(planned.gym, wall[0], on_time=False), "Running")
    minutes_pass(6)
    assert not document.history.canUndo()
    document.edit("Change note", planned.gym.changed(note="Fire drill"))
    document.saved_as(tmp_path / "saved.rehabgym")
    minutes_pass(5)
    assert document.unsaved
    planned.press("Ctrl+Z")
    assert planned.gym.note == example().note
    minutes_pass(5)
    planned.press("Ctrl+Y")
    assert planned.gym.note == "Fire drill"
