"""Shows treatment notes or a progress report, to copy, save or print."""

import datetime
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QComboBox, QDialog, QTextBrowser, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.reports.papers import Paper, ScoreChart, as_text
from rehabgym_gui.ui.notes import chart, typesetting
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import button, label

_CHART_WIDTH = 680


class _Viewer(QDialog):
    def __init__(self, parent: QWidget, title: str, choices: Sequence[QWidget]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._papers: Sequence[Paper] = ()
        self._preview, self._status = QTextBrowser(), label(wrap=True)
        self._preview.setAccessibleName("Preview")
        self._preview.setStyleSheet("QTextBrowser { background: white; color: black; }")
        self._preview.document().setDocumentMargin(16)
        self._actions = [
            button("Copy", self._copy, hint="As plain text, for the clinic’s own chart"),
            button("Save as PDF…", lambda: self._attempt(self._save)),
            button("Print…", lambda: self._attempt(lambda: typesetting.ask_and_print(self, self._papers)), "primary"),
        ]
        closing = row((self._status, 1), *self._actions, button("Close", self.reject))
        self.setLayout(column(row(*choices, STRETCH), (self._preview, 1), closing, margin=14))
        self.resize(780, 620)

    def show_papers(self, write: Callable[[], Sequence[Paper]]) -> None:
        try:
            self._papers = write()
            self._status.setText("")
        except InputError as error:
            self._papers = []
            self._status.setText(str(error))
        self._preview.clear()
        self._preview.setHtml("<br><hr>".join(self._html(paper, number) for number, paper in enumerate(self._papers)))
        for action in self._actions:
            action.setEnabled(bool(self._papers))

    def _html(self, paper: Paper, number: int) -> str:
        pieces = [f"<p dir='ltr' style='font-size:19px'><b>{escape(paper.title)}</b></p>"]
        for index, part in enumerate(paper.parts):
            if isinstance(part, ScoreChart):
                name, kind = f"chart-{number}-{index}", QTextDocument.ResourceType.ImageResource
                self._preview.document().addResource(kind, QUrl(name), chart.image(part, _CHART_WIDTH))
                pieces.append(f"<div><img src='{name}' width='{_CHART_WIDTH}' height='{chart.HEIGHT}'></div>")
            else:
                pieces.append(typesetting.html(part))
        return "".join(pieces)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except InputError as error:
            self._status.setText(str(error))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(as_text(self._papers))
        self._status.setText("Copied.")

    def _save(self) -> None:
        if path := dialogs.pick_file(self, "Save as PDF", "PDF (*.pdf)", Path.home() / "notes.pdf", save_as=".pdf"):
            write_bytes(path, typesetting.pdf(self._papers), private=True)
            self._status.setText(f"Saved to {path}")


def show_session_notes(parent: QWidget, records: Records, key: str, chosen: str = "") -> None:
    """Show the notes of one finished session, for everyone or for one patient."""
    done = records.read(lambda db: finished_sessions.done_in(db, key))
    if not done:
        raise InputError("Nobody has minutes on record for that session.")
    day = datetime.date.fromisoformat(done[0].date)
    labels = records.read(lambda db: patients.search(db) | patients.search(db, archived=True))
    everyone = list(dict.fromkeys(each.patient for each in done))
    who = QComboBox()
    who.setAccessibleName("Patient")
    who.addItem("Everyone, a page each", "")
    for patient in everyone:
        who.addItem(labels[patient], patient)
    who.setCurrentIndex(max(0, who.findData(chosen)))

    def write() -> list[Paper]:
        shown = [who.currentData()] if who.currentData() else everyone
        return records.read(lambda db: [notes.treatment_note(db, each, notes.Period(day, day), key) for each in shown])

    viewer = _Viewer(parent, "Treatment notes", [who])
    who.currentIndexChanged.connect(lambda: viewer.show_papers(write))
    viewer.show_papers(write)
    dialogs.run(viewer)


def show_report(parent: QWidget, records: Records, patient: str, today: datetime.date) -> None:
    """Show one patient's progress report or notes, for the whole course or for a period."""
    kind, span = QComboBox(), QComboBox()
    kind.setAccessibleName("Kind")
    kind.addItems(["Progress report", "Treatment notes"])
    span.setAccessibleName("Period")
    span.addItems(["The whole course", "A period"])
    first, last = DateField(today - datetime.timedelta(weeks=4)), DateField(today)
    first.setAccessibleName("From")
    last.setAccessibleName("To")
    dates = panel(row(label("from"), first, label("to"), last))

    def write() -> list[Paper]:
        dates.setVisible(span.currentIndex() == 1)
        period = notes.Period(first.day, last.day) if span.currentIndex() else notes.Period()
        compose = notes.treatment_note if kind.currentIndex() else notes.progress_report
        return [records.read(lambda db: compose(db, patient, period))]

    viewer = _Viewer(parent, "Progress report and notes", [kind, span, dates])
    for signal in (kind.currentIndexChanged, span.currentIndexChanged, first.dateChanged, last.dateChanged):
        signal.connect(lambda: viewer.show_papers(write))
    viewer.show_papers(write)
    dialogs.run(viewer)
