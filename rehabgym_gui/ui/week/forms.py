"""The week's forms: the doses, and who or what is out on which days."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from sqlite3 import Connection

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from rehabgym_gui.clinic.document.entries import Named
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients, prescriptions
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import STRETCH, column, scrolling
from rehabgym_gui.ui.widgets.minutes_table import MinutesTable
from rehabgym_gui.ui.widgets.text import Line

_MOST_MINUTES = 7 * 24 * 60
_GAP = 6
_ABOUT_DOSES = (
    "The minutes a week for each skill, and the days on which each patient comes."
    " A dose is the patient’s own: it holds in every group, and every week. Leave it empty for none."
)
_ABOUT_ABSENCES = "Tick the days on which a patient is away, or a robot is out of use. This holds for this week only."


def _grid(form: Form, titles: Sequence[str], names: Sequence[str]) -> QGridLayout:
    """With a row for each name, from row 1, and a column for each title, from column 1."""
    grid = QGridLayout()
    grid.setHorizontalSpacing(_GAP)
    for index, title in enumerate(titles, 1):
        grid.addWidget(heading := Line(title, "heading"), 0, index)
        grid.setColumnMinimumWidth(index, heading.sizeHint().width() + _GAP)
    for index, name in enumerate(names, 1):
        grid.addWidget(Line(name, is_name=True), index, 0)
    grid.setColumnMinimumWidth(0, 150)
    grid.setColumnStretch(0, 1)
    form.body.addWidget(area := scrolling(column(grid, STRETCH)))
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
    width = sum(grid.columnMinimumWidth(index) + _GAP for index in range(grid.columnCount()))
    form.resize(min(1250, width + 60), min(640, 190 + 29 * len(names)))
    return grid


def _box(grid: QGridLayout, row: int, column: int, name: str, *, ticked: bool) -> QCheckBox:
    grid.addWidget(box := QCheckBox(), row, column)
    box.setAccessibleName(name)
    box.setChecked(ticked)
    return box


class _DosesForm(Form):
    def __init__(self, parent: QWidget, records: Records, group: groups.Group) -> None:
        super().__init__(parent, f"Weekly doses of {group.name}", "Save", _ABOUT_DOSES)
        self._group = group
        labels, self._before = records.read(
            lambda db: (patients.search(db), prescriptions.weekly_minutes(db, group.patients))
        )
        scored = records.read(lambda db: {who: prescriptions.of(db, who) for who in group.patients})
        stock = records.read(gyms.robots)
        trained = [skill for robot in group.robots if robot in stock for skill in stock[robot].trained_skills]
        skills = list(dict.fromkeys([*trained, *(skill for _, skill in self._before)]))
        names = [(labels[who],) for who in group.patients]
        self._table = MinutesTable("Weekly doses", ("Patient", *skills), names, _MOST_MINUTES)
        self._cells = {
            (who, skill): (row, index)
            for row, who in enumerate(group.patients)
            for index, skill in enumerate(skills, 1)
            if scored[who].get(skill)
        }
        minutes = {cell: self._before.get(key, 0) for key, cell in self._cells.items()}
        self._table.fill(minutes, nothing="", closed="not trained")
        self._comes: dict[tuple[str, str], QStandardItem] = {}
        for day in group.rules.days:
            boxes = self._table.add_ticks(day, [day not in misses for misses in group.patients.values()])
            self._comes |= {(who, day): box for who, box in zip(group.patients, boxes, strict=True)}
        self.body.addWidget(self._table)
        self._table.go_to(0, 1)
        width = 120 * (1 + len(skills)) + 56 * len(group.rules.days) + 40
        self.resize(min(1250, max(520, width)), min(640, 230 + 26 * len(names)))
        self.guard(lambda: (self._table.minutes, [box.checkState() for box in self._comes.values()]))

    def _is_ticked(self, who: str, day: str) -> bool:
        return self._comes[who, day].checkState() == Qt.CheckState.Checked

    def write(self, db: Connection, today: datetime.date) -> None:
        typed = {key: self._table.minutes[cell] for key, cell in self._cells.items()}
        prescriptions.set_weekly_minutes(
            db, {key: minutes for key, minutes in typed.items() if minutes != self._before.get(key, 0)}
        )
        days = self._group.rules.days
        misses = {who: tuple(d for d in days if not self._is_ticked(who, d)) for who in self._group.patients}
        if misses != self._group.patients:
            week_rosters.save_group(db, replace(self._group, patients=misses), today)


def edit_doses(parent: QWidget, records: Records, week: GroupWeek) -> None:
    form = _DosesForm(parent, records, week.group)
    form.run(lambda: records.write(lambda db: form.write(db, week.today), undo="Edit the weekly doses"))


def _on_record(gym: Gym) -> dict[str, Named]:
    entries: list[Named] = [*(patient for patient in gym.patients if patient.is_linked), *gym.robots]
    return {entry.record: entry for entry in entries if entry.record}


def edit_absences(parent: QWidget, records: Records, week: GroupWeek) -> None:
    days = [(day.date, day.gym) for day in week.days if day.gym and day.is_coming]
    everyone = {record: entry for _, gym in days for record, entry in _on_record(gym).items()}
    in_order = [record for record in dict.fromkeys((*week.labels, *everyone)) if record in everyone]
    form = Form(parent, "Away and out of use", "Save", _ABOUT_ABSENCES)
    grid = _grid(form, [week_sheet.short_date(date) for date, _ in days], [everyone[each].label for each in in_order])
    boxes: dict[tuple[str, str], QCheckBox] = {}
    for row, record in enumerate(in_order, 1):
        for index, (date, gym) in enumerate(days, 1):
            if entry := _on_record(gym).get(record):
                name, is_out = (
                    f"{entry.label} out on {week_sheet.short_date(date)}",
                    weekly_edits.is_out_all_day(gym, entry),
                )
                boxes[gym.session, record] = _box(grid, row, index, name, ticked=is_out)

    def save() -> None:
        ticks = {key: box.isChecked() for key, box in boxes.items()}
        records.write(lambda db: _store_absences(db, list(week.coming), ticks), undo="Edit who is away")

    form.guard(lambda: [box.isChecked() for box in boxes.values()])
    form.run(save)


def _store_absences(db: Connection, keys: Sequence[str], ticks: Mapping[tuple[str, str], bool]) -> None:
    for key in keys:
        stored = gym = stored_sessions.load(db, key)
        for (session, record), out in ticks.items():
            if session == key and not gym.progress:
                gym = weekly_edits.set_out_all_day(gym, record, out=out)
        if gym != stored:
            stored_sessions.save(db, gym)
