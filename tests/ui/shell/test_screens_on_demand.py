"""A screen is built when it is first opened, and so has missed every change until then."""

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QLineEdit, QWidget

from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.ui.shell.tabs import Tab
from solver import solve
from tests.gyms import example


def looks(window):
    for _ in range(5):  # a page fills itself in one turn, and shows its new parts in the next
        QApplication.processEvents()
    widgets = (each for each in window.findChildren(QWidget) if isinstance(each, QLabel | QLineEdit | QAbstractButton))
    return [(each.text(), each.isEnabled()) for each in widgets if each.isVisible()]


@pytest.mark.parametrize(
    ("tab", "page"),
    [(Tab.SETUP, 0), (Tab.SETUP, 1), (Tab.SETUP, 2), (Tab.RUN, 0), (Tab.PATIENTS, 0), (Tab.SESSIONS, 0)],
)
def test_a_screen_that_is_built_late_starts_up_to_date(user, monkeypatch, tab, page):
    monkeypatch.setattr(user.window.analyst, "_ask", lambda *_: None)  # its answers would come in between
    window, gym = user.window, example("morning-group")
    gym = setup_edits.change_patient(gym, gym.patients[-1].id, helpers=3)  # more than the staff, which Setup points out
    window.records.write(lambda db: groups.save_gym(db, gym, "Morning"))
    window.document.open(gym.with_result(solve(gym.problem)), "Planned")
    window.workspace.go_to(tab)
    if tab is Tab.SETUP:
        user.setup.pages.setCurrentIndex(page)
    at_first = looks(window.workspace)
    window.document.changed.emit()
    window.records.changed.emit()
    assert looks(window.workspace) == at_first
