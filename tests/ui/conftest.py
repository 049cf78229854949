import pytest
from PySide6.QtCore import QEvent

from rehabgym_gui.ui.widgets import theme
from tests.gyms import example
from tests.ui.user import User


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
