"""A patient's training on record, and correcting it."""

from sqlite3 import Connection

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.sessions.finished_sessions import Training
from rehabgym_gui.clinic.records.store import curves, patients
from rehabgym_gui.ui.notes.viewer import show_session_notes
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import confirm_risk
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.minutes_grid import MinutesGrid
from rehabgym_gui.ui.widgets.text import button, label

_UNKNOWN_LENGTH = 120
"""Minutes, for a session from before plans were stored."""


def confirm_total(parent: QWidget, name: str, total: float, session_minutes: float) -> None:
    """Raises `InputError` if a patient's minutes exceed the session's, unless the user says that they are right."""
    text = f"{name}’s minutes add up to {total:g}, and the session lasts {session_minutes:g}."
    if total > session_minutes and not confirm_risk(parent, text, safe="Correct them", risky="They are right"):
        raise InputError(text)


def correct_minutes(parent: QWidget, records: Records, key: str, patient: str, robot: str) -> None:
    """Starts on the row of the robot with this name."""
    details, possible = records.read(lambda db: (patients.details(db, patient), _possible(db, key, patient)))
    if details is None or not possible:
        raise InputError("This patient has no skill that a robot on record trains.")
    text = f"The minutes that {details.label} trained on {possible[0].date}, without rest."
    form = Form(parent, "Correct the minutes", "Save", text)
    rows = {each: (each.robot_label, each.skill) for each in possible}
    grid = MinutesGrid(("Robot", "Skill"), rows, {each: each.minutes for each in possible if each.minutes})
    form.body.addWidget(grid)
    if chosen := [each for each in possible if each.robot_label == robot]:
        grid.start_on(chosen[0])
    grid.setFocus()

    def save(db: Connection) -> None:
        finished_sessions.correct(
            db, key, patient, [each._replace(minutes=value) for each, value in grid.entered().items()]
        )

    def confirm() -> None:
        length = records.read(lambda db: stored_sessions.find(db, key)).minutes or _UNKNOWN_LENGTH
        confirm_total(form, details.label, sum(grid.entered().values()), length)
        records.write(save, undo="Correct the minutes")

    form.resize(520, 340)
    form.guard(grid.above_zero)
    form.run(confirm)


def _possible(db: Connection, key: str, patient: str) -> list[Training]:
    """What is on record, and a row of no minutes for each other robot that trains one of the patient's skills."""
    done = [each for each in finished_sessions.done_in(db, key) if each.patient == patient]
    used, date = {(each.robot, each.skill) for each in done}, finished_sessions.finished_on(db, key) or ""
    skills = {*curves.Curves(db).of(patient), *(each.skill for each in done)}
    return done + [
        Training(key, date, skill, 0, patient, robot.id, robot.label)
        for robot in gyms.robots(db).values()
        for skill in robot.trained_skills
        if skill in skills and (robot.id, skill) not in used
    ]


class TrainingList(QWidget):
    def __init__(self, records: Records) -> None:
        super().__init__()
        self._records = records
        self._rows: list[Training] = []
        self.grid = Grid("Training")
        self._buttons = (
            button("Treatment note…", lambda: records.attempt(self._show_note), hint="Of the selected session"),
            button("Correct…", lambda: records.attempt(self._correct), hint="This patient’s minutes in that session"),
        )
        self.setLayout(column(row(label("Training", "heading"), STRETCH, *self._buttons), self.grid))
        self.grid.itemActivated.connect(self._buttons[1].click)

    def show_patient(self, patient: str) -> None:
        chosen = self._chosen if self._rows else None
        self._rows = self._records.read(lambda db: finished_sessions.training(db, patient))
        lines = [(each.date, each.robot_label, each.skill, f"{each.minutes:g}") for each in self._rows]
        self.grid.show_rows(("Date", "Robot", "Skill", "Minutes"), lines)
        self.grid.selectRow(self._rows.index(chosen) if chosen in self._rows else 0)
        for each in self._buttons:
            each.setEnabled(bool(self._rows))

    @property
    def _chosen(self) -> Training:
        return self._rows[max(0, self.grid.currentRow())]

    def _show_note(self) -> None:
        show_session_notes(self, self._records, self._chosen.session, self._chosen.patient)

    def _correct(self) -> None:
        correct_minutes(self, self._records, self._chosen.session, self._chosen.patient, self._chosen.robot_label)
