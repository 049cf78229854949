"""One grid for every patient's scores: two columns for each skill."""

from functools import partial

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic import scores, setup, typed
from rehabgym_gui.clinic.entries import PatientEntry
from rehabgym_gui.clinic.errors import InputError
from rehabgym_gui.clinic.gym import Gym
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.setup.curve_editor import CurveEditor
from rehabgym_gui.ui.setup.sheet import Column, Layout, Sheet
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row, scrolling
from rehabgym_gui.ui.widgets.text import button, label


def _show(skill: str, which: int, gym: Gym, patient: PatientEntry) -> str:
    entry = patient.skills.get(skill)
    return scores.shown(scores.to_scores(entry.curve, gym.scale(skill), gym.step_minutes)[which]) if entry else ""


def _put_now(skill: str, gym: Gym, patient: PatientEntry, text: str) -> Gym:
    if not text:
        return setup.set_skill(gym, patient.id, skill, None)
    return setup.set_score_now(gym, patient.id, skill, typed.number(text))


def _put_after(skill: str, gym: Gym, patient: PatientEntry, text: str) -> Gym:
    if not text:
        return setup.set_pace(gym, patient.id, skill, scores.PACES["Typical"])
    return setup.set_score_after(gym, patient.id, skill, typed.number(text))


def _columns(gym: Gym) -> list[Column]:
    columns = []
    for skill in gym.skills:
        scale, short = gym.scale(skill), skill if len(skill) <= 14 else skill[:13] + "…"
        now = f"{skill} score now, on {scale.label}. Leave it empty if the patient does not train this skill."
        after = f"Expected {skill} score after one more hour of training, on {scale.label}."
        columns += [
            Column(f"{short}\nnow, of {scale.max:g}", partial(_show, skill, 0), partial(_put_now, skill), now, 7),
            Column(f"{short}\nafter 1 h", partial(_show, skill, 1), partial(_put_after, skill), after, 7),
        ]
    return columns


_SCORES = Layout(
    "Scores", lambda gym: gym.patients, _columns, setup.add_patient, "Add robots and patients first.", named_rows=True
)


class ScoreGrid(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sheet = Sheet(document, _SCORES)
        self.editor = CurveEditor(document)
        fills = (
            button("Fill row", partial(self._fill, across=True), hint="Give the patient this curve in every skill"),
            button(
                "Fill column", partial(self._fill, across=False), hint="Give every patient this curve in this skill"
            ),
        )
        paces = [
            button(name, partial(self._set_pace, name), hint=f"{pace:.0%} of the way to the top score in one hour")
            for name, pace in scores.PACES.items()
        ]
        guide = label(
            "Type each patient’s score now, and the score you expect after one more hour of training. Leave a skill"
            " empty if they do not train it. Slow, Typical and Fast are placeholders, not clinical norms.",
            "muted",
            wrap=True,
        )
        tools = row(*fills, STRETCH, label("Pace of the selected"), *paces)
        side = scrolling(column(self.editor))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 46 + 20)
        self.setLayout(row((column(tools, (self.sheet, 1), guide), 1), side))
        self.setContentsMargins(0, 8, 0, 0)
        self.setFocusProxy(self.sheet)
        self.sheet.selectionModel().currentChanged.connect(self._follow)
        document.changed.connect(self._follow)

    def go_to(self, patient: str, skill: str) -> None:
        gym = self._document.gym
        self.sheet.go_to(list(gym.patient).index(patient), 2 * gym.skills.index(skill) if skill in gym.skills else 0)

    def _cell(self, row: int, column: int) -> tuple[str, str] | None:
        gym = self._document.gym
        if 0 <= row < len(gym.patients) and 0 <= column // 2 < len(gym.skills):
            return gym.patients[row].id, gym.skills[column // 2]
        return None

    def _current(self) -> tuple[str, str] | None:
        return self._cell(self.sheet.currentIndex().row(), self.sheet.currentIndex().column())

    def _follow(self) -> None:
        self.editor.show_cell(self._current())

    def _fill(self, *, across: bool) -> None:
        def change(gym: Gym) -> Gym:
            cell = self._current()
            if not cell or not (entry := gym.patient[cell[0]].skills.get(cell[1])):
                raise InputError("Select a cell that has a score, to fill from.")
            for target in [(cell[0], s) for s in gym.skills] if across else [(p, cell[1]) for p in gym.patient]:
                gym = setup.set_curve(gym, *target, entry.curve)
            return gym

        self.sheet.apply("Fill row" if across else "Fill column", change)

    def _set_pace(self, name: str) -> None:
        def change(gym: Gym) -> Gym:
            cells = {self._cell(index.row(), index.column()) for index in self.sheet.selectedIndexes()}
            scored = [cell for cell in cells if cell and cell[1] in gym.patient[cell[0]].skills]
            if not scored:
                raise InputError("Select cells that have a score now.")
            for cell in scored:
                gym = setup.set_pace(gym, *cell, scores.PACES[name])
            return gym

        self.sheet.apply(f"Set {name.lower()} pace", change)
