"""Discharging a patient."""

import datetime

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.clinic.records.sync import discharging
from rehabgym_gui.ui.notes.viewer import show_report
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.form import Form


def _warning(session: stored_sessions.Listed, today: datetime.date) -> str:
    if session.is_prepared(today):
        return "They leave today’s session too. If they trained in it, finish it first, or its minutes will not count."
    return f"Their session of {session.date} is not finished, so its minutes are not in the report yet."


def ask_discharge(parent: QWidget, records: Records, patient: str, name: str, today: datetime.date) -> None:
    text = f"{name} leaves their groups and the sessions to come. Their record stays, under “Discharged patients”."
    current = records.read(lambda db: stored_sessions.current(db, today))
    waiting = [each for each in current if patient in each.patients and each.awaits_finish(today)]
    warnings = dict.fromkeys(_warning(each, today) for each in waiting)
    form = Form(parent, "Discharge", "Discharge", "\n\n".join([text, *list(warnings)[-3:]]))
    form.add("Date", date := DateField(today))
    form.rows.addRow(report := QCheckBox("Show the progress report"))
    report.setChecked(True)
    wants_report = []

    def confirm() -> None:
        if date.day > today:
            raise InputError(f"The date {date.day} has not come yet.")
        records.write(lambda db: discharging.discharge_patient(db, patient, date.day, today), undo=f"Discharge {name}")
        wants_report.append(report.isChecked())

    if form.run(confirm) and wants_report[0]:
        show_report(parent, records, patient, today)
