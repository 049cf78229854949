"""One patient's record."""

import datetime
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QPushButton

from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.document.entries import Measured, Scale
from rehabgym_gui.clinic.records import curves, patients, sessions
from rehabgym_gui.clinic.reports.score_words import ScoreNow
from rehabgym_gui.clinic.tables import spreadsheets
from rehabgym_gui.clinic.tables.assessments import remark
from rehabgym_gui.ui.charts.progress_chart import ProgressChart
from rehabgym_gui.ui.patients import editors
from rehabgym_gui.ui.patients.identities import summary
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask, pick_file
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import Line, button, label


class PatientPage(QFrame):
    def __init__(self, records: Records) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._records, self._patient, self._archived = records, "", False
        self._standings: dict[str, curves.Standing] = {}
        self._measured: dict[str, Measured] = {}
        self._scales: dict[str, Scale] = {}
        self._training: list[sessions.Training] = []
        self._name, self._remark = Line(role="headline"), label(wrap=True)
        self._skill, self._chart = QComboBox(), ProgressChart()
        self._skill.setAccessibleName("Skill")
        self._skill.setMinimumContentsLength(14)
        self._skill.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._skill.activated.connect(self._show_skill)
        self.scores, self.sessions = Grid("Scores"), Grid("Training")
        more = button("More")
        more.setMenu(menu := QMenu(more))
        self._archive = menu.addAction("&Archive", lambda: records.attempt(self._toggle_archived))
        menu.addAction("&Export…", lambda: records.attempt(self.export))
        menu.addAction("&Delete for good…", lambda: records.attempt(self.delete))
        edit = self._button("Edit the record…", lambda: editors.edit_patient(self, records, self._patient))
        add = self._button(
            "Add a score…", lambda: editors.add_score(self, records, self._patient, self._skill.currentText())
        )
        self._remove, self._take_back = (
            self._button("Remove", self._remove_score),
            self._button("Take back", self._take_session_back),
        )
        lists = row(
            column(row(label("Scores", "heading"), STRETCH, add, self._remove), self.scores),
            column(row(label("Training", "heading"), STRETCH, self._take_back), self.sessions),
        )
        self._limits = label(wrap=True)
        top = row((self._name, 1), edit, more), self._limits, row(self._skill, (self._remark, 1))
        self.setLayout(column(*top, (self._chart, 3), (lists, 2), margin=10))
        for grid in (self.scores, self.sessions):
            grid.itemSelectionChanged.connect(self._enable)

    def _button(self, text: str, action: Callable[[], object]) -> QPushButton:
        return button(text, lambda: self._records.attempt(action))

    def show_patient(self, patient: str, name: str, archived: bool) -> None:
        self._patient, self._archived, skill = patient, archived, self._skill.currentText()
        self._standings, self._scales, self._training = self._records.read(
            lambda db: (curves.Curves(db).of(patient), patients.scales(db), sessions.training(db, patient))
        )
        self._name.setText(name)
        self._limits.setText(self._records.read(lambda db: summary(db, patient)))
        self._measured = self._records.read(lambda db: patients.last_measured(db, patient))
        self._archive.setText("Take out of the &archive" if archived else "&Archive")
        self._skill.clear()
        self._skill.addItems(list(self._standings))
        self._skill.setCurrentText(skill)
        self._skill.setVisible(bool(self._standings))
        trained = [(each.date, each.skill, f"{each.minutes:g}") for each in self._training]
        self.sessions.show_rows(("Date", "Skill", "Minutes"), trained)
        self._show_skill()

    def _show_skill(self) -> None:
        standing, scale = (
            self._standings.get(self._skill.currentText()),
            self._scales.get(self._skill.currentText(), Scale()),
        )
        self._chart.show_standing(standing, scale)
        text = "No curve yet. Add a score, or enter one under “Edit the record”."
        if standing and (entry := standing.entry):
            entry = entry.changed(measured=self._measured.get(self._skill.currentText()))
            text = ScoreNow(entry, scale, datetime.date.today(), on_record=True).in_full
            source = "your own" if standing.own else "the fitted"
            text += f" {standing.minutes:g} minutes trained. Plans use {source} curve."
            text += f" {remark(standing.fit)} Nine in ten later scores should fall in the band." if standing.fit else ""
        self._remark.setText(text)
        listed = standing.assessments.values() if standing else ()
        rows = [(str(each.date or ""), f"{each.minutes:g}", f"{each.score:g} of {each.scale_max:g}") for each in listed]
        self.scores.show_rows(("Date", "Minutes", "Score"), rows)
        self._enable()

    def _enable(self) -> None:
        self._remove.setEnabled(bool(self.scores.selectedItems()))
        self._take_back.setEnabled(bool(self.sessions.selectedItems()))

    def _confirmed(self, text: str, verb: str) -> bool:
        return ask(self, text, verb, CANCEL) == verb

    def _remove_score(self) -> None:
        number = list(self._standings[self._skill.currentText()].assessments)[self.scores.currentRow()]
        self._records.write(lambda db: patients.delete_assessment(db, number), undo="Remove a score")

    def _take_session_back(self) -> None:
        key, date, *_ = self._training[self.sessions.currentRow()]
        if self._confirmed(f"Take back the session of {date}, for everyone who was in it?", "Take back"):
            self._records.write(lambda db: sessions.take_back(db, key), undo="Take back a session")

    def _toggle_archived(self) -> None:
        self._records.write(lambda db: patients.archive(db, self._patient, not self._archived), undo="Archive")

    def export(self) -> None:
        if path := pick_file(
            self, "Export the record", "Excel (*.xlsx);;CSV (*.csv)", Path.home() / "record.xlsx", save_as=".xlsx"
        ):
            rows = self._records.read(lambda db: sessions.export_rows(db, self._patient))
            write_bytes(path, spreadsheets.encoded(rows, path.suffix), private=True)

    def delete(self) -> None:
        text = (
            f"Delete {self._name.text()} for good, from the records and the automatic backups? This cannot be undone."
            "\n\nGym files, exports and backups that you saved yourself are not touched."
        )
        if ask(self, text, "Keep", "Delete for good", CANCEL) == "Delete for good":
            self._records.write(lambda db: patients.delete(db, self._patient), forget=True)
