"""The form that adds a patient to a running session, with their precautions, limits and scores."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.reports import limit_words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.checklist import Checklist
from rehabgym_gui.ui.widgets.form import Form, read_line
from rehabgym_gui.ui.widgets.text import label, say

_ROBOTS_IN_VIEW = 5


class WalkInForm(Form):
    def __init__(self, parent: QWidget, records: Records, gym: Gym) -> None:
        text = "Choose someone on record, or give a name and the scores now. Ask about precautions first."
        super().__init__(parent, "A patient walks in", "Add", text)
        self._records, self._gym = records, gym
        self._who = self.choice("Patient", {"": "Someone new", **self._absent_on_record()})
        self._on_record = label(wrap=True)
        self.rows.addRow("", self._on_record)
        self._name = self.line("Name")
        self._scores = {skill: self.line(f"{skill} ({gym.scale(skill).label})") for skill in gym.skills}
        self._precautions = self.line("Precautions")
        self._side = self.choice("Affected side", limit_words.SIDES)
        self._avoid = Checklist("Must avoid", {robot.id: robot.label for robot in gym.robots})
        self._avoid.setFixedHeight(min(len(gym.robots), _ROBOTS_IN_VIEW) * (self._avoid.sizeHintForRow(0) + 4) + 8)
        self.add("Must avoid", self._avoid)
        self._most = self.line("At most (min)")
        self._helpers = self.line("People to get in and out")
        self._who.currentIndexChanged.connect(self._show_record)
        self._show_record()
        self.setMinimumWidth(480)

    def ask(self, add: Callable[[PatientEntry], None]) -> None:
        self.run(lambda: add(self._entry()))

    def _absent_on_record(self) -> dict[str, str]:
        try:
            known = self._records.read(patients.search)
        except InputError:
            return {}  # a session can go on without the records
        here = {patient.record for patient in self._gym.patients}
        return {record: name for record, name in known.items() if record not in here}

    def _recorded(self) -> PatientEntry | None:
        record = self._who.currentData()
        return self._records.read(lambda db: gyms.patient_entry(db, record, self._gym)) if record else None

    def _show_record(self) -> None:
        try:
            entry = self._recorded()
        except InputError as error:
            say(self.errors, str(error))
            return
        self.rows.setRowVisible(self._on_record, entry is not None)
        self.rows.setRowVisible(self._name, entry is None)
        self.rows.setRowVisible(self._side, entry is None)
        for skill, field in self._scores.items():
            field.setPlaceholderText("As on record" if entry and skill in entry.skills else "")
        self._show_avoided(entry.avoid if entry else ())
        if entry:
            on_record = limit_words.in_gym(self._gym, limits.of(entry)) or "no limits"
            self._on_record.setText(f"On record: {on_record}. What you add below goes there too.")

    def _show_avoided(self, on_record: tuple[str, ...]) -> None:
        """Tick the robots that the record says to avoid. The user cannot untick them here."""
        enabled = Qt.ItemFlag.ItemIsEnabled
        for robot, item in zip(self._gym.robots, self._avoid.entries(), strict=True):
            if robot.id in on_record:
                item.setCheckState(Qt.CheckState.Checked)
                item.setFlags(item.flags() & ~enabled)
            elif not item.flags() & enabled:
                item.setCheckState(Qt.CheckState.Unchecked)
                item.setFlags(item.flags() | enabled)

    def _entry(self) -> PatientEntry:
        recorded = self._recorded()
        entry = recorded or PatientEntry.checked(
            id="new", name=read_line(self._name, typed_values.name), side=self._side.currentData(), skills={}
        )
        skills = entry.all_skills
        for skill, field in self._scores.items():
            if field.text().strip():
                score = read_line(field, partial(typed_values.score, scale=self._gym.scale(skill)))
                scoring = Scoring.of(self._gym, skill)
                skills[skill] = scoring.with_measured(skills.get(skill), score, datetime.date.today())
        entry = entry.changed(skills=skills, other_skills={}).with_prescription(entry.skills if recorded else skills)
        if not entry.skills.keys() & set(self._gym.skills):
            unprescribed = f"None of today’s skills is prescribed for {entry.label}. Tick one on their page first."
            raise InputError(unprescribed if recorded else "Give a score for at least one skill.")
        return limits.applied(entry, limits.strictest(limits.of(entry), self._typed_limits()))

    def _typed_limits(self) -> limits.Limits:
        typed = PatientEntry.checked(
            id="new",
            skills={},
            avoid=self._avoid.ticked(),
            precautions=self._precautions.text(),
            max_minutes=read_line(self._most, typed_values.optional_minutes),
            helpers=read_line(self._helpers, typed_values.optional) or 0,
        )
        return limits.of(typed)
