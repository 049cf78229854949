"""Edits a patient's robot settings on their record."""

import datetime
from sqlite3 import Connection

from PySide6.QtWidgets import QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.store import clinic_robots, prescriptions, robot_settings
from rehabgym_gui.ui.notes.note_form import settings_lines
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form


def edit_settings(parent: QWidget, records: Records, patient: str, name: str, today: datetime.date) -> None:
    def read(db: Connection) -> tuple[dict[str, str], dict[str, str]]:
        own, skills = robot_settings.of(db, patient), prescriptions.of(db, patient).keys()
        robots = clinic_robots.robots(db).items()
        return own, {key: each.label for key, each in robots if key in own or skills & set(each.trained_skills)}

    settings, robots = records.read(read)
    if not robots:
        raise InputError("This patient has no skill that a robot on record trains.")
    form = Form(parent, f"Robot settings: {name}", "Save", "Run shows them at set-up.")
    changed = settings_lines(form, robots, settings)
    form.resize(520, form.sizeHint().height())
    form.findChildren(QLineEdit)[0].setFocus()
    form.guard(changed)
    form.run(
        lambda: records.write(lambda db: robot_settings.replace(db, patient, changed(), today), undo="Robot settings")
    )
