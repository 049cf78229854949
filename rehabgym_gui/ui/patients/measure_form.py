"""The form that adds a value of a measure that plans do not use."""

import datetime
from dataclasses import replace
from sqlite3 import Connection

from PySide6.QtWidgets import QComboBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import measures
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.records.store import measurements
from rehabgym_gui.clinic.records.store.measurements import Measurement
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form, read_line

_BETTER = {"higher": "Higher", "lower": "Lower", "": "Neither"}
_ABOUT = "It goes into charts, notes and reports. Plans do not use it. Choose a measure, or type your own."
_LONGEST = 100


def add_measure(parent: QWidget, records: Records, patient: str, chosen: Measure | None = None) -> Measure | None:
    """Return the measure that a value was added in, or None."""
    offered = {
        each.name: each for each in (*measures.COMMON, *records.read(measurements.in_use), *filter(None, [chosen]))
    }
    form, added = Form(parent, "Add a measure", "Add", _ABOUT), []
    name = form.choice("Measure", {each: each for each in offered}, chosen.name if chosen else None)
    name.setEditable(True)
    name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    value, unit, better = form.line("Value"), form.line("Unit"), form.choice("Which is better", _BETTER)
    date = form.line("Date (year-month-day)", str(datetime.date.today()))

    def named() -> Measure:
        text = " ".join(name.currentText().split())[:_LONGEST]
        own = (each for key, each in offered.items() if key.casefold() == text.casefold())
        return next(own, None) or measures.named(text) or Measure(text)

    def follow() -> None:
        unit.setText(named().unit)
        better.setCurrentIndex(better.findData(named().better))

    def add(db: Connection) -> None:
        typed_unit = unit.text().strip()[:_LONGEST]
        measure = replace(named(), unit=measures.unit_named(typed_unit) or typed_unit, better=better.currentData())
        typed_values.name(measure.name)
        if not measure.holds(number := read_line(value, measure.value)):
            raise InputError(
                f"The value must be from 0 to {measure.top:g}." if measure.top else "The value must be at least 0."
            )
        measurements.add(db, patient, measure, Measurement(number, read_line(date, typed_values.past_date)))
        added.append(measure)

    name.currentTextChanged.connect(follow)
    follow()
    if chosen:
        value.setFocus()
    return added[-1] if form.run(lambda: records.write(add, undo="Add a measure")) else None
