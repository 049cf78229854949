"""The questions that a table leaves open, each with a field for its answer."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from rehabgym_gui.ui.widgets.text import label, restyle

NAMES = {
    "encoding": "Letters",
    "sheet": "Sheet",
    "header_row": "Titles",
    "weeks": "Weeks",
    "keep": "Which to keep:",
    "doubtful": "Doubtful",
    "decimal": "Numbers",
    "dates": "Dates",
    "hidden_rows": "Hidden rows",
    "ids": "IDs",
    "skill": "Skill",
    "minutes": "Minutes",
    "minutes_a_week": "Minutes a week",
    "scale": "Scale of",
    "corrections": "Corrected scores",
}


@dataclass
class _Question:
    name: QLabel
    field: QComboBox | QLineEdit
    reason: QLabel
    choices: Mapping[str, str]

    @property
    def answer(self) -> str:
        if isinstance(self.field, QLineEdit):
            return self.field.text().strip()
        is_typed = self.field.currentText() != self.field.itemText(self.field.currentIndex())
        return self.field.currentText().strip() if is_typed else str(self.field.currentData())


class Questions(QWidget):
    """A question stays once it is answered, so that the answer can be changed."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._asked: dict[tuple[str, str], _Question] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 2)
        self._grid.setColumnStretch(2, 3)

    def answers(self, option: str) -> dict[str, str]:
        """Return the answers for an option, keyed by the subject of each question in lower case."""
        return {about.casefold(): each.answer for (asked, about), each in self._asked.items() if asked == option}

    def answer(self, option: str) -> str:
        return self.answers(option).get("", "")

    def has(self, option: str, about: str = "") -> bool:
        return (option, about) in self._asked

    def ask(
        self, option: str, choices: Mapping[str, str], reason: str, about: str = "", *, may_type: bool = False
    ) -> None:
        """Add a question or update its reason.

        The first choice is the default. Without choices, the answer is typed.
        """
        question = self._asked.get((option, about))
        if question is None or (choices and question.choices != choices):
            self._remove((option, about))
            self._asked[option, about] = question = self._add(
                f"{NAMES[option]} {about[:30]}".strip(), choices, may_type
            )
        question.reason.setText(reason)

    def mark_open(self, option: str = "", about: str = "") -> None:
        """Highlight and focus the question that blocks the import, if there is one."""
        for key, question in self._asked.items():
            restyle(question.reason, "role", "caution" if key == (option, about) else "muted")
        if question_now := self._asked.get((option, about)):
            question_now.field.setFocus()

    def forget(self, *options: str) -> None:
        for key in [key for key in self._asked if key[0] in options]:
            self._remove(key)

    def _add(self, name: str, choices: Mapping[str, str], may_type: bool) -> _Question:
        field: QComboBox | QLineEdit
        if choices:
            field = QComboBox()
            field.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            field.setMinimumContentsLength(22)
            for key, text in choices.items():
                field.addItem(text, key)
            field.view().setMinimumWidth(min(700, field.view().sizeHintForColumn(0) + 20))
            field.setEditable(may_type)
            field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            field.currentTextChanged.connect(self.answered)
        else:
            field = QLineEdit()
            field.textChanged.connect(self.answered)
        field.setAccessibleName(name)
        question, line = _Question(label(name), field, label(role="muted", wrap=True), choices), self._grid.rowCount()
        for column, widget in enumerate((question.name, field, question.reason)):
            self._grid.addWidget(widget, line, column)
            widget.show()
        return question

    def _remove(self, key: tuple[str, str]) -> None:
        if question := self._asked.pop(key, None):
            for widget in (question.name, question.field, question.reason):
                widget.hide()
                widget.deleteLater()
