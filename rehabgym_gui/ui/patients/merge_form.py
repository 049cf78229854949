"""Merging a patient's record into another record of the same person."""

from difflib import SequenceMatcher
from functools import partial

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.identity import name_key
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.sessions import merging
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.ui.patients.summary import summary
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.text import label


def _unlikeness(name: str, other: str) -> float:
    return -SequenceMatcher(None, " ".join(name_key(name)), " ".join(name_key(other))).ratio()


def ask_merge(parent: QWidget, records: Records, patient: str, likely: str = "") -> str | None:
    """Returns the record that is kept. The most similar names are offered first."""
    others = records.read(lambda db: patients.search(db) | patients.search(db, archived=True))
    name = others.pop(patient, None)
    if name is None or not others:
        raise InputError("There is no other record to merge with.")
    text = (
        f"The record that you choose keeps its name and ID. It takes {name}’s scores, training and groups,"
        " and the stricter of each limit. This can be undone."
    )
    form = Form(parent, "Merge two records", "Merge", text)
    form.rows.addRow(label(name, "heading"), label(records.read(partial(summary, record=patient)), wrap=True))
    kept = form.choice(
        "Is the same person as", dict(sorted(others.items(), key=lambda each: _unlikeness(name, each[1]))), likely
    )
    form.rows.addRow("", about := label(wrap=True))

    def describe() -> None:
        about.setText(records.read(partial(summary, record=kept.currentData())))

    def merge() -> None:
        records.write(lambda db: merging.merge(db, kept.currentData(), patient), undo=f"Merge {name}")
        records.remarked.emit(f"{name}’s record is now part of {others[kept.currentData()]}’s.")

    kept.currentIndexChanged.connect(describe)
    describe()
    form.setMinimumWidth(560)
    return str(kept.currentData()) if form.run(merge) else None
