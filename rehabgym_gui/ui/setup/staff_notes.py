"""Notes that warn, before planning, of time lost to rounding and of too few staff."""

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import finer_steps, setup_edits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label, say
from solver.model.problem import Handling

_MOST_NAMES = 4


def _rounding_note(gym: Gym) -> str:
    worst = finer_steps.worst_rounding(gym)
    if worst is None:
        return ""
    what = f"{worst.minutes:g} min to get {'into' if worst.getting_in else 'out of'} {gym.robot[worst.robot].label}"
    return f"Times round up to whole steps: {what} counts as {worst.counted:g} min."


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
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    verb = "needs" if len(names) == 1 else "need"
    return f"{words.listing(names)} {verb} more people than the staff of {staff}, and may be left out of the plan."


class StaffNotes(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._errors = label(role="error", wrap=True)
        self._rounding, self._shortage = label(role="muted", wrap=True), label(role="error", wrap=True)
        self._finer = button("", self._use_finer_step, "quiet", "Less time is lost, and planning takes longer")
        self.setLayout(column(row(self._finer, (self._rounding, 1)), self._errors, self._shortage, spacing=2))
        self.hide()
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        gym = self._document.gym
        rounding, shortage = _rounding_note(gym), _shortage_note(gym)
        step = finer_steps.finer_step(gym) if rounding and not gym.progress else None
        self._errors.hide()
        say(self._rounding, rounding)
        say(self._shortage, shortage)
        self._finer.setText(f"Use {step:g}-minute steps" if step else "")
        self._finer.setVisible(step is not None)
        self.setVisible(bool(rounding or shortage))

    def _use_finer_step(self) -> None:
        gym = self._document.gym
        try:
            self._document.edit(
                "Change step", setup_edits.set_step(gym, finer_steps.finer_step(gym) or gym.step_minutes)
            )
        except InputError as error:
            say(self._errors, f"Step: {error}")
