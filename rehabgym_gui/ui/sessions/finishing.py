"""Finishing a session: planned against done, into the records."""

import datetime
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from itertools import product
from sqlite3 import Connection

from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.reports import outcome
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, session_notes, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.sync import file_news, for_today
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.notes.note_form import form_for
from rehabgym_gui.ui.patients.training import confirm_total
from rehabgym_gui.ui.sessions.group_forms import confirm_replacing
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.dialogs import choose, tell
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.minutes_grid import MinutesGrid
from rehabgym_gui.ui.widgets.text import button, label, literal

_MOST_NAMED = 6
_EARLY = 5
"""Finishing at least so many minutes before the end is pointed out."""


class _Again(Enum):
    """What to do with a session that is on record already."""

    FROM_FILE = auto()
    CORRECT = auto()
    TAKE_BACK = auto()
    ANOTHER = auto()


def finish(parent: QWidget, records: Records, gym: Gym, wall: float, *, is_stored: bool) -> Gym | None:
    """Record the session, or take it back. Returns the gym with the id and the date that it is recorded under."""
    today = datetime.date.fromtimestamp(wall)
    day, key = _likely_day(gym, today), finished_sessions.key_of(gym, today)
    gym = session_clock.paused(session_clock.advanced(gym, wall), wall) if gym.progress else gym
    recorded_on = records.read(lambda db: finished_sessions.finished_on(db, key))
    if not (gym.current_plan or gym.progress or gym.done or recorded_on or day < today):
        raise InputError("There is no up-to-date plan to finish. Plan the session first.")
    done = finished_sessions.minutes_in_file(gym) if gym.done else _presumed_minutes(gym)
    match _ask_again(parent, records, gym, recorded_on) if recorded_on else _Again.FROM_FILE:
        case _Again.FROM_FILE if recorded_on:
            gym, done = records.read(lambda db: stored_sessions.with_minutes_of_file(db, gym, key))
        case _Again.CORRECT:
            gym = records.read(lambda db: stored_sessions.to_correct(db, gym, key))
            done = records.read(lambda db: finished_sessions.recorded_minutes(db, gym, key))
            day = datetime.date.fromisoformat(str(recorded_on))
        case _Again.TAKE_BACK:
            records.write(lambda db: finished_sessions.take_back(db, key), undo="Take back a session")
            records.remarked.emit("The session is taken back. The patients’ curves are where they were before it.")
            return _marked(gym, recorded=False).changed(done=None)
        case _Again.ANOTHER:
            key, day, done = patients.new_id(), today, _presumed_minutes(gym)
        case None:
            return None
    form = _FinishForm(parent, records, gym.changed(session=key, date=day), done, today, is_stored=is_stored)
    form.run(form.record)
    return form.recorded


def _presumed_minutes(gym: Gym) -> finished_sessions.Minutes:
    if gym.progress:
        return finished_sessions.minutes_of(gym, (fact.block for fact in gym.progress.facts))
    return outcome.planned_minutes(gym)


def _ask_again(parent: QWidget, records: Records, gym: Gym, recorded_on: str) -> _Again | None:
    text, choices = f"This session was recorded on {recorded_on}, and counts once.", {}
    if records.read(lambda db: file_news.has_other_minutes(db, gym)):
        text += " This file has other minutes for it."
        choices[_Again.FROM_FILE] = "Use the file’s minutes"
    choices[_Again.CORRECT], choices[_Again.TAKE_BACK] = "Correct the minutes", "Remove its minutes"
    return choose(parent, text, choices | {_Again.ANOTHER: "Record as another session"})


def _likely_day(gym: Gym, today: datetime.date) -> datetime.date:
    """A session may well be finished the next morning."""
    since = gym.progress.since if gym.progress else None
    return min(
        today, (gym.done and gym.done.date) or gym.date or (datetime.date.fromtimestamp(since) if since else today)
    )


def _marked(gym: Gym, *, recorded: bool) -> Gym:
    return session_clock.progressed(gym, recorded=recorded) if gym.progress else gym


