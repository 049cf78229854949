"""The dialog that imports a table. It previews the columns, open questions and effects before anything changes."""

import datetime
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, FileAmbiguityError, InputError
from rehabgym_gui.clinic.basics.text_encoding import CODE_PAGES
from rehabgym_gui.clinic.records.importing import proposals
from rehabgym_gui.clinic.records.importing.importing import CORRECTIONS, RecordsImport
from rehabgym_gui.clinic.records.importing.proposals import Answers, Proposal
from rehabgym_gui.clinic.tables.columns.hints import BY_SUBJECT, Hints
from rehabgym_gui.clinic.tables.columns.table import HeaderError, Table
from rehabgym_gui.clinic.tables.files import cells
from rehabgym_gui.clinic.tables.meaning import scaling
from rehabgym_gui.clinic.tables.meaning.known import Known
from rehabgym_gui.clinic.tables.meaning.people import Person
from rehabgym_gui.ui.importing import remembered_columns
from rehabgym_gui.ui.importing.columns import Columns
from rehabgym_gui.ui.importing.outcome import ImportPreview, summary
from rehabgym_gui.ui.importing.questions import NAMES, Questions
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.busy import busy
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.text import label, say

_MOST_SCALE_CHOICES = 6
_MOST_HEADER_CHOICES = 50
_TYPING_PAUSE_MS = 250
_ROWS_READ_AT_EACH_KEY = 2000
_BYTES_READ_AT_ONCE = 100_000


