"""A strip that asks one question at a time, without blocking anything. It has its own room, and covers nothing."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QFrame

from rehabgym_gui.ui.widgets.layout import clear, row
from rehabgym_gui.ui.widgets.settling import Settling
from rehabgym_gui.ui.widgets.text import button, label


class Answer(NamedTuple):
    text: str
    action: Callable[[], object]


class Question(NamedTuple):
    text: str
    answers: Sequence[Answer]


class QuestionBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "question")
        self._text, self._buttons = label(wrap=True), row()
        self._question: Question | None = None
        self._settling = Settling(self)
        self.setLayout(row((self._text, 1), self._buttons, margin=6))
        self.setContentsMargins(4, 0, 4, 0)
        self.hide()

    def show_question(self, question: Question | None) -> None:
        shown = [answer.text for answer in self._question.answers] if self._question else []
        if question and self._is_another(question):
            self._settling.note_change()
        self._question = question
        self.setVisible(question is not None)
        self._text.setText(question.text if question else "")
        wanted = [answer.text for answer in question.answers] if question else []
        if wanted != shown:
            clear(self._buttons)
            for index, text in enumerate(wanted):
                self._buttons.addWidget(button(text, partial(self._answer, index)))

    def _is_another(self, question: Question) -> bool:
        return self._question is None or question.text != self._question.text

    def _answer(self, index: int) -> None:
        if self._question and not self._settling.is_too_soon:
            self._question.answers[index].action()
