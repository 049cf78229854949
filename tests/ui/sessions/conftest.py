import pytest

from rehabgym_gui.clinic.document import gym_file
from tests.ui.sessions.test_days import MONDAY, set_clock, small_gym


@pytest.fixture
def saved_run(user, tmp_path):
    """A gym file that was saved just after its run began."""
    set_clock(user, MONDAY)
    user.plan(small_gym())
    user.press("Ctrl+3")
    user.click("Start now")
    gym_file.write(path := tmp_path / "monday.rehabgym", user.gym)
    return path
