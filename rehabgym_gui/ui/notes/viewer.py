"""Shows treatment notes or a progress report, to sign, copy, save or print."""

import datetime
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QComboBox, QDialog, QMenu, QTextBrowser, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.safe_files import write_bytes
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import session_notes, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.reports.papers import Paper, ScoreChart, as_text
from rehabgym_gui.ui.notes import chart, signing, typesetting
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import button, label, literal

_CHART_WIDTH = 680


class _Viewer(QDialog):
    def __init__(self, parent: QWidget, records: Records, title: str, choices: Sequence[QWidget]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._records = records
        self.papers: dict[str, Paper] = {}
        """By patient."""
        self._preview, self._status = QTextBrowser(), label(wrap=True)
        self._preview.setAccessibleName("Preview")
        self._preview.setStyleSheet("QTextBrowser { background: white; color: black; }")
        self._preview.document().setDocumentMargin(16)
        self._actions = [
            button("Copy", self._copy, hint="As plain text, for the clinic’s own chart"),
            button("Save as PDF…", lambda: self.attempt(self._save)),
            button("Print…", lambda: self.attempt(self._print), "primary"),
        ]
        closing = row((self._status, 1), *self._actions, button("Close", self.reject))
        self.top = row(*choices, STRETCH)
        self.setLayout(column(self.top, (self._preview, 1), closing, margin=14))
        self.resize(780, 620)

    @property
    def _papers(self) -> list[Paper]:
        return list(self.papers.values())

    def show_papers(self, write: Callable[[], dict[str, Paper]]) -> None:
        try:
            self.papers = write()
            self._status.setText("")
        except InputError as error:
            self.papers = {}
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

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except InputError as error:
            self._status.setText(str(error))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(as_text(self._papers))
        self._records.exported("Copied notes or a report", self.papers)
        self._status.setText("Copied.")

    def _print(self) -> None:
        if typesetting.ask_and_print(self, self._papers):
            self._status.setText(self._records.exported("Printed notes or a report", self.papers))

    def _save(self) -> None:
        if path := dialogs.pick_file(self, "Save as PDF", "PDF (*.pdf)", Path.home() / "notes.pdf", save_as=".pdf"):
            write_bytes(path, typesetting.pdf(self._papers), private=True)
            self._status.setText(self._records.exported("Exported notes or a report", self.papers, path))


class _SessionNotes(_Viewer):
    def __init__(self, parent: QWidget, records: Records, key: str, everyone: dict[str, str], chosen: str) -> None:
        """`everyone` has the patients' labels. The pages for all leave out whoever has neither minutes nor a note."""
        who = QComboBox()
        who.setAccessibleName("Patient")
        who.addItem("Everyone, a page each", "")
        for patient, name in everyone.items():
            who.addItem(name, patient)
        who.setCurrentIndex(max(0, who.findData(chosen)))
        super().__init__(parent, records, "Treatment notes", [who])
        self._key, self._everyone, self._who = key, everyone, who
        self._unsigned: list[str] = []
        self._write, self._sign = button("", self._write_in_shown), button("Sign…", partial(self._do, self._sign_shown))
        self.top.addLayout(row(self._write, self._sign))
        self.setTabOrder(who, self._write)
        self.setTabOrder(self._write, self._sign)
        who.currentIndexChanged.connect(self._refresh)
        self._refresh()

    def _read(self) -> dict[str, Paper]:
        chosen = self._who.currentData()
        shown = [chosen] if chosen else self._records.read(lambda db: session_notes.patients_in(db, self._key))
        self._unsigned = self._records.read(lambda db: [p for p in shown if not signing.is_signed(db, p, self._key)])
        return self._records.read(lambda db: {each: notes.session_note(db, each, self._key) for each in shown})

    def _refresh(self) -> None:
        self.show_papers(self._read)
        self._write.setText("Write…" if self._unsigned else "Add an addendum…")
        self._write.setEnabled(bool(self.papers))
        self._sign.setEnabled(bool(self.papers and self._unsigned))

    def _do(self, action: Callable[[], object]) -> None:
        def do() -> None:
            action()
            self._refresh()

        self.attempt(do)

    def _write_in_shown(self) -> None:
        offered = list(self.papers if self._who.currentData() else self._everyone)
        if len(offered) == 1:
            self._do(partial(self._write_in, *offered))
            return
        menu = QMenu(self)
        for patient in offered:
            menu.addAction(literal(self._everyone[patient]), partial(self._do, partial(self._write_in, patient)))
        menu.popup(self._write.mapToGlobal(self._write.rect().bottomLeft()))

    def _write_in(self, patient: str) -> None:
        is_signed = self._records.read(lambda db: signing.is_signed(db, patient, self._key))
        ask = signing.add_addendum if is_signed else signing.write
        ask(self, self._records, patient, self._everyone[patient], self._key)

    def _sign_shown(self) -> None:
        signing.sign(self, self._records, self._key, [(each, self.papers[each]) for each in self._unsigned])


def show_session_notes(parent: QWidget, records: Records, key: str, chosen: str = "") -> None:
    """Show the notes of one finished session, for everyone or for one patient."""
    noted = records.read(lambda db: session_notes.patients_in(db, key))
    everyone = list(dict.fromkeys([*noted, *records.read(lambda db: stored_sessions.find(db, key)).patients]))
    if not everyone:
        raise InputError("Nobody is on record for that session.")
    chosen = chosen or ("" if noted else everyone[0])
    labels = records.read(lambda db: patients.search(db) | patients.search(db, archived=True))
    dialogs.run(_SessionNotes(parent, records, key, {each: labels[each] for each in everyone}, chosen))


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

    def write() -> dict[str, Paper]:
        dates.setVisible(span.currentIndex() == 1)
        period = notes.Period(first.day, last.day) if span.currentIndex() else notes.Period()
        compose = notes.treatment_note if kind.currentIndex() else notes.progress_report
        return {patient: records.read(lambda db: compose(db, patient, period))}

    viewer = _Viewer(parent, records, "Progress report and notes", [kind, span, dates])
    for signal in (kind.currentIndexChanged, span.currentIndexChanged, first.dateChanged, last.dateChanged):
        signal.connect(lambda: viewer.show_papers(write))
    viewer.show_papers(write)
    dialogs.run(viewer)
