"""One grid for every patient's scores: for each skill, the score now and the goal."""

import datetime
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import goals, paces, scores
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports.score_words import PREDICTED, ScoreNow, about_time
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.setup.curve_editor import CurveEditor
from rehabgym_gui.ui.setup.scale_bar import ScaleBar
from rehabgym_gui.ui.setup.sheet import Column, Layout, Look, Sheet
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.widgets.field import Field
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row, scrolling
from rehabgym_gui.ui.widgets.text import button, label

_GUIDE = (
    "Type each patient’s score now. They train only the skills that are ticked, and a first score ticks its skill."
    " A goal in italics is filled in: type over it if you expect otherwise. ≈ marks a prediction."
)


def _score_now(skill: str, gym: Gym, patient: PatientEntry) -> ScoreNow | None:
    return ScoreNow.of(gym, patient, skill, datetime.date.today())


def _show_now(skill: str, gym: Gym, patient: PatientEntry) -> str:
    now = _score_now(skill, gym, patient)
    return now.brief if now else ""


def _now_look(skill: str, gym: Gym, patient: PatientEntry) -> Look:
    now = _score_now(skill, gym, patient)
    return Look(filled_in=now.is_predicted, doubtful=now.weeks_old > 0, remark=now.in_full) if now else Look()


def _show_goal(skill: str, gym: Gym, patient: PatientEntry) -> str:
    if not (now := _score_now(skill, gym, patient)):
        return ""
    entry = now.typed_goal or now.entry
    hours = goals.hours_of(gym, entry)
    goal = scores.shown(Scoring.of(gym, skill, patient).goal(entry, hours))
    if now.ends_in_prediction and not now.typed_goal:
        return PREDICTED + goal
    return goal if hours == gym.goal_hours else f"{goal} in {scores.shown(hours)} h"


def _goal_look(skill: str, gym: Gym, patient: PatientEntry) -> Look:
    if not (now := _score_now(skill, gym, patient)):
        return Look()
    scoring, shown = Scoring.of(gym, skill, patient), now.typed_goal or now.entry
    look = _source_look(gym, now, scoring)
    return replace(look, remark=f"{look.remark} {about_time(scoring, shown, goals.hours_of(gym, shown))}".strip())


def _source_look(gym: Gym, now: ScoreNow, scoring: Scoring) -> Look:
    """Say where a goal comes from."""
    entry = now.entry
    if entry.pace:
        return Look(filled_in=True, remark=f"Filled in at the {entry.pace.title()} pace. Type over it to set your own.")
    if now.typed_goal:
        predicted = scores.shown(scoring.goal(entry, goals.hours_of(gym, now.typed_goal)))
        return Look(remark=f"Your goal, weighed against the scores, gives {PREDICTED}{predicted}. Plans use that.")
    if now.ends_in_prediction:
        return Look(filled_in=True, remark="Predicted from the scores. Type over it to set a goal.")
    caution = scoring.caution(entry, goals.hours_of(gym, entry))
    return Look(doubtful=bool(caution), remark=caution)


def _put_now(skill: str, gym: Gym, patient: PatientEntry, text: str) -> Gym:
    if not text and patient.is_linked and skill in patient.all_skills:  # a score on record stays there
        return setup_edits.prescribe(gym, patient.id, skill, trains=False)
    if not text:
        return setup_edits.set_skill(gym, patient.id, skill, None)
    return setup_edits.set_score_now(gym, patient.id, skill, typed_values.score(text, gym.scale(skill)))


def _is_ticked(skill: str, _: Gym, patient: PatientEntry) -> bool | None:
    return skill in patient.skills if skill in patient.all_skills else None


def _tick(skill: str, gym: Gym, patient: PatientEntry, trains: bool) -> Gym:
    return setup_edits.prescribe(gym, patient.id, skill, trains=trains)


def _put_goal(skill: str, gym: Gym, patient: PatientEntry, text: str) -> Gym:
    if not text:
        return setup_edits.set_pace(gym, patient.id, skill, "typical") if skill in patient.all_skills else gym
    score, hours = typed_values.goal(text, gym.scale(skill))
    return setup_edits.set_goal(gym, patient.id, skill, score, gym.goal_hours if hours is None else hours)


def _columns(gym: Gym) -> list[Column]:
    columns, hours = [], typed_values.shown(gym.goal_hours)
    for skill in gym.skills:
        scale, short = gym.scale(skill), skill if len(skill) <= 14 else skill[:13] + "…"
        now = f"{skill} score now, on {scale.label}. The patient trains it while it is ticked. Space ticks and unticks."
        goal = f"The {skill} score that you expect after {hours} h of training it. For other hours, type “30 in 10 h”."
        columns += [
            Column(
                f"{short}\nnow, of {scale.max:g}",
                partial(_show_now, skill),
                partial(_put_now, skill),
                now,
                7,
                look=partial(_now_look, skill),
                ticked=partial(_is_ticked, skill),
                tick=partial(_tick, skill),
                skill=skill,
            ),
            Column(
                f"{short}\ngoal in {hours} h",
                partial(_show_goal, skill),
                partial(_put_goal, skill),
                goal,
                7,
                look=partial(_goal_look, skill),
                skill=skill,
                is_goal=True,
            ),
        ]
    return columns


