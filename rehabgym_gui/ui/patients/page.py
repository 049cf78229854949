"""One patient's record."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QPushButton

from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.document import recovery
from rehabgym_gui.clinic.document.entries import Measured, Scale
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.records.reports import goal_dates, record_export
from rehabgym_gui.clinic.records.sessions import discharge
from rehabgym_gui.clinic.records.store import curves, measurements, patients, robot_settings
from rehabgym_gui.clinic.records.sync import discharging
from rehabgym_gui.clinic.reports.score_words import ScoreNow
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.clinic.tables.meaning.assessments import remark
from rehabgym_gui.ui.charts.progress_chart import ProgressChart
from rehabgym_gui.ui.notes.history_viewer import show_history
from rehabgym_gui.ui.notes.settings_form import edit_settings
from rehabgym_gui.ui.notes.viewer import show_report
from rehabgym_gui.ui.patients import editors
from rehabgym_gui.ui.patients.discharging import ask_discharge
from rehabgym_gui.ui.patients.measure_form import add_measure
from rehabgym_gui.ui.patients.merge_form import ask_merge
from rehabgym_gui.ui.patients.prescription import Prescription
from rehabgym_gui.ui.patients.summary import summary
from rehabgym_gui.ui.patients.training import TrainingList
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.dialogs import confirm_risk, pick_file
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import Line, button, label, say, tip

_ABOUT_GOALS = (
    "Counted from today, if every weekly dose is trained. Nine in ten patients like this one fall in the range."
)


def _about_recovery(standing: curves.Standing) -> str:
    weekly = standing.week_minutes or recovery.USUAL_WEEK_MINUTES
    return (
        f"{standing.minutes:g} minutes trained; the chart assumes {weekly:g} a week from today."
        " Plans count only the gain from training."
    )


class PatientPage(QFrame):
    merged = Signal(str)
    """The record that was kept."""

    def __init__(self, records: Records, clock: WallClock) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._records, self._patient, self._archived = records, "", False
        self._standings: dict[str, curves.Standing] = {}
        self._measured: dict[str, Measured] = {}
        self._measures: dict[Measure, dict[int, measurements.Measurement]] = {}
        self._scales: dict[str, Scale] = {}
        self._clock = clock
        self._name, self._remark = Line(role="headline", is_name=True), label(wrap=True)
        self._skill, self._chart = QComboBox(), ProgressChart()
        self._skill.setAccessibleName("Skill")
        self._skill.setMinimumContentsLength(14)
        self._skill.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._skill.activated.connect(self._show_skill)
        self.scores, self.training = Grid("Scores"), TrainingList(records)
        more = button("More")
        more.setMenu(menu := QMenu(more))
        menu.addAction("Robot &settings…", lambda: records.attempt(self._edit_settings))
        menu.addAction("&History", lambda: records.attempt(self._show_history))
        menu.addAction("&Export…", lambda: records.attempt(self.export))
        menu.addAction("&Merge with another record…", lambda: records.attempt(self._merge))
        menu.addAction("&Delete for good…", lambda: records.attempt(self.delete))
        edit = self._button("Edit the record…", lambda: editors.edit_patient(self, records, self._patient))
        add = self._button(
            "Add a score…", lambda: editors.add_score(self, records, self._patient, self._skill.currentText())
        )
        other = self._button("Add a measure…", self._add_measure)
        other.setToolTip(tip("Such as Timed Up and Go, walking speed or Ashworth. Plans do not use them."))
        self._remove = self._button("Remove", self._remove_score)
        self._discharge, self._status = self._button("", self._toggle_discharged), label(role="muted")
        report = self._button("Progress report…", lambda: show_report(self, records, self._patient, clock.today()))
        lists = row(
            (column(row(label("Scores", "heading"), STRETCH, add, other, self._remove), self.scores), 1),
            (self.training, 1),
        )
        self._prescription = Prescription(records)
        self._limits, self._goals = label(wrap=True), label(wrap=True)
        self._goals.setToolTip(tip(_ABOUT_GOALS))
        top = (
            row((self._name, 1), self._status, edit, report, self._discharge, more),
            self._prescription,
            self._limits,
            row(self._skill, (self._remark, 1)),
        )
        self.setLayout(column(*top, (self._chart, 3), self._goals, (lists, 2), margin=10))
        self.scores.itemSelectionChanged.connect(self._enable)

    def _button(self, text: str, action: Callable[[], object]) -> QPushButton:
        return button(text, lambda: self._records.attempt(action))

    def show_patient(self, patient: str, name: str, archived: bool) -> None:
        self._patient, self._archived, skill = patient, archived, self._skill.currentText()
        self._standings, self._scales, status = self._records.read(
            lambda db: (curves.Curves(db).of(patient), patients.scales(db), discharge.status(db, patient))
        )
        self._name.setText(name)
        self._prescription.show_patient(patient)
        settings = self._records.read(lambda db: robot_settings.in_words(db, robot_settings.of(db, patient)))
        of_robots = f" Settings, {'; '.join(settings)}." if settings else ""
        self._limits.setText(self._records.read(lambda db: summary(db, patient)) + of_robots)
        self._measured = self._records.read(lambda db: patients.last_measured(db, patient))
        say(self._status, status)
        say(
            self._goals,
            "\n".join(self._records.read(lambda db: goal_dates.sentences(db, patient, self._clock.today()))),
        )
        self._discharge.setText("Readmit" if archived else "Discharge…")
        self._skill.clear()
        self._measures = self._records.read(lambda db: measurements.of(db, patient))
        self._skill.addItems([*self._standings, *(measure.label for measure in self._measures)])
        self._skill.setCurrentText(skill)
        self._skill.setVisible(self._skill.count() > 0)
        self.training.show_patient(patient)
        self._show_skill()

    @property
    def _measure(self) -> Measure | None:
        """The measure that is chosen. They are listed after the skills."""
        place = self._skill.currentIndex() - len(self._standings)
        return list(self._measures)[place] if 0 <= place < len(self._measures) else None

    def _add_measure(self) -> None:
        if added := add_measure(self, self._records, self._patient, self._measure):
            self.show_patient(self._patient, self._name.text(), self._archived)
            self._skill.setCurrentText(added.label)
            self._show_skill()

    def _show_measure(self, measure: Measure) -> None:
        values = list(self._measures[measure].values())
        self._chart.show_measure(measure, values, self._clock.today())
        change = f"From first to last: {measure.change(values[0].value, values[-1].value)}. " * (len(values) > 1)
        better = f"{measure.better.title()} is better. " * bool(measure.better)
        self._remark.setText(f"{change}{better}Plans do not use this measure.")
        self.scores.show_rows(("Measured", "Value"), [(each.when, measure.shown(each.value)) for each in values])
        self._enable()

    def _show_skill(self) -> None:
        if measure := self._measure:
            self._show_measure(measure)
            return
        standing, scale = (
            self._standings.get(self._skill.currentText()),
            self._scales.get(self._skill.currentText(), Scale()),
        )
        self._chart.show_standing(standing, scale, self._clock.today())
        text = "No curve yet. Add a score, or enter one under “Edit the record”."
        if standing and (entry := standing.entry):
            entry = entry.changed(measured=self._measured.get(self._skill.currentText()))
            now = ScoreNow(entry, scale, self._clock.today(), on_record=True)
            text = now.in_full
            text += f" {standing.minutes:g} minutes trained."
            if not standing.fit or standing.fit.finding != "guess":
                text += f" Plans predict from {'the goal' if standing.own else 'these scores'}."
            text += f" {remark(standing.fit)} Nine in ten later scores should fall in the band." if standing.fit else ""
            if standing.fit and standing.fit.is_recovering:
                text = " ".join(
                    (now.last_measured, _about_recovery(standing), remark(standing.fit), recovery.caveat(scale.max))
                )
        self._remark.setText(text)
        listed = standing.assessments.values() if standing else ()
        rows = [(str(each.date or ""), f"{each.minutes:g}", f"{each.score:g} of {each.scale_max:g}") for each in listed]
        self.scores.show_rows(("Date", "Minutes", "Score"), rows)
        self._enable()

    def _enable(self) -> None:
        self._remove.setEnabled(bool(self.scores.selectedItems()))

    def _remove_score(self) -> None:
        if measure := self._measure:
            value = list(self._measures[measure])[self.scores.currentRow()]
            self._records.write(lambda db: measurements.delete(db, value), undo="Remove a measure")
            return
        number = list(self._standings[self._skill.currentText()].assessments)[self.scores.currentRow()]
        self._records.write(lambda db: patients.delete_assessment(db, number), undo="Remove a score")

    def _toggle_discharged(self) -> None:
        if self._archived:
            self._records.write(
                lambda db: discharging.readmit_patient(db, self._patient, self._clock.today()), undo="Readmit"
            )
        else:
            ask_discharge(self, self._records, self._patient, self._name.text(), self._clock.today())

    def _edit_settings(self) -> None:
        edit_settings(self, self._records, self._patient, self._name.text(), self._clock.today())

    def _show_history(self) -> None:
        show_history(self, self._records, self._patient, self._name.text())

    def _merge(self) -> None:
        if kept := ask_merge(self, self._records, self._patient):
            self.merged.emit(kept)

    def export(self) -> None:
        if path := pick_file(
            self, "Export the record", "Excel (*.xlsx);;CSV (*.csv)", Path.home() / "record.xlsx", save_as=".xlsx"
        ):
            rows = self._records.read(lambda db: record_export.export_rows(db, self._patient))
            write_bytes(path, spreadsheets.encoded(rows, path.suffix), private=True)
            self._records.remarked.emit(self._records.exported("Exported the record", [self._patient], path))

    def delete(self) -> None:
        text = (
            f"Delete {self._name.text()} for good, from the records and from each automatic backup?"
            " This cannot be undone."
            "\n\nGym files, exports and backups that you saved yourself are not touched."
        )
        if confirm_risk(self, text, safe="Keep", risky="Delete for good"):
            self._records.erase(self._patient)
