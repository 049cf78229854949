"""One curve in full: its scores, its scale, its dose and the paper's parameters, beside a live plot."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QVBoxLayout

from rehabgym_gui.clinic import scores, setup, typed
from rehabgym_gui.clinic.entries import Scale, SkillEntry
from rehabgym_gui.clinic.gym import Gym
from rehabgym_gui.ui.charts.curve_plot import CurvePlot
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.widgets.field import Field
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import Line, button, label, say

_PARAMETERS = {
    "c1": "The ceiling, in percent of the scale",
    "c2": "Shape: where on the curve training began",
    "c3": "Shape: the units of training that reach half the ceiling",
    "c4": "Units of training per step",
    "u": "Steps trained before today, plus one",
}
Change = Callable[[Gym, str, str, str], Gym]
"""Takes the gym, the patient, the skill and the typed text."""


def _set_value(key: str, read: Callable[[str], float | None], gym: Gym, patient: str, skill: str, text: str) -> Gym:
    entry = gym.patient[patient].skills.get(skill) or SkillEntry(c2=1, c3=10)
    return setup.set_skill(gym, patient, skill, entry.changed(**{key: read(text)}))


class CurveEditor(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._document = document
        self._cell: tuple[str, str] | None = None
        self._title, self._remark = Line(role="heading"), label(role="muted", wrap=True)
        self._errors = label(role="error", wrap=True)
        self._plot = CurvePlot()
        self._scale = QComboBox()
        self._scale.setAccessibleName("Scale")
        self._scale.addItems([*(scale.label for scale in scores.SCALES), "Own scale"])
        self._scale.activated.connect(self._scale_chosen)
        self._own_name = self._field("Scale name", partial(self._set_scale, "name", typed.name), chars=14)
        self._own_top = self._field("Top score", partial(self._set_scale, "max", typed.number))
        self._now = self._field("Score now", lambda g, p, s, text: setup.set_score_now(g, p, s, typed.number(text)))
        self._after = self._field(
            "Score after one hour", lambda g, p, s, text: setup.set_score_after(g, p, s, typed.number(text))
        )
        self.least = self._field("Least minutes", partial(_set_value, "min_minutes", lambda t: typed.optional(t) or 0))
        self.most = self._field("Most minutes", partial(_set_value, "max_minutes", typed.optional))
        self._parameters = {
            key: self._field(key, partial(_set_value, key, typed.number), hint, 8) for key, hint in _PARAMETERS.items()
        }
        self._own = panel(row(label("Name"), self._own_name, label("0 to"), self._own_top, STRETCH))
        self.setLayout(self._arranged())
        self._errors.hide()
        self.show_cell(None)

    def _arranged(self) -> QVBoxLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for index, (key, field) in enumerate(self._parameters.items()):
            grid.addWidget(label(key), index // 3, index % 3 * 2)
            grid.addWidget(field, index // 3, index % 3 * 2 + 1)
        paper, toggle = panel(grid), button("The paper’s parameters", role="quiet")
        toggle.setCheckable(True)
        toggle.toggled.connect(paper.setVisible)
        paper.hide()
        return column(
            self._title,
            row(label("Scale"), (self._scale, 1)),
            self._own,
            row(label("Score now"), self._now, STRETCH, label("after one hour"), self._after),
            row(label("Minutes today: at least"), self.least, STRETCH, label("at most"), self.most),
            self._errors,
            self._remark,
            (self._plot, 1),
            row(toggle, STRETCH),
            paper,
            margin=10,
            spacing=6,
        )

    def _field(self, name: str, change: Change, hint: str = "", chars: int = 4) -> Field:
        def commit(text: str) -> None:
            if self._cell:
                self._document.edit(f"Change {name.lower()}", change(self._document.gym, *self._cell, text))

        return Field(name, commit, self._errors, chars=chars, hint=hint)

    @staticmethod
    def _set_scale(key: str, read: Callable[[str], object], gym: Gym, _: str, skill: str, text: str) -> Gym:
        return setup.set_scale(gym, skill, gym.scale(skill).changed(**{key: read(text)}))

    def _scale_chosen(self, index: int) -> None:
        if self._cell:
            gym, skill = self._document.gym, self._cell[1]
            own = (
                gym.scale(skill)
                if gym.scale(skill) not in scores.SCALES
                else Scale(name="Own", max=gym.scale(skill).max)
            )
            self._document.edit("Change scale", setup.set_scale(gym, skill, (*scores.SCALES, own)[index]))

    def show_cell(self, cell: tuple[str, str] | None) -> None:
        moved, self._cell, gym = cell != self._cell, cell, self._document.gym
        entry = gym.patient[cell[0]].skills.get(cell[1]) if cell else None
        scale = gym.scale(cell[1]) if cell else Scale()
        self.setEnabled(cell is not None)
        self._title.setText(f"{gym.patient[cell[0]].label} · {cell[1]}" if cell else "Select a score")
        self._scale.setCurrentIndex(scores.SCALES.index(scale) if scale in scores.SCALES else len(scores.SCALES))
        self._own.setVisible(scale not in scores.SCALES)
        now, after = map(scores.shown, scores.to_scores(entry.curve, scale, gym.step_minutes)) if entry else ("", "")
        texts = {self._own_name: scale.name, self._own_top: typed.shown(scale.max), self._now: now, self._after: after}
        texts[self.least] = typed.shown(entry.min_minutes or None) if entry else ""
        texts[self.most] = typed.shown(entry.max_minutes) if entry else ""
        texts |= {field: typed.shown(getattr(entry, key, None)) for key, field in self._parameters.items()}
        for field, text in texts.items():
            field.show_value(text, force=moved)
        for field in (self._after, self.least, self.most):
            field.setEnabled(entry is not None)
        remark = "Already at the ceiling: no gain is predicted." if entry and scores.at_ceiling(entry.curve) else ""
        say(self._remark, "Not trained today. Enter a score to add this skill." if cell and not entry else remark)
        self._plot.show_curve(entry.curve if entry else None, scale, gym.step_minutes)
