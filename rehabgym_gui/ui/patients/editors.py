"""Editing the clinic's robots and a patient's record, with the Setup screen's own tables."""

import datetime
from contextlib import suppress
from sqlite3 import Connection

from PySide6.QtWidgets import QCheckBox, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits
from rehabgym_gui.clinic.document.entries import PatientEntry, Scale
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.scores import check_score
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import curves, patients, recorded_limits
from rehabgym_gui.clinic.reports import limit_words
from rehabgym_gui.clinic.reports.limit_words import SIDES
from rehabgym_gui.clinic.tables.files import dates, typed_values
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from rehabgym_gui.ui.patients.summary import summary
from rehabgym_gui.ui.setup.columns import STANDING_LIMITS, STANDING_ROBOTS
from rehabgym_gui.ui.setup.roster import RobotRoster
from rehabgym_gui.ui.setup.score_grid import ScoreGrid
from rehabgym_gui.ui.setup.sheet import Sheet
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import confirm_risk
from rehabgym_gui.ui.widgets.field import bind_undo
from rehabgym_gui.ui.widgets.form import Form, read_line
from rehabgym_gui.ui.widgets.text import label, literal
from solver.fitting import STEP_MINUTES

_ABOUT_ROBOTS = (
    "A skill that you rename keeps its scores and history. Whoever must avoid a robot also avoids"
    " a new one for the same skill, until you change their record."
)


def _scratch(form: Form, records: Records, who: list[str]) -> Document:
    document = Document(form)
    document.gym = records.read(lambda db: gyms.gym_of(db, Gym.new(STEP_MINUTES), who, gyms.robots(db)))
    bind_undo(form, document.history)
    return document


def edit_robots(parent: QWidget, records: Records) -> None:
    form = Form(parent, "The clinic’s robots", "Save", _ABOUT_ROBOTS)
    document = _scratch(form, records, [])
    form.body.addWidget(RobotRoster(document, STANDING_ROBOTS))
    form.resize(900, 420)
    form.guard(lambda: document.gym)
    form.run(lambda: records.write(lambda db: gyms.set_robots(db, document.gym), undo="Edit the robots"))


class _DetailFields:
    """Who a patient is, as rows of a form."""

    def __init__(self, form: Form, entry: PatientEntry) -> None:
        self._name, self._identifier = form.line("Name", entry.name), form.line("ID (optional)", entry.identifier)
        self._side = form.choice("Affected side", SIDES, entry.side)
        self._onset = form.line("Date of stroke (optional)", str(entry.onset or ""))
        self._onset.setPlaceholderText("Year-month-day. Recovery with time is then not credited to a robot.")
        self._precautions = form.line("Precautions", entry.precautions)
        self._precautions.setPlaceholderText("Shown while a session runs, such as: falls risk; no weight on left wrist")

    def texts(self) -> tuple[str, ...]:
        lines = self._name, self._identifier, self._onset, self._precautions
        return self._side.currentText(), *(line.text() for line in lines)

    def typed_into(self, entry: PatientEntry) -> PatientEntry:
        return entry.changed(
            name=typed_values.name(self._name.text()),
            identifier=self._identifier.text().strip(),
            side=self._side.currentData(),
            onset=read_line(self._onset, typed_values.onset),
            precautions=self._precautions.text().strip(),
        )


class _RemovedRobots:
    """Those to avoid that the table cannot offer, as rows of a form."""

    def __init__(self, form: Form, names: dict[str, str]) -> None:
        self._names = names
        self._boxes = {key: QCheckBox(literal(f"{name}, and any new robot like it")) for key, name in names.items()}
        for box in self._boxes.values():
            box.setChecked(True)
            form.add("Must avoid", box)

    def unticked(self) -> list[str]:
        return [key for key, box in self._boxes.items() if not box.isChecked()]

    def given_up(self) -> str:
        return limit_words.listed({limits.Key(limits.AVOID, key): 1 for key in self.unticked()}, self._names)


