import pytest

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.records.sessions import groups
from tests.ui.sessions.test_days import MONDAY, set_clock, small_gym
from tests.ui.user import User


@pytest.fixture
def saved_run(user, tmp_path):
    """A gym file that was saved just after its run began."""
    set_clock(user, MONDAY)
    user.plan(small_gym())
    user.press("Ctrl+3")
    user.click("Start now")
    gym_file.write(path := tmp_path / "monday.rehabgym", user.gym)
    return path


@pytest.fixture
def clinic(user):
    set_clock(user, MONDAY)
    user.window.records.write(lambda db: groups.save_gym(db, small_gym(), "Morning"))
    return user


@pytest.fixture
def launch(user, qtbot, supervisor):
    """Opens another window on that day. Each must close without a question."""
    opened = []

    def launch(day, minutes=0):
        opened.append(new := User(qtbot, supervisor))
        set_clock(new, day, minutes)
        new.window.records.changed.emit()
        return new

    yield launch
    for each in opened:
        each.leave()
