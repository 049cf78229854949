"""The editor of one curve: its score, goal, scale and dose and the paper's parameters, beside a live plot."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QVBoxLayout

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import goals, measures, paces, recovery, scores
from rehabgym_gui.clinic.document.entries import SkillEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports import doubts
from rehabgym_gui.clinic.reports.score_words import PREDICTED, ScoreNow, about_time
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.charts.curve_plot import CurvePlot
from rehabgym_gui.ui.setup.scale_bar import ScaleBox
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets import dialogs
from rehabgym_gui.ui.widgets.field import Field
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.text import Line, button, label, restyle, say, tip

_PARAMETERS = {
    "c1": "The ceiling, in percent of the scale",
    "c2": "Shape: where on the curve training began",
    "c3": "Shape: the units of training that reach half the ceiling",
    "c4": "Units of training per step",
    "u": "Steps trained before today, plus one",
}
_LIMBS = ("arm", "hand", "leg", "upper limb", "lower limb")
Change = Callable[[Gym, str, str, str], Gym]
"""Takes the gym, the patient, the skill and the typed text."""


def _set_now(gym: Gym, patient: str, skill: str, text: str) -> Gym:
    return setup_edits.set_score_now(gym, patient, skill, typed_values.score(text, gym.scale(skill)))


def _set_goal(gym: Gym, patient: str, skill: str, text: str) -> Gym:
    if not text.strip():
        return setup_edits.set_pace(gym, patient, skill, "typical")
    score, typed_hours = typed_values.goal(text, gym.scale(skill))
    hours = goals.hours_of(gym, gym.patient[patient].all_skills[skill]) if typed_hours is None else typed_hours
    return setup_edits.set_goal(gym, patient, skill, score, hours)


def _set_hours(gym: Gym, patient: str, skill: str, text: str) -> Gym:
    """Keep the goal score that is shown, and set the hours in which it is reached."""
    entry = gym.patient[patient].all_skills[skill]
    goal = Scoring.of(gym, skill, gym.patient[patient]).goal(entry, goals.hours_of(gym, entry))
    return setup_edits.set_goal(gym, patient, skill, goal, typed_values.hours(text))


def _set_one_hour(gym: Gym, patient: str, skill: str, text: str) -> Gym:
    return setup_edits.set_goal(gym, patient, skill, typed_values.score(text, gym.scale(skill)), 1)


def _set_dose(key: str, blank: float | None, gym: Gym, patient: str, skill: str, text: str) -> Gym:
    minutes = typed_values.minutes(text) if text.strip() else blank
    return setup_edits.set_skill(gym, patient, skill, gym.patient[patient].all_skills[skill].changed(**{key: minutes}))


def _set_parameter(key: str, gym: Gym, patient: str, skill: str, text: str) -> Gym:
    entry = gym.patient[patient].all_skills.get(skill) or SkillEntry(c2=1, c3=10)
    return setup_edits.set_curve(gym, patient, skill, entry.changed(**{key: typed_values.number(text)}).curve)


def _set_scale(key: str, read: Callable[[str], object], gym: Gym, _: str, skill: str, text: str) -> Gym:
    return setup_edits.set_scale(gym, skill, gym.scale(skill).changed(**{key: read(text)}))


def _scale_name(text: str) -> str:
    if (measure := measures.common(text)) and measure.better == "lower":
        raise InputError(f"Lower is better on {measure.name}, so plans cannot use it. Add it on the patient’s page.")
    return typed_values.name(text)


def _has_two_sides(gym: Gym, patient: str, skill: str) -> bool:
    is_split = f"Left {skill.lower()}" in gym.skills
    return gym.patient[patient].side == "both" and skill.casefold() in _LIMBS and not is_split


def _remark(scoring: Scoring, entry: SkillEntry | None) -> str:
    if entry is None:
        return "Not trained. Enter a score to add this skill."
    if scores.at_ceiling(entry.curve):
        return "Already at the ceiling: no gain is predicted."
    if entry.pace is None:
        return "Your own goal." if entry.goal_hours else ""
    borrowed = ", borrowed from the Fugl-Meyer arm scale" if entry.pace in scoring.paces.borrowed else ""
    return f"Filled in at the {entry.pace.title()} pace{borrowed}."


class CurveEditor(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._document = document
        self._cell: tuple[str, str] | None = None
        self._title, self._remark = Line(role="heading", is_name=True), label(role="muted", wrap=True)
        self._errors, self._caution = label(role="error", wrap=True), label(role="caution", wrap=True)
        self._plot = CurvePlot()
        self._scale = ScaleBox(document, "Scale")
        self._own_name = self._field("Scale name", partial(_set_scale, "name", _scale_name), chars=10)
        self._own_top = self._field("Top score", partial(_set_scale, "max", typed_values.number))
        self._clinical = QCheckBox("Clinical")
        self._clinical.setToolTip(tip("A clinical scale moves in weeks, and a robot’s task score within hours"))
        self._clinical.clicked.connect(self._set_clinical)
        self._now = self._field("Score now", _set_now)
        self._goal = self._field("Goal", _set_goal, "Empty it to have it filled in again")
        self._hours = self._field("Hours to this goal", _set_hours, "Of training in this skill")
        self.least = self._field("Least minutes", partial(_set_dose, "min_minutes", 0))
        self.most = self._field("Most minutes", partial(_set_dose, "max_minutes", None))
        self.beside = QCheckBox("Someone must stay beside them")
        self.beside.clicked.connect(self._set_beside)
        self._sides = button("Score each side", self._score_each_side, "quiet", "A score, goal and dose for each side")
        self._one_hour = self._field("Score after one hour", _set_one_hour)
        self._parameters = {
            key: self._field(key, partial(_set_parameter, key), hint, 8) for key, hint in _PARAMETERS.items()
        }
        self._own = panel(row(self._own_name, label("0 to"), self._own_top, STRETCH, self._clinical))
        self.setLayout(self._arranged())
        self._errors.hide()
        self.show_cell(None)

    def _arranged(self) -> QVBoxLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for index, (key, field) in enumerate(self._parameters.items()):
            grid.addWidget(label(key), index // 3, index % 3 * 2)
            grid.addWidget(field, index // 3, index % 3 * 2 + 1)
        paper = panel(column(grid, row(label("Or the score after one hour"), self._one_hour, STRETCH)))
        toggle = button("The paper’s parameters", role="quiet", hint="Or give the score after one hour")
        toggle.setCheckable(True)
        toggle.toggled.connect(paper.setVisible)
        paper.hide()
        source = button("Source of the paces", self._show_source, "quiet")
        scores_row = row(
            label("Now"), self._now, STRETCH, label("Goal"), self._goal, label("after"), self._hours, label("h")
        )
        return column(
            self._title,
            row(label("Scale"), (self._scale, 1)),
            self._own,
            scores_row,
            row(label("Minutes a session: at least"), self.least, STRETCH, label("at most"), self.most),
            row(self.beside, STRETCH, self._sides),
            self._errors,
            self._caution,
            self._remark,
            (self._plot, 1),
            row(toggle, STRETCH, source, spacing=0),
            paper,
            margin=10,
            spacing=6,
        )

    def _field(self, name: str, change: Change, hint: str = "", chars: int = 4) -> Field:
        def commit(text: str) -> None:
            if self._cell:
                self._document.edit(f"Change {name.lower()}", change(self._document.gym, *self._cell, text))

        return Field(name, commit, self._errors, chars=chars, hint=hint)

    def _set_clinical(self, clinical: bool) -> None:
        if self._cell:
            gym, skill = self._document.gym, self._cell[1]
            scale = gym.scale(skill).changed(clinical=clinical)
            self._document.edit("Change scale", setup_edits.set_scale(gym, skill, scale))

    def _set_beside(self, beside: bool) -> None:
        if self._cell:
            self._document.edit(
                "Change who is beside", setup_edits.set_beside(self._document.gym, *self._cell, beside=beside)
            )

    def _score_each_side(self) -> None:
        if self._cell:
            self._document.edit("Score each side", setup_edits.score_each_side(self._document.gym, *self._cell))

    def _show_source(self) -> None:
        if self._cell:
            scoring = Scoring.of(self._document.gym, self._cell[1])
            has_onset = self._document.gym.patient[self._cell[0]].onset is not None
            text = scoring.paces.explained() + f"\n\n{recovery.caveat(scoring.scale.max)}" * has_onset
            dialogs.tell(self, f"Paces for {self._cell[1]} ({scoring.scale.label})\n\n{text}")

    def show_cell(self, cell: tuple[str, str] | None) -> None:
        moved, self._cell, gym = cell != self._cell, cell, self._document.gym
        skill = cell[1] if cell else ""
        entry = gym.patient[cell[0]].all_skills.get(skill) if cell else None
        scoring = Scoring.of(gym, skill, gym.patient[cell[0]] if cell else None)
        hours = goals.hours_of(gym, entry) if entry else gym.goal_hours
        self.setEnabled(cell is not None)
        self._title.setText(f"{gym.patient[cell[0]].label} · {skill}" if cell else "Select a score")
        self._show_scale(skill, scoring)
        texts = self._texts(scoring, entry, hours)
        now = ScoreNow.of(gym, gym.patient[cell[0]], skill, datetime.date.today()) if cell else None
        if now and now.starts_from_prediction:
            texts[self._now] = PREDICTED + texts[self._now]
        if now and now.ends_in_prediction:
            texts[self._goal] = PREDICTED + texts[self._goal]
        for field, text in texts.items():
            field.show_value(text, force=moved)
        for field in (self._goal, self._hours, self._one_hour, self.least, self.most):
            field.setEnabled(entry is not None)
        self.beside.setEnabled(entry is not None)
        self.beside.setChecked(bool(entry and entry.attendants))
        self._sides.setVisible(cell is not None and _has_two_sides(gym, *cell))
        restyle(self._goal, "filled", bool(entry and entry.pace))
        dose = doubts.skills_dose(gym, gym.patient[cell[0]], skill) if cell and entry else ""
        say(self._caution, dose or (scoring.caution(entry, hours) if entry else ""))
        with_time = about_time(scoring, entry, hours) if entry else ""
        say(self._remark, f"{_remark(scoring, entry)} {with_time}".strip() if cell else "")
        self._plot.show_curve(entry.curve if entry else None, scoring.scale, gym.step_minutes, hours)

    def _show_scale(self, skill: str, scoring: Scoring) -> None:
        self._scale.show_skill(skill)
        self._own.setVisible(self._document.gym.scale(skill) not in scores.SCALES)
        self._clinical.setChecked(scoring.paces != paces.TASK)
        self._clinical.setEnabled(paces.for_scale(scoring.scale.max) == paces.TASK)

    def _texts(self, scoring: Scoring, entry: SkillEntry | None, hours: float) -> dict[Field, str]:
        texts = {self._own_name: scoring.scale.name, self._own_top: typed_values.shown(scoring.scale.max)}
        for field, after in ((self._now, 0.0), (self._one_hour, 1.0)):
            texts[field] = scores.shown(scoring.after(entry, after)) if entry else ""
        texts[self._goal] = scores.shown(scoring.goal(entry, hours)) if entry else ""
        texts[self._hours] = scores.shown(hours)
        texts[self.least] = typed_values.shown(entry.min_minutes or None) if entry else ""
        texts[self.most] = typed_values.shown(entry.max_minutes) if entry else ""
        return texts | {field: typed_values.shown(getattr(entry, key, None)) for key, field in self._parameters.items()}