def edit_patient(parent: QWidget, records: Records, patient: str) -> None:
    form = Form(parent, "Edit the record", "Save")
    document = _scratch(form, records, [patient])
    before, sheet, scores = document.gym, Sheet(document, STANDING_LIMITS), ScoreGrid(document, adds_patients=False)
    details = _DetailFields(form, before.patients[0])
    removed = _RemovedRobots(form, records.read(lambda db: recorded_limits.removed_to_avoid(db, patient)))
    sheet.show_rare(True)
    sheet.setFixedHeight(5 * sheet.fontMetrics().height() + 16)
    for widget in (sheet, scores):
        form.body.addWidget(widget)
    if not before.robots:
        form.body.insertWidget(0, label("Enter the clinic’s robots first: they say which skills there are.", "error"))
    document.changed.emit()

    def store(db: Connection, entry: PatientEntry) -> None:
        gyms.store_edited(db, before, document.gym.changed(patients=(entry,)))
        recorded_limits.stop_avoiding(db, patient, removed.unticked())

    def save() -> None:
        entry = details.typed_into(document.gym.patients[0])
        looser = limits.beyond(limits.of(before.patients[0]), limits.of(entry))
        if given_up := ", ".join(filter(None, (limit_words.in_gym(before, looser), removed.given_up()))):
            text = f"This loosens what is on record, for all sessions.\n\n{given_up}"
            if not confirm_risk(form, text, safe="Go back", risky="Loosen them"):
                raise InputError("Nothing is saved yet.")
        records.write(lambda db: store(db, entry), undo=f"Edit {entry.label}")

    sheet.setFocus()
    form.resize(min(1280, form.screen().availableGeometry().width()), 660)
    form.guard(lambda: (document.gym, details.texts(), removed.unticked()))
    form.run(save)


def add_patient(parent: QWidget, records: Records) -> str | None:
    form, added = Form(parent, "New patient", "Add"), []
    blank = PatientEntry(id="new", skills={})
    details = _DetailFields(form, blank)

    def store(db: Connection, entry: PatientEntry) -> str:
        patient = patients.add(db, entry.name)
        patients.describe(db, patient, entry.name, entry.identifier, entry.side)
        patients.set_onset(db, patient, entry.onset)
        recorded_limits.tighten(db, patient, limits.of(entry))
        return patient

    def add() -> None:
        entry = details.typed_into(blank)
        if namesakes := records.read(
            lambda db: [summary(db, each) for each in patients.namesakes(db, entry.name, entry.identifier)]
        ):
            text = f"{entry.name} is on record already, perhaps as discharged.\n\n" + "\n".join(namesakes)
            if not confirm_risk(form, text, safe="Go back", risky="Add another of this name"):
                raise InputError("Nobody is added yet.")
        added.append(records.write(lambda db: store(db, entry), undo=f"Add {entry.name}"))

    form.setMinimumWidth(560)
    return added[0] if form.run(add) else None


def add_score(parent: QWidget, records: Records, patient: str, skill: str, name: str = "") -> bool:
    known = records.read(lambda db: [*curves.Curves(db).of(patient), *gyms.skills(db)])
    if not known:
        raise InputError("Enter the clinic’s robots first: they say which skills there are.")
    scales, form = records.read(patients.scales), Form(parent, "Add a score", "Add", name)
    skills = form.choice("Skill", {each: f"{each} ({scales.get(each, Scale()).label})" for each in known}, skill)
    score, date = form.line("Score"), form.line("Date (year-month-day)", str(datetime.date.today()))
    minutes = form.line("Minutes trained by then")

    def follow() -> None:
        with suppress(InputError):  # the date may be half typed
            day = dates.read(date.text())
            trained = records.read(lambda db: curves.Curves(db).minutes_by(patient, skills.currentData(), day))
            minutes.setText(typed_values.shown(trained))

    def follow_unless_typed() -> None:
        if not minutes.isModified():
            follow()

    def add(db: Connection) -> None:
        scale, trained = scales.get(skills.currentData(), Scale()), read_line(minutes, typed_values.minutes)
        check_score(value := read_line(score, lambda text: typed_values.score(text, scale)), scale)
        if not 0 <= trained <= 1e9:
            raise InputError("The minutes trained must be at least 0.")
        day = read_line(date, typed_values.past_date)
        patients.assess(db, Assessment(patient, skills.currentData(), trained, value, scale.max, day))

    skills.currentIndexChanged.connect(follow)
    date.textEdited.connect(follow_unless_typed)
    follow()
    score.setFocus()
    return form.run(lambda: records.write(add, undo="Add a score"))


def add_score_for(parent: QWidget, records: Records, entry: PatientEntry) -> None:
    """To the record of a gym's patient."""
    record = records.read(lambda db: patients.record_of(db, entry))
    if record is None:
        raise InputError(f"{entry.label} is not in the records.")
    if add_score(parent, records, record, next(iter(entry.skills), ""), entry.label):
        records.remarked.emit(f"The score is in {entry.label}’s record.")
