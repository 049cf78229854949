"""The page for today's patients, which shows who is on record and which limits are for today only."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.ui.setup.columns import PATIENTS
from rehabgym_gui.ui.setup.roster import Roster
from rehabgym_gui.ui.setup.sheet import Column, Layout, Look
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.text import button

_HINT = "A patient on record brings their limits, and a limit that you add here goes there. Press Enter to see more."


def _show_record(_: Gym, patient: PatientEntry) -> str:
    return "✓ Linked" if patient.is_linked else "Not linked"


def _record_look(_: Gym, patient: PatientEntry) -> Look:
    return Look(filled_in=not patient.is_linked, remark=_HINT)


def _remove_patients(gym: Gym, ids: set[str]) -> Gym:
    return setup_edits.remove(gym, patients=ids)


class PatientRoster(Roster):
    records_wanted = Signal()
    record_picked = Signal(str)
    appointments_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(
            document,
            _with_record_column(partial(self._pick, document)),
            "patient",
            setup_edits.add_patient,
            _remove_patients,
        )
        hint = "Add patients who are on record, with their limits and scores"
        self._adders.addWidget(button("From the records…", self.records_wanted.emit, hint=hint))
        hint = "For patients who come and leave at their own times"
        self._adders.addWidget(button("Appointments…", self.appointments_wanted.emit, hint=hint))

    def _pick(self, document: Document, _parent: QWidget, _gym: Gym, patient: PatientEntry) -> Gym:
        self.record_picked.emit(patient.id)
        return document.gym


def _with_record_column(pick: Callable[[QWidget, Gym, PatientEntry], Gym]) -> Layout:
    record = Column("Record", _show_record, None, _HINT, 10, pick=pick, look=_record_look)
    return replace(PATIENTS, columns=lambda gym: [*PATIENTS.columns(gym), record])
