"""Says before planning who needs more people than the staff has."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import label
from solver.model.problem import Handling

_MOST_NAMES = 4


def _shortage_note(gym: Gym) -> str:
    """Names the robots and patients that need more people than there are."""
    problem, staff = gym.problem, gym.staff
    if staff is None:
        return ""
    names = [
        gym.robot[robot.id].label
        for robot in problem.robots
        if Handling(bool(robot.enter_steps), bool(robot.exit_steps), robot.helpers, robot.attendants).most_people
        > staff
    ]
    names += [
        gym.patient[patient.id].label
        for patient in problem.patients
        if patient.helpers > staff and any(Handling.of(patient, robot).most_people > staff for robot in problem.robots)
    ]
    if not names:
        return ""
    names = words.at_most(names, _MOST_NAMES - 1)
    verb = "needs" if len(names) == 1 else "need"
    return f"{words.listing(names)} {verb} more people than the staff of {staff}, and may be left out of the plan."


class StaffNotes(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shortage = label(role="error", wrap=True)
        self.setLayout(column(self._shortage))
        self.hide()
        document.changed.connect(self._refresh)
        QTimer.singleShot(0, self, self._refresh)  # not yet: without a parent, it would open as a window

    def _refresh(self) -> None:
        self._shortage.setText(shortage := _shortage_note(self._document.gym))
        self.setVisible(bool(shortage))
