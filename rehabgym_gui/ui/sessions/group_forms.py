"""Making a group from the open gym, and editing one."""

import datetime
from dataclasses import replace
from sqlite3 import Connection

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import DAYS, Day
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import appointments, setup_edits
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.sync import day_settings
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.sessions.line_up import LineUp
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.dialogs import confirm
from rehabgym_gui.ui.widgets.form import Form, read_line
from rehabgym_gui.ui.widgets.layout import STRETCH, panel, row
from rehabgym_gui.ui.widgets.text import label, tip


def confirm_replacing(parent: QWidget, records: Records, name: str) -> None:
    if known := records.read(lambda db: groups.called(db, name)):
        text = f"There is a group called {quoted(known.name)} already."
        if not confirm(parent, f"{text} Replace its time, patients, robots and rules?", "Replace"):
            raise InputError(f"{text} Choose another name.")


def save_as_group(
    parent: QWidget, records: Records, gym: Gym, first_day: datetime.date | None, today: datetime.date
) -> Gym | None:
    """Returns the gym as one of that group. With `first_day`, it is stored as the group's first session too."""
    if gym.missing:
        raise InputError(gym.missing)
    text = (
        "A group keeps this gym’s time, patients, appointments, robots and rules, and is planned again with one click."
    )
    form, saved = Form(parent, "Save as a group", "Save", text), []
    name = form.line("Name", gym.group)
    name.setMaxLength(200)
    date = DateField(first_day) if first_day else None
    if date:
        form.add("This session is on", date)

    def write(db: Connection) -> Gym:
        linked = appointments.fixed(stored_sessions.linked(db, gym))
        if not gym.progress and not groups.called(db, name.text()):
            linked = appointments.from_absences(linked, linked.patient)
        with week_rosters.following(db, today):
            linked = linked.changed(group=groups.save_gym(db, linked, name.text()).name)
        if date:
            linked = day_settings.marked(db, None, linked.changed(session=patients.new_id(), date=date.day))
            stored_sessions.save(db, linked)
        return linked

    def save() -> None:
        if name.text() != gym.group:
            confirm_replacing(form, records, name.text())
        saved.append(records.write(write))

    return saved[0] if form.run(save) else None


def _weekday_boxes(form: Form, ticked: tuple[Day, ...]) -> dict[Day, QCheckBox]:
    boxes = {day: QCheckBox(day) for day in DAYS}
    for day, box in boxes.items():
        box.setChecked(day in ticked)
    form.add("Weekdays", panel(row(*boxes.values(), STRETCH)))
    form.rows.addRow("", label("Optional. With weekdays, the group can be planned by the week.", "muted"))
    return boxes


def edit_group(parent: QWidget, records: Records, group: groups.Group | None, today: datetime.date) -> None:
    """With None, a new group."""
    old = group or groups.Group(patients.new_id(), "", settings.usual_session(), {}, ())
    text = "For other rules, set them in one of the group’s sessions, and choose Records → Save as a group."
    form = Form(parent, "Edit group" if group else "New group", "Save", text)
    name = form.line("Name", old.name)
    name.setMaxLength(200)
    weekdays = _weekday_boxes(form, old.rules.days)
    line_up = LineUp(form, records)
    staff = form.line("Staff", typed_values.shown(old.rules.staff))
    staff.setPlaceholderText("any")
    staff.setToolTip(tip("How many people get patients in and out, you included. Leave it empty for no limit."))
    line_up.tab_through(staff)
    line_up.show(old.rules, old.patients, group.robots if group else None)

    def save() -> None:
        rules, who, what = line_up.chosen()
        rules = read_line(staff, lambda text: setup_edits.set_staff(rules, typed_values.optional(text)))
        members = {patient: old.patients.get(patient, ()) for patient in who}
        rules = rules.changed(days=tuple(day for day, box in weekdays.items() if box.isChecked()))
        new = replace(old.with_rules(rules), name=name.text(), patients=members, robots=what)
        if group:
            _confirm_cancelling(form, records.read(lambda db: week_rosters.days_lost(db, old, new, today)))
        records.write(
            lambda db: week_rosters.save_group(db, new, today), undo="Edit a group" if group else "Add a group"
        )

    form.run(save)


def _confirm_cancelling(parent: QWidget, dates: list[datetime.date]) -> None:
    if dates:
        days = words.listing([week_sheet.short_date(date) for date in dates])
        if not confirm(parent, f"This deletes what is planned for {days}, with your decisions.", "Delete"):
            raise InputError(f"Nothing is saved. Keep the weekdays as they were to keep {days}.")
