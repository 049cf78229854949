"""The skills that a patient trains: ticks on their page, and the review that follows an upgrade."""

from functools import partial
from sqlite3 import Connection

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.records.store import clinic_settings, patients, prescriptions
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, row
from rehabgym_gui.ui.widgets.text import label, literal


class Prescription(QWidget):
    def __init__(self, records: Records) -> None:
        super().__init__()
        self._records, self._patient = records, ""
        self._boxes: dict[str, QCheckBox] = {}
        self._row, self._hint = row(), label(role="muted")
        self.setLayout(row(label("Trains", "heading"), self._row, self._hint, STRETCH))

    def show_patient(self, patient: str) -> None:
        self._patient, prescribed = patient, self._records.read(partial(prescriptions.of, patient=patient))
        if list(prescribed) != list(self._boxes):
            clear(self._row)
            self._boxes = {skill: QCheckBox(literal(skill)) for skill in prescribed}
            for skill, box in self._boxes.items():
                box.clicked.connect(partial(self._tick, skill))
                self._row.addWidget(box)
        for skill, box in self._boxes.items():
            box.setChecked(bool(prescribed[skill]))
        unticked = "Tick a skill to have it planned." if prescribed else "Nothing yet: a skill needs a score first."
        self._hint.setText("" if any(prescribed.values()) else unticked)

    def _tick(self, skill: str, *_: object) -> None:
        trains = self._boxes[skill].isChecked()
        change = partial(prescriptions.prescribe, patient=self._patient, skill=skill, trains=trains)
        self._records.attempt(lambda: self._records.write(change, undo=f"{'Tick' if trains else 'Untick'} {skill}"))


def review_after_upgrade(parent: QWidget, records: Records) -> None:
    """Earlier releases planned every skill that had a score. Show once those that were never trained."""
    if not records.read(lambda db: clinic_settings.get(db, clinic_settings.REVIEW_PRESCRIPTIONS)):
        return
    untrained, names = records.read(lambda db: (prescriptions.never_trained(db), patients.search(db)))
    text = (
        "A score no longer means that a skill is trained: only a tick does. These skills have a score and were never"
        " trained. They stay in plans unless you untick them."
    )
    form = Form(parent, "Which skills are trained?", "OK", text)
    labels = {str(index): f"{names[patient]}: {skill}" for index, (patient, skill) in enumerate(untrained)}
    form.body.addWidget(skills := Checklist("Skills", labels, labels))
    form.resize(480, 460)

    def write(db: Connection) -> None:
        for index in labels.keys() - set(skills.ticked()):
            prescriptions.prescribe(db, *untrained[int(index)], trains=False)

    if untrained:
        form.run(lambda: records.write(write, undo="Untick skills"))
    form.deleteLater()
    records.write(lambda db: clinic_settings.put(db, clinic_settings.REVIEW_PRESCRIPTIONS, False))
