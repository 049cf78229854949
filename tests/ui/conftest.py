import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QLabel

from rehabgym_gui.ui.widgets import theme
from tests.gyms import example
from tests.ui.user import User

_LOOKS_AT_A_DIALOG = 30


@pytest.fixture(scope="session", autouse=True)
def styled(qapp):
    theme.follow_system(qapp)


@pytest.fixture
def user(qtbot, qapp, supervisor):
    """Someone at a freshly opened window."""
    user = User(qtbot, supervisor)
    yield user
    user.leave()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def planned(user):
    """Someone looking at the example's plan."""
    user.plan(example())
    return user


@pytest.fixture(autouse=True)
def no_dialog_waits(qapp):
    """A dialog that no test answers fails that test, rather than hang the run."""
    waiting, unanswered = [], []

    def look():
        dialog = qapp.activeModalWidget()
        waiting[:] = [*waiting, dialog] if dialog and dialog in waiting else [dialog]
        if dialog and len(waiting) > _LOOKS_AT_A_DIALOG:
            unanswered.append(" ".join(label.text() for label in dialog.findChildren(QLabel)))
            dialog.done(0)

    timer = QTimer(interval=1000)
    timer.timeout.connect(look)
    timer.start()
    yield
    timer.stop()
    assert not unanswered