class _FinishForm(Form):
    def __init__(
        self,
        parent: QWidget,
        records: Records,
        gym: Gym,
        done: finished_sessions.Minutes,
        today: datetime.date,
        *,
        is_stored: bool,
    ) -> None:
        text = "Check the minutes really trained, without rest. Each patient moves that far along their curves."
        if gym.progress and not gym.progress.recorded and (left := gym.minutes - gym.progress.minutes) >= _EARLY:
            text = f"This session still has {left:.0f} minutes to run. {text}"
        if new := records.read(lambda db: [each.label for each in gym.patients if not patients.record_of(db, each)]):
            text += f" New to the records: {words.listing(new)}."
        discharged = records.read(lambda db: patients.search(db, archived=True))
        if gone := [each.label for each in gym.patients if each.record in discharged]:
            text += f" Discharged already: {words.listing(gone)}."
        self._group = records.read(lambda db: groups.called(db, gym.group))
        if guests := [each.label for each in gym.patients if each.label not in gone and self._is_guest(each)]:
            text += f" Not in the group, until you edit it under Sessions: {words.listing(guests)}."
        if passing := [each.words for each in records.read(lambda db: for_today.changes(db, gym))]:
            shown = [*passing[:_MOST_NAMED], *(["more"] if passing[_MOST_NAMED:] else [])]
            text += f"\nFor this session only: {'; '.join(shown)}."
        super().__init__(parent, "Finish session", "Record session", text)
        self._records, self._gym, self._today, self._is_stored = records, gym, today, is_stored
        self.recorded: Gym | None = None
        self._date, self._minutes = DateField(gym.date or today), _grid(gym, done)
        self.add("Date", self._date)
        self.body.addWidget(self._minutes)
        found = records.read(lambda db: {each.id: session_notes.to_finish(db, gym, each) for each in gym.patients})
        self._notes = {patient: note for patient, (note, _) in found.items()}
        self._signed = {patient for patient, (_, is_signed) in found.items() if is_signed}
        self._noted = label(role="muted", wrap=True)
        write = button("Write a note", hint="Tolerance, pain, help given, a fall, and the robots’ settings")
        write.setMenu(menu := QMenu(write))
        for patient in gym.patients:
            menu.addAction(literal(patient.label), partial(self._write_note, patient.id))
        self.body.addLayout(row(write, (self._noted, 1)))
        self._show_noted()
        self._new_group, self._keep_rules = QLineEdit(self), QCheckBox(self)
        self._offer_group()
        self._keep_robots = QCheckBox(
            "Keep this session’s changes to robots’ names, times and limits from now on", self
        )
        self._offer_robots()
        self._minutes.setFocus()
        self.resize(640, 560)
        self.guard(lambda: (self._minutes.above_zero(), dict(self._notes)))

    def _write_note(self, patient: str) -> None:
        if patient in self._signed:
            tell(self, session_notes.SIGNED_ALREADY)
            return
        form_for(self, self._gym, patient, self._notes[patient]).ask(partial(self._notes.__setitem__, patient))
        self._show_noted()

    def _show_noted(self) -> None:
        noted = [each.label for each in self._gym.patients if self._notes[each.id].is_written]
        self._noted.setText(f"Written for {words.listing(noted)}." if noted else "")

    def _is_guest(self, patient: PatientEntry) -> bool:
        return self._group is not None and patient.record not in self._group.patients

    def _offer_robots(self) -> None:
        changed = bool(self._records.read(partial(for_today.changed_robots, gym=self._gym, is_stored=self._is_stored)))
        self._keep_robots.setVisible(changed)
        self._keep_robots.setChecked(changed and self._is_stored)
        self.body.addWidget(self._keep_robots)

    def _offer_group(self) -> None:
        self._new_group.setVisible(self._group is None)
        self._keep_rules.setVisible(self._group is not None and self._group.rules != self._group.rules_from(self._gym))
        if self._group is None:
            self._new_group.setMaxLength(200)
            self._new_group.setPlaceholderText("Optional: name it, to plan it again with one click")
            self.add("Keep as a group", self._new_group)
        self._keep_rules.setText("Use this session’s rules for the group from now on")
        self.body.addWidget(self._keep_rules)

    def record(self) -> None:
        if self._date.day > self._today:
            raise InputError(f"The date {self._date.day} has not come yet.")
        minutes, name = self._minutes.entered(), self._new_group.text().strip()
        for patient in self._gym.patients:
            total = sum(value for place, value in minutes.items() if place[0] == patient.id)
            confirm_total(self, patient.label, total, self._gym.minutes)
        if name:
            confirm_replacing(self, self._records, name)

        def write(db: Connection) -> Gym:
            gym = _marked(self._gym.changed(date=self._date.day), recorded=True)
            if self._keep_robots.isChecked():
                for_today.keep_robots(db, gym, is_stored=self._is_stored)
            if name:
                gym = stored_sessions.linked(db, gym)
                gym = gym.changed(group=groups.save_gym(db, gym, name).name)
            elif self._group and self._keep_rules.isChecked():
                groups.save(db, replace(self._group, rules=self._group.rules_from(gym)))
            is_correction = finished_sessions.finished_on(db, gym.session) is not None
            gym = stored_sessions.finish(db, session_clock.progressed(gym, notes={}) if gym.progress else gym, minutes)
            session_notes.finish(db, gym, self._notes, is_correction=is_correction)
            return gym

        def write_for_the_week(db: Connection) -> Gym:
            with week_rosters.following(db, self._today):
                return write(db)

        self.recorded = self._records.write(write_for_the_week)
        settings.remember_session(self._gym, times=False)


def _grid(gym: Gym, done: finished_sessions.Minutes) -> MinutesGrid[finished_sessions.Place]:
    planned, rows = outcome.planned_minutes(gym), {}
    latest = finished_sessions.minutes_of(gym, gym.plan.blocks if gym.progress and gym.plan else ())
    used = {place: done.get(place, 0) for place in (*planned, *latest, *done)}
    for patient, robot in product(gym.patients, gym.robots):
        for skill in robot.trained_skills:
            place = finished_sessions.place_of(gym, patient.id, robot.id, skill)
            if place in used or skill in patient.skills:
                where = f"{robot.label}, {skill}" if place[2:] else robot.label
                rows[place] = patient.label, where, f"{planned.get(place, 0):g}"
    return MinutesGrid(("Patient", "Robot", "Planned (min)"), rows, used)
