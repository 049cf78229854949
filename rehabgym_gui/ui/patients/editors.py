"""Editing the clinic's robots and a patient's record, with the Setup screen's own tables."""

import datetime
from sqlite3 import Connection

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.scores import check_score
from rehabgym_gui.clinic.records import curves, gyms, patients
from rehabgym_gui.clinic.tables import cells, typed_values
from rehabgym_gui.clinic.tables.assessments import Assessment
from rehabgym_gui.ui.setup.columns import STANDING_LIMITS, STANDING_ROBOTS
from rehabgym_gui.ui.setup.roster import RobotRoster
from rehabgym_gui.ui.setup.score_grid import ScoreGrid
from rehabgym_gui.ui.setup.sheet import Sheet
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.text import label


def _scratch(form: Form, records: Records, who: list[str]) -> Document:
    document = Document(form)
    document.gym = records.read(lambda db: gyms.gym_of(db, Gym.new(), who, gyms.robots(db)))
    QShortcut(QKeySequence.StandardKey.Undo, form).activated.connect(document.history.undo)
    QShortcut(QKeySequence.StandardKey.Redo, form).activated.connect(document.history.redo)
    return document


def edit_robots(parent: QWidget, records: Records) -> None:
    form = Form(parent, "The clinic’s robots", "Save")
    document = _scratch(form, records, [])
    form.body.addWidget(RobotRoster(document, STANDING_ROBOTS))
    form.resize(900, 420)
    form.run(lambda: records.write(lambda db: gyms.set_robots(db, document.gym)))


def edit_patient(parent: QWidget, records: Records, patient: str) -> None:
    form = Form(parent, "Limits and curves", "Save")
    document = _scratch(form, records, [patient])
    before, limits, scores = document.gym.patients[0], Sheet(document, STANDING_LIMITS), ScoreGrid(document)
    limits.show_rare(True)
    limits.setFixedHeight(4 * limits.fontMetrics().height() + 16)
    for widget in (limits, scores):
        form.body.addWidget(widget)
    if not document.gym.robots:
        form.body.insertWidget(0, label("Enter the clinic’s robots first: they say which skills there are.", "error"))
    document.changed.emit()

    def save(db: Connection) -> None:
        gym = document.gym.changed(patients=document.gym.patients[:1])
        gyms.store(db, gym, replace=True)
        gyms.drop_skills(db, patient, before.skills.keys() - gym.patients[0].skills.keys())

    limits.setFocus()
    form.resize(1100, 560)
    form.run(lambda: records.write(save))


def add_patient(parent: QWidget, records: Records) -> str | None:
    form, added = Form(parent, "New patient", "Add"), []
    name = form.line("Name")
    name.setMaxLength(200)

    def add(db: Connection) -> None:
        if patients.called(db, typed_values.name(name.text())):
            raise InputError("A patient of that name is on record, perhaps archived. Add something to tell them apart.")
        added.append(patients.add(db, typed_values.name(name.text())))

    return added[0] if form.run(lambda: records.write(add)) else None


def add_score(parent: QWidget, records: Records, patient: str, skill: str) -> None:
    known = records.read(
        lambda db: [*curves.Curves(db).of(patient), *(robot.trains for robot in gyms.robots(db).values())]
    )
    if not known:
        raise InputError("Enter the clinic’s robots first: they say which skills there are.")
    scales, form = records.read(patients.scales), Form(parent, "Add a score", "Add")
    skills = form.choice("Skill", {name: f"{name} ({scales.get(name, Scale()).label})" for name in known}, skill)
    score, date = form.line("Score"), form.line("Date (year-month-day)", str(datetime.date.today()))
    minutes = form.line("Minutes trained so far")

    def follow() -> None:
        minutes.setText(
            typed_values.shown(records.read(lambda db: curves.Curves(db).minutes(patient, skills.currentData())))
        )

    def add(db: Connection) -> None:
        scale, trained = scales.get(skills.currentData(), Scale()), typed_values.number(minutes.text())
        check_score(value := typed_values.number(score.text()), scale)
        if not 0 <= trained <= 1e9:
            raise InputError("The minutes trained must be at least 0.")
        if (day := cells.date(date.text(), "")) and day > datetime.date.today():
            raise InputError(f"The date {day} has not come yet.")
        patients.assess(db, Assessment(patient, skills.currentData(), trained, value, scale.max, day))

    skills.currentIndexChanged.connect(follow)
    follow()
    score.setFocus()
    form.run(lambda: records.write(add))
