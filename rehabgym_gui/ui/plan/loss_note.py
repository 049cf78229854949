"""A strip that says what the last edit or event took away from someone."""

from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic.reports import losses
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label
from solver.model.plan import Plan

_STAYS_MINUTES = 10


def _minutes_run(table: Timetable) -> float:
    return table.gym.problem.now * table.gym.step_minutes


class LossNote(QFrame):
    """The note stays as long as the plan that it describes, also when switches are accepted.

    A new start time removes it, since its clock times would be wrong. So do a few minutes of a run.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self._text = label(wrap=True)
        self._about: tuple[str, Plan] | None = None
        self._until = 0.0
        """In minutes from the start."""
        self.setLayout(row((self._text, 1), button("Dismiss", self.forget, "quiet"), margin=4))
        self.hide()

    def compare(self, before: Timetable, after: Timetable) -> None:
        if before.blocks != after.blocks or before.gym.step_minutes != after.gym.step_minutes:
            self._text.setText(text := losses.taken_away(before, after))
            self._about = (after.gym.start, after.blocks) if text else None
            self._until = _minutes_run(after) + _STAYS_MINUTES
            self.show_table(after)

    def show_table(self, table: Timetable | None) -> None:
        is_about_it = table is not None and table.current and (table.gym.start, table.blocks) == self._about
        self.setVisible(table is not None and is_about_it and _minutes_run(table) <= self._until)

    def forget(self) -> None:
        self._about = None
        self.hide()