class ImportDialog(Form):
    def __init__(self, parent: QWidget, path: Path, document: Document, records: Records, *, to_records: bool) -> None:
        super().__init__(parent, "Import a table", "Import", f"{path.name}: nothing changes until you press Import.")
        self._path, self._document, self._records = path, document, records
        self._table: Table | None = None
        self._guessed: list[str] = []
        self._who: dict[Person, str] = {}
        self._is_recalled = False
        self.proposal: Proposal | None = None
        """It is None while there is an error or an open question."""
        places = {"gym": "The open gym" if document.title else "A new gym", "records": "The patient records"}
        self.into = self.choice("Into", places, "records" if to_records else "gym")
        self.columns, self.questions, self.outcome = Columns(), Questions(), ImportPreview()
        self._summary, self._remarks = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.body.addWidget(self.columns, 2)
        for widget in (self.questions, self._summary, self._remarks):
            self.body.addWidget(widget)
        self.body.addWidget(self.outcome, 3)
        self.resize(1040, 660)
        self._soon = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._soon.timeout.connect(self.update_proposal)
        self.update_proposal()
        self.into.currentIndexChanged.connect(self._change_place)
        self.columns.corrected.connect(self._correct)
        self.questions.answered.connect(self._answered)
        self.outcome.decided.connect(self._decide, Qt.ConnectionType.QueuedConnection)

    def remember_columns(self) -> None:
        if self._table:
            remembered_columns.remember(self._table, self._guessed)

    def busy(self, text: str) -> AbstractContextManager[None]:
        """Show a busy sign if the file is large. Before this dialog opens, the window behind it shows the sign."""
        with suppress(OSError):
            if self._path.stat().st_size > _BYTES_READ_AT_ONCE:
                return busy(self if self.isVisible() else self.parentWidget() or self, text)
        return nullcontext()

    def update_proposal(self) -> None:
        self._soon.stop()
        self.proposal = None
        self.questions.mark_open()
        try:
            with self.busy("Reading the table…"):
                self._show(self._propose(self._read()))
        except InputError as error:
            self._refuse(error)
        self.confirm.setEnabled(self.proposal is not None)

    def _answered(self) -> None:
        if self._table and len(self._table.rows) > _ROWS_READ_AT_EACH_KEY:
            self._soon.start()
        else:
            self.update_proposal()

    def _change_place(self) -> None:
        self._who.clear()
        self.questions.forget("scale", "corrections", "minutes", "minutes_a_week")
        self.update_proposal()

    def _correct(self, column: int, role: str) -> None:
        if self._table:
            self._table.matches[column] = role
            self.questions.forget("scale", "corrections", "minutes", "minutes_a_week", "skill", "ids", "keep", "weeks")
            self.update_proposal()

    def _decide(self, person: Person, key: str) -> None:
        self._who[person] = key
        self.update_proposal()

    def _read(self) -> Table:
        """Return the table with the current answers. It is read again only for another sheet, header or encoding."""
        questions, old = self.questions, self._table
        if old and old.hints.sheet != questions.answer("sheet"):
            questions.forget("header_row")
        answers: dict[str, Any] = {each.name: questions.answer(each.name) for each in fields(Hints)}
        hints = Hints(**answers | {option: questions.answers(option) for option in BY_SUBJECT})
        if old and all(getattr(old.hints, key) == answers[key] for key in ("encoding", "sheet", "header_row")):
            old.hints = hints
            return old
        self._table, known = None, self._known()
        self.columns.show_rows([], [])
        self._table = table = Table(self._path, hints, [*known.skills, *(each.name for each in known.own_measures)])
        self._guessed, table.confirmed = list(table.matches), True
        self._is_recalled = remembered_columns.recall(table)
        if old and old.titles == table.titles:
            table.matches = old.matches
        if table.sheet.remark:
            self.questions.ask("encoding", {"": "As worked out", **CODE_PAGES}, table.sheet.remark)
        self._offer_other_headers(table, has_failed=False)
        self.columns.show_table(table)
        columns = zip(table.matches, table.headings, strict=True)
        if table.has_history or any(role and heading.is_measure for role, heading in columns):
            self.into.setCurrentIndex(self.into.findData("records"))
        return table

    def _offer_other_headers(self, table: Table, *, has_failed: bool) -> None:
        """Offer the other sheets and rows, where the header could have been found in the wrong one."""
        sheet, as_found = table.sheet, {"": "As worked out"}
        if sheet.names[1:] and not self.questions.has("sheet"):
            self.questions.ask("sheet", as_found | {name: name for name in sheet.names}, "The file has several sheets.")
        if has_failed or table.hints.header_row or table.header_row != sheet.rows[0][0]:
            texts = {
                n: ", ".join(filter(None, map(cells.shown, row[:6]))) for n, row in sheet.rows[:_MOST_HEADER_CHOICES]
            }
            choices = {str(number): f"Row {number}: {text[:60]}" for number, text in texts.items()}
            self.questions.ask("header_row", as_found | choices, f"The titles are read from {table.header_place}.")

    def _known(self) -> Known:
        known_to = partial(proposals.known_to, gym=self._document.gym, records_first=False, who={})
        return self._records.read(known_to) if self._has_records() else known_to(None)

    def _has_records(self) -> bool:
        """Return whether the records can be read. A table can be imported into a gym even if they are damaged."""
        try:
            return self._records.exist and self._records.read(lambda _: True)
        except InputError:
            return False

    def _propose(self, table: Table) -> Proposal:
        answers = Answers(datetime.date.today(), self._who, self.questions.answer("corrections"))
        gym = self._document.gym
        if self.into.currentData() == "records":
            return self._records.read(lambda db: proposals.for_records(db, table, gym, answers))
        for_gym = partial(proposals.for_gym, table=table, gym=gym, answers=answers)
        return self._records.read(for_gym) if self._has_records() else for_gym(None)

    def _show(self, proposal: Proposal) -> None:
        self._offer_scales(proposal)
        if isinstance(proposal.result, RecordsImport) and proposal.result.has_corrections:
            self.questions.ask("corrections", CORRECTIONS, "Some of these visits are on record with other figures.")
        self.outcome.show_proposal(proposal)
        skipped = {each.row for each in (*proposal.reading.notes.skipped, *proposal.outlook.skipped)}
        self.columns.grey_out(skipped - {line.row for line in proposal.outlook.taken})
        recalled = ["The columns are as you corrected them before."] if self._is_recalled else []
        say(self._remarks, " ".join([*recalled, *proposal.reading.notes.remarks, *proposal.outlook.remarks]))
        if undecided := proposal.undecided:
            say(self._summary, "")
            say(self.errors, f"It is not certain who {undecided[0].label} is. Choose under “Patients”.")
        else:
            say(self._summary, summary(proposal))
            say(self.errors, "")
            self.proposal = proposal if proposal.outlook.taken or proposal.new_onsets else None

    def _offer_scales(self, proposal: Proposal) -> None:
        """For each skill whose scale the table does not give, show the assumed scale and offer others."""
        reading = proposal.reading
        in_points = {line.skill for line in reading.lines if not line.curve}
        unstated = [
            skill for skill, source in reading.scale_sources.items() if source != "table" and skill in in_points
        ]
        for skill in unstated[:_MOST_SCALE_CHOICES]:
            if not self.questions.has("scale", skill) and reading.scale_sources[skill] != "answer":
                scale = reading.scales[skill]
                advice = "This is the skill’s own." if scale else "Choose one, or type its top score."
                reason = f"The table gives no scale. {advice}"
                self.questions.ask("scale", scaling.choices_where_unstated(scale), reason, skill, may_type=not scale)

    def _refuse(self, error: InputError) -> None:
        self.outcome.show_nothing()
        say(self._summary, "")
        say(self._remarks, "")
        text = str(error).replace(str(self._path), self._path.name)
        if isinstance(error, HeaderError) and self._table:
            self._offer_other_headers(self._table, has_failed=True)
            text += " Choose what each column holds, or another row of titles."
        if not isinstance(error, AmbiguityError):
            say(self.errors, text)
            return
        if isinstance(error, FileAmbiguityError):
            reason = f"The file {error.predicate}"
        else:
            reason = text.removeprefix(f"{self._path.name}: ")
            reason = reason[0].upper() + reason[1:]
        choices = {"": "Choose…", **error.choices} if error.choices else {}
        is_any_scale = error.option == "scale" and not choices
        choices = scaling.choices_where_unstated(None) if is_any_scale else choices
        self.questions.ask(error.option, choices, reason, error.about, may_type=is_any_scale)
        self.questions.mark_open(error.option, error.about)
        say(self.errors, f"Answer “{f'{NAMES[error.option]} {error.about}'.strip()}” above to go on.")