SCORES = Layout(
    "Scores",
    lambda gym: gym.patients,
    _columns,
    setup_edits.add_patient,
    "Add robots and patients first. Or, with the robots added, paste names and scores from a spreadsheet.",
    named_rows=True,
)


class ScoreGrid(QWidget):
    def __init__(self, document: Document, *, adds_patients: bool = True) -> None:
        super().__init__()
        self._document = document
        self.sheet = Sheet(document, SCORES if adds_patients else replace(SCORES, add_row=None))
        scales = ScaleBar(document, self._go_to_skill, self.sheet)
        self.editor = CurveEditor(document)
        errors = label(role="error", wrap=True)
        self._hours = Field(
            "Hours to a goal",
            self._set_hours,
            errors,
            chars=3,
            hint="Hours of training in a skill. A goal that you have typed keeps its own hours",
        )
        fills = (
            button("Fill row", partial(self._fill, across=True), hint="Give the patient this curve in every skill"),
            button(
                "Fill column", partial(self._fill, across=False), hint="Give every patient this curve in this skill"
            ),
        )
        presets = [
            button(name.title(), partial(self._set_pace, name), hint="Fill in the selected goals at this pace")
            for name in paces.NAMES
        ]
        tools = row(label("Goals after"), self._hours, label("h"), *presets, STRETCH, *fills, spacing=4)
        side = scrolling(column(self.editor))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 46 + 20)
        self._measured = label(wrap=True)
        grid = column(scales, (self.sheet, 1), self._measured, tools, errors, label(_GUIDE, "muted", wrap=True))
        self.setLayout(row((grid, 1), side))
        self.setContentsMargins(0, 8, 0, 0)
        self.setFocusProxy(self.sheet)
        scales.join_tab_order()
        errors.hide()
        self.sheet.selectionModel().currentChanged.connect(self._follow)
        document.changed.connect(self._follow)
        self._follow()

    def go_to(self, patient: str, skill: str) -> None:
        gym = self._document.gym
        self.sheet.go_to(list(gym.patient).index(patient), 2 * gym.skills.index(skill) if skill in gym.skills else 0)

    def _go_to_skill(self, skill: str) -> None:
        """Select a cell of `skill`, so that the editor shows its new scale, and an own scale's name and top score."""
        row_now = max(self.sheet.currentIndex().row(), 0)
        self.sheet.setCurrentIndex(self.sheet.cells.index(row_now, 2 * self._document.gym.skills.index(skill)))

    def _cell(self, row: int, column: int) -> tuple[str, str] | None:
        gym = self._document.gym
        if 0 <= row < len(gym.patients) and 0 <= column // 2 < len(gym.skills):
            return gym.patients[row].id, gym.skills[column // 2]
        return None

    def _current(self) -> tuple[str, str] | None:
        return self._cell(self.sheet.currentIndex().row(), self.sheet.currentIndex().column())

    def _follow(self) -> None:
        self._hours.show_value(typed_values.shown(self._document.gym.goal_hours))
        self.editor.show_cell(cell := self._current())
        gym = self._document.gym
        now = _score_now(cell[1], gym, gym.patient[cell[0]]) if cell else None
        self._measured.setText(now.in_full if now else "")

    def _set_hours(self, text: str) -> None:
        self._document.edit(
            "Change the hours to a goal", self._document.gym.changed(goal_hours=typed_values.hours(text))
        )

    def _fill(self, *, across: bool) -> None:
        def change(gym: Gym) -> Gym:
            cell = self._current()
            if not cell or not (entry := gym.patient[cell[0]].all_skills.get(cell[1])):
                raise InputError("Select a cell that has a score, to fill from.")
            for target in [(cell[0], s) for s in gym.skills] if across else [(p, cell[1]) for p in gym.patient]:
                gym = setup_edits.copy_curve(gym, *target, entry) if target != cell else gym
            return gym

        self.sheet.apply("Fill row" if across else "Fill column", change)

    def _set_pace(self, name: paces.PaceName) -> None:
        def change(gym: Gym) -> Gym:
            cells = {self._cell(index.row(), index.column()) for index in self.sheet.selectedIndexes()}
            scored = [cell for cell in cells if cell and cell[1] in gym.patient[cell[0]].all_skills]
            if not scored:
                raise InputError("Select cells that have a score now.")
            for cell in scored:
                gym = setup_edits.set_pace(gym, *cell, name)
            return gym

        self.sheet.apply(f"Set {name} pace", change)
