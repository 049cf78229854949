"""Import a table: a preview, a way to match columns, and an answer for whatever is ambiguous."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QHeaderView, QWidget

from rehabgym_gui.clinic.basics.input_error import AmbiguityError, InputError
from rehabgym_gui.clinic.basics.text_encoding import CODE_PAGES
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.tables import cells, kinds
from rehabgym_gui.clinic.tables.assessments import Assessment
from rehabgym_gui.clinic.tables.table import COLUMNS, Hints, Table
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.text import label, say

_PREVIEW_ROWS = 100
_QUESTIONS = {"encoding": "Letters", "sheet": "Sheet", "decimal": "Numbers", "dates": "Dates"}
_INTO = {"gym": "The open gym, or a new one", "records": "The patient records"}


class ImportDialog(Form):
    """`content` is the whole table, or None while anything in it is wrong."""

    def __init__(self, parent: QWidget, path: Path, into: str) -> None:
        super().__init__(parent, "Import a table", "Import", f"{path.name}: check what each column holds.")
        self._path, self._hints = path, Hints()
        self._table: Table | None = None
        self._asked: dict[str, QComboBox] = {}
        self.content: Gym | list[Assessment] | None = None
        self.into = self.choice("Into", _INTO, into)
        self.preview, self._summary = Grid("Preview"), label(wrap=True)
        self.preview.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.preview.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("score after one hour") + 44
        )
        self.body.addWidget(self.preview, 1)
        self.body.addWidget(self._summary)
        self.resize(920, 520)
        self._read()

    def _read(self) -> None:
        old, self._table = self._table, None
        try:
            self._table = table = Table(self._path, self._hints)
        except InputError as error:
            self._refuse(error)
            return
        table.matches, table.confirmed = old.matches if old and old.titles == table.titles else table.matches, True
        if table.remark:
            self._ask("encoding", CODE_PAGES)
        self.preview.show_rows(
            table.titles, [[], *([cells.text(cell) for cell in row] for _, row in table.rows[:_PREVIEW_ROWS])]
        )
        self.preview.setRowHeight(0, self.into.sizeHint().height() + 2)
        for index, title in enumerate(table.titles):
            box = QComboBox()
            box.setAccessibleName(f"Column {title}")
            box.addItems(["(leave out)", *COLUMNS])
            box.setCurrentText(table.matches[index])
            box.currentIndexChanged.connect(partial(self._match, index))
            self.preview.setCellWidget(0, index, box)
        self._check()

    def _match(self, column: int, choice: int) -> None:
        if self._table:
            self._table.matches[column] = ["", *COLUMNS][choice]
            self._check()

    def _check(self) -> None:
        assert self._table
        try:
            self.content = content = (
                kinds.assessments if kinds.holds_assessments(self._table) else kinds.gym_of_curves
            )(self._table)
        except InputError as error:
            self._refuse(error)
            return
        if isinstance(content, Gym):
            who, what = words.counted(len(content.patients), "patient"), words.counted(len(content.skills), "skill")
            text = f"Curves for {who} in {what}. They replace those of patients of the same name."
        else:
            who = words.counted(len({each.patient for each in content}), "patient")
            text = f"{words.counted(len(content), 'score')} for {who}."
            self.into.setCurrentText(_INTO["records"])
        self.into.setEnabled(isinstance(content, Gym))
        self._summary.setText(f"{text} {self._table.remark}")
        self.confirm.setEnabled(True)
        say(self.errors, "")

    def _refuse(self, error: InputError) -> None:
        self.content = None
        self.confirm.setEnabled(False)
        self._summary.setText("")
        text = str(error).replace(str(self._path), self._path.name)
        if isinstance(error, AmbiguityError):
            self._ask(error.option, error.choices)
            text = f"{text.partition(': cp')[0].rstrip('.')}. Choose above, under “{_QUESTIONS[error.option]}”."
        say(self.errors, text)

    def _ask(self, option: str, choices: dict[str, str]) -> None:
        if option not in self._asked:
            self._asked[option] = self.choice(_QUESTIONS[option], {"": "Choose…", **choices})
            self._asked[option].currentIndexChanged.connect(self._answered)

    def _answered(self) -> None:
        self._hints = replace(self._hints, **{option: box.currentData() for option, box in self._asked.items()})
        self._read()
