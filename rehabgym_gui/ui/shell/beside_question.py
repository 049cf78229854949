"""Asks whether someone must stay beside the patients whose scores can mean a risk of falls.

Several patients are asked about in one list. If each had a turn, a quick answer could go to the wrong one.
"""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports import supervision
from rehabgym_gui.clinic.reports.supervision import LowScore
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import STRETCH, column, scrolling
from rehabgym_gui.ui.widgets.question_bar import Answer, Question
from rehabgym_gui.ui.widgets.text import label

_YES, _NO = 1, 0
_MOST_UNSCROLLED = 10
_WIDTH, _SCROLLED_HEIGHT = 600, 480


def beside_question(parent: QWidget, document: Document, change: Callable[[str, Gym], object]) -> Question | None:
    low = supervision.by_patient(supervision.most_pressing(document.gym))
    if not low:
        return None

    def apply(answers: Mapping[str, bool]) -> None:
        gym = document.gym
        for each in (score for patient in answers if patient in gym.patient for score in low[patient]):
            gym = setup_edits.set_beside(gym, each.patient, each.skill, beside=answers[each.patient])
        change("Change who is beside", gym)

    text = supervision.question(document.gym, low)
    if len(low) > 1:
        return Question(text, [Answer("Answer…", lambda: _ask_about_each(parent, document.gym, low, apply))])
    yes, no = (partial(apply, dict.fromkeys(low, beside)) for beside in (True, False))
    return Question(text, [Answer("Yes", yes), Answer("No", no)])


def _ask_about_each(
    parent: QWidget, gym: Gym, low: Mapping[str, list[LowScore]], apply: Callable[[Mapping[str, bool]], object]
) -> None:
    """Nothing is chosen at first, and whoever gets no answer is asked about again."""
    form = Form(parent, "Risk of falls", "Save", "Must someone stay beside them while they train these skills?")
    rows, choices = QGridLayout(), {patient: QButtonGroup(form) for patient in low}
    for row, (patient, scores) in enumerate(low.items()):
        name = gym.patient[patient].label
        rows.addWidget(label(name, "heading", wrap=True), row, 0)
        rows.addWidget(label(", ".join(f"{each.skill} {each.points}" for each in scores), wrap=True), row, 1)
        for place, (answer, text) in enumerate(((_YES, "Yes"), (_NO, "No")), 2):
            rows.addWidget(choice := QRadioButton(text), row, place)
            choice.setAccessibleName(f"{name}: {text}")
            choices[patient].addButton(choice, answer)
    rows.setColumnStretch(0, 2)
    rows.setColumnStretch(1, 3)
    if len(low) > _MOST_UNSCROLLED:
        form.body.addWidget(scrolling(column(rows, STRETCH)), 1)
    else:
        form.body.addLayout(rows)
    form.resize(_WIDTH, _SCROLLED_HEIGHT if len(low) > _MOST_UNSCROLLED else form.heightForWidth(_WIDTH))
    next(iter(choices.values())).button(_YES).setFocus()

    def answers() -> dict[str, bool]:
        return {patient: each.checkedId() == _YES for patient, each in choices.items() if each.checkedButton()}

    form.guard(answers)
    if form.run():
        apply(answers())
