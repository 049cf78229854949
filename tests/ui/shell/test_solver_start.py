"""A solver process that cannot load, or that first has to compile."""

import pytest

from rehabgym_gui.planning.supervisor import Supervisor
from tests.gyms import example
from tests.ui.user import User


@pytest.fixture
def newcomer(qtbot):
    """Someone whose solver process has yet to start."""
    supervisor = Supervisor()
    user = User(qtbot, supervisor)
    user.window.files.start(example(), "Example")
    yield user.window
    user.leave()
    supervisor.shut_down()


@pytest.mark.parametrize(
    ("library", "cause"),
    [("raise ImportError('DLL load failed')", "DLL load failed"), ("import os; os._exit(5)", "ended while starting")],
)
def test_a_solver_that_cannot_load_says_why_and_what_to_do(qtbot, newcomer, tmp_path, monkeypatch, library, cause):
    (tmp_path / "ortools.py").write_text(library)
    monkeypatch.syspath_prepend(tmp_path)
    newcomer.plan()
    qtbot.waitUntil(lambda: not newcomer.planner.busy, timeout=60_000)
    message = newcomer.planner.failure.message
    assert (cause in message, "Install RehabGym again" in message, "Plan again" in message) == (True, True, False)


def test_the_wait_for_the_first_compile_is_explained_and_can_be_stopped(qtbot, newcomer, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    headline = newcomer.workspace.review.summary._headline
    newcomer.plan()
    qtbot.waitUntil(lambda: "Preparing the solver" in headline.text(), timeout=60_000)
    newcomer.planner.stop()
    qtbot.waitUntil(lambda: not newcomer.planner.busy)
    assert headline.text() == "No plan yet"
