"""Saying who a gym's patients are: someone on record, or someone new."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import partial
from sqlite3 import Connection

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from rehabgym_gui.clinic.basics.identity import folded
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.sync import edits_to_records
from rehabgym_gui.ui.patients.merge_form import ask_merge
from rehabgym_gui.ui.patients.summary import summary
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.dialogs import choose, confirm, confirm_risk
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import STRETCH, column, scrolling
from rehabgym_gui.ui.widgets.text import label

_SOMEONE_NEW = ""


class _NewName(Enum):
    """What a name that was typed over a linked patient's means."""

    CORRECT = auto()
    REPLACE = auto()
    MERGE = auto()


def _labels(db: Connection, records: Sequence[str]) -> dict[str, str]:
    return {record: who.label for record in records if (who := patients.details(db, record))}


class Identities:
    """Each method may raise an `InputError`."""

    def __init__(self, window: QWidget, document: Document, records: Records) -> None:
        self._window, self._document, self._records = window, document, records

    def offer_records(self, typed: Sequence[PatientEntry], *, amend: bool = False) -> None:
        """For patients with a name that is on record, as they were typed. Until then, the records' limits hold."""
        text = "This name is" if len(typed) == 1 else "These names are"
        form = Form(self._window, "Who is this?", "OK", f"{text} on record. A record brings its limits and scores.")
        boxes = [(entry, self._add_choice(form, entry)) for entry in typed]
        form.body.removeItem(form.rows)
        form.body.addWidget(scrolling(column(form.rows, STRETCH)))
        form.resize(560, min(130 + 80 * len(boxes), 560))
        boxes[0][1].setFocus()

        def linked(db: Connection) -> Gym:
            gym, chosen = self._document.gym, [box.currentData() for _, box in boxes if box.currentData()]
            if len(set(chosen)) < len(chosen):
                raise InputError("Two patients cannot share one record.")
            for entry, box in boxes:
                if box.currentData() != _SOMEONE_NEW:
                    gym = edits_to_records.link(db, gym, entry, box.currentData())
                else:
                    gym = setup_edits.replace_patient(gym, entry.changed(record=patients.someone_new(), tag=""))
            return gym

        def apply() -> None:
            gym = self._records.write(linked)
            (self._document.amend if amend else self._document.edit)("Link to the records", gym)

        form.run(apply)

    def _add_choice(self, form: Form, entry: PatientEntry) -> QComboBox:
        in_gym = {other.record for other in self._document.gym.patients if other.id != entry.id}
        free = [
            key
            for key in self._records.read(lambda db: patients.namesakes(db, entry.plain_name, entry.identifier))
            if key not in in_gym
        ]
        options = {
            key: f"{name}, on record" for key, name in self._records.read(partial(_labels, records=free)).items()
        }
        box = form.choice(entry.label, {**options, _SOMEONE_NEW: "Someone else of this name"})
        form.rows.addRow(about := label(role="muted", wrap=True))

        def describe() -> None:
            record = box.currentData()
            about.setText(
                self._records.read(partial(summary, record=record)) if record else "Gets a record of their own."
            )

        box.currentIndexChanged.connect(describe)
        describe()
        return box

    def ask_about_new_name(self, typed: PatientEntry) -> None:
        """A linked patient's name was typed over. Nothing has changed yet."""
        old = self._document.gym.patient.get(typed.id)
        if old is None:
            return
        text = f"This row is {old.label}’s, who is on record. Is “{typed.plain_name}” the same person?"
        others = self._records.read(lambda db: set(patients.namesakes(db, typed.plain_name)) - {old.record})
        choices = {_NewName.CORRECT: "Correct the name on record", _NewName.REPLACE: "Put someone else in this row"}
        if others:
            choices = dict(reversed(choices.items())) | {_NewName.MERGE: "Merge the two records…"}
        answer = choose(self._window, text, choices)
        if answer is _NewName.MERGE:
            ask_merge(self._window, self._records, old.record, min(others))
        elif answer is _NewName.CORRECT:
            details = typed.plain_name, typed.identifier, typed.side
            self._records.write(lambda db: patients.describe(db, old.record, *details), undo=f"Rename {old.label}")
            self._document.edit("Edit patients", setup_edits.replace_patient(self._document.gym, typed))
        elif answer is _NewName.REPLACE:
            fresh = PatientEntry(id=old.id, name=typed.plain_name, skills={})
            self._replace(limits.applied(fresh, limits.beyond(limits.of(typed), limits.of(old))))

    def _replace(self, entry: PatientEntry) -> None:
        """In the same row, without the pins and decisions of whoever was there."""
        gym = self._document.gym
        rows = tuple(entry if patient.id == entry.id else patient for patient in gym.patients)
        self._document.edit("Replace patient", setup_edits.remove(gym, patients=[entry.id]).changed(patients=rows))

    def review(self, patient: str) -> None:
        """What a click on a patient's Record cell does."""
        entry = self._document.gym.patient[patient]
        if entry.is_linked:
            text = f"{entry.label}\n\n{self._records.read(partial(summary, record=entry.record))}"
            if confirm_risk(self._window, text, safe="OK", risky="This is someone else"):
                unlinked = entry.changed(record=patients.someone_new(), tag="", identifier="")
                self._document.edit("Unlink patient", setup_edits.replace_patient(self._document.gym, unlinked))
        elif self._records.read(lambda db: patients.namesakes(db, entry.plain_name, entry.identifier)):
            self.offer_records([entry])
        else:
            self._offer_to_add(entry)

    def _offer_to_add(self, entry: PatientEntry) -> None:
        text = f"{entry.label} is not on record. Finishing the session adds them, with their limits and scores."
        if confirm(self._window, text, "Add them now"):
            gym = self._document.gym
            alone = gym.changed(progress=None, plan=None)
            alone = setup_edits.remove(alone, patients=set(gym.patient) - {entry.id})
            stored = self._records.write(partial(gyms.store, gym=alone), undo=f"Add {entry.label}")
            self._document.amend("Link to the records", gyms.linked(self._document.gym, stored))

    def add_from_records(self) -> None:
        here = {patient.record for patient in self._document.gym.patients}
        names = {key: name for key, name in self._records.read(patients.search).items() if key not in here}
        if not names:
            raise InputError(
                "Everyone on record is in this gym already." if here - {""} else "Nobody is on record yet."
            )
        form = Form(self._window, "Add from the records", "Add", "Each patient comes with their limits and scores.")
        search, who = QLineEdit(), Checklist("Patients on record", names)
        search.setPlaceholderText("Search")
        search.setAccessibleName("Search patients")
        form.body.addWidget(search)
        form.body.addWidget(who)

        def narrow(text: str) -> None:
            for item in who.entries():
                item.setHidden(folded(text.strip()) not in folded(item.text()))

        def add() -> None:
            if not who.ticked():
                raise InputError("Tick at least one patient.")
            gym = self._records.read(lambda db: gyms.with_patients(db, self._document.gym, who.ticked()))
            self._document.edit("Add patients", gym)

        search.textChanged.connect(narrow)
        search.setFocus()
        form.resize(420, 460)
        form.run(add)
