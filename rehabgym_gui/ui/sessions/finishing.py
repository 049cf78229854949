"""Finishing a session: planned against done, into the records."""

import datetime
from dataclasses import replace
from sqlite3 import Connection

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.reports import outcome
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.sync import one_offs, robot_changes
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.sessions.group_forms import confirm_replacing
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.minutes_grid import MinutesGrid

_MOST_ONE_OFFS = 6


def finish(parent: QWidget, records: Records, gym: Gym, wall: float) -> Gym | None:
    """Record the session, or take it back. Returns the gym with the id and the date that it is recorded under."""
    today = datetime.date.fromtimestamp(wall)
    day, key = _likely_day(gym, today), finished_sessions.key_of(gym, today)
    gym = session_clock.paused(session_clock.caught_up(gym, wall), wall) if gym.progress else gym
    recorded_on = records.read(lambda db: finished_sessions.finished_on(db, key))
    if not (gym.current_plan or gym.progress or recorded_on or day < today):
        raise InputError("There is no up-to-date plan to finish. Plan the session first.")
    done = (
        finished_sessions.minutes_of(gym, (fact.block for fact in gym.progress.facts))
        if gym.progress
        else outcome.planned_minutes(gym)
    )
    if recorded_on:
        text = f"This session was recorded on {recorded_on}, and counts once."
        match ask(parent, text, "Correct the minutes", "Take it back", "Record as another session", CANCEL):
            case "Correct the minutes":
                gym = records.read(lambda db: stored_sessions.to_correct(db, gym, key))
                done = records.read(lambda db: finished_sessions.recorded_minutes(db, gym, key))
                day = datetime.date.fromisoformat(recorded_on)
            case "Take it back":
                records.write(lambda db: finished_sessions.take_back(db, key), undo="Take back a session")
                records.remarked.emit("The session is taken back. The patients’ curves are where they were before it.")
                return _marked(gym, recorded=False)
            case "Record as another session":
                key, day = patients.new_id(), today
            case _:
                return None
    form = _FinishForm(parent, records, gym.changed(session=key, date=day), done, today)
    form.run(form.record)
    return form.recorded


def _likely_day(gym: Gym, today: datetime.date) -> datetime.date:
    """A session may well be finished the next morning."""
    since = gym.progress.since if gym.progress else None
    return min(today, gym.date or (datetime.date.fromtimestamp(since) if since else today))


def _marked(gym: Gym, *, recorded: bool) -> Gym:
    return session_clock.progressed(gym, recorded=recorded) if gym.progress else gym


class _FinishForm(Form):
    def __init__(
        self, parent: QWidget, records: Records, gym: Gym, done: finished_sessions.Minutes, today: datetime.date
    ) -> None:
        text = "Check the minutes really trained, without rest. Each patient moves that far along their curves."
        if new := records.read(lambda db: [each.label for each in gym.patients if not patients.record_of(db, each)]):
            text += f" New to the records: {words.listing(new)}."
        discharged = records.read(lambda db: patients.search(db, archived=True))
        if gone := [each.label for each in gym.patients if each.record in discharged]:
            text += f" Discharged already: {words.listing(gone)}."
        self._group = records.read(lambda db: groups.called(db, gym.group))
        if guests := [each.label for each in gym.patients if each.label not in gone and self._is_guest(each)]:
            text += f" Not in the group, until you edit it under Sessions: {words.listing(guests)}."
        if passing := records.read(lambda db: one_offs.in_words(db, gym)):
            shown = [*passing[:_MOST_ONE_OFFS], *(["more"] if passing[_MOST_ONE_OFFS:] else [])]
            text += f"\nFor this session only, unless you edit the record or the group: {words.listing(shown)}."
        super().__init__(parent, "Finish session", "Record session", text)
        self._records, self._gym, self._today = records, gym, today
        self.recorded: Gym | None = None
        self._date, self._minutes = DateField(gym.date or today), _grid(gym, done)
        self.add("Date", self._date)
        self.body.addWidget(self._minutes)
        self._new_group, self._keep_rules = QLineEdit(self), QCheckBox(self)
        self._offer_group()
        self._keep_robots = QCheckBox("Keep this session’s changes to the robots from now on", self)
        self._offer_robots()
        self._minutes.setFocus()
        self.resize(640, 560)
        self.guard(self._minutes.above_zero)

    def _is_guest(self, patient: PatientEntry) -> bool:
        return self._group is not None and patient.record not in self._group.patients

    def _offer_robots(self) -> None:
        gym, read = self._gym, self._records.read
        changed = bool(read(lambda db: robot_changes.changed_robots(db, gym)))
        just_typed = read(
            lambda db: robot_changes.basis_of(db, gym) and not finished_sessions.finished_on(db, gym.session)
        )
        self._keep_robots.setVisible(changed)
        self._keep_robots.setChecked(changed and bool(just_typed))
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
        self._query_long_totals(minutes)
        if name:
            confirm_replacing(self, self._records, name)

        def write(db: Connection) -> Gym:
            gym = _marked(self._gym.changed(date=self._date.day), recorded=True)
            if self._keep_robots.isChecked():
                robot_changes.keep(db, gym)
            if name:
                gym = stored_sessions.linked(db, gym)
                gym = gym.changed(group=groups.save_gym(db, gym, name).name)
            elif self._group and self._keep_rules.isChecked():
                groups.save(db, replace(self._group, rules=self._group.rules_from(gym)))
            return stored_sessions.finish(db, gym, minutes)

        def write_for_the_week(db: Connection) -> Gym:
            with week_rosters.following(db, self._today):
                return write(db)

        self.recorded = self._records.write(write_for_the_week)
        settings.remember_session(self._gym, times=False)

    def _query_long_totals(self, minutes: finished_sessions.Minutes) -> None:
        for patient in self._gym.patients:
            total = sum(value for (who, _), value in minutes.items() if who == patient.id)
            if total > self._gym.minutes:
                text = f"{patient.label}’s minutes add up to {total:g}, and the session lasts {self._gym.minutes:g}."
                if ask(self, text, "Correct them", "They are right", CANCEL) != "They are right":
                    raise InputError(text)


def _grid(gym: Gym, done: finished_sessions.Minutes) -> MinutesGrid[tuple[str, str]]:
    planned, rows = outcome.planned_minutes(gym), {}
    latest = finished_sessions.minutes_of(gym, gym.plan.blocks if gym.progress and gym.plan else ())
    used = {pair: done.get(pair, 0) for pair in (*planned, *latest, *done)}
    for patient in gym.patients:
        for robot in gym.robots:
            pair = patient.id, robot.id
            if pair in used or robot.trains in patient.skills:
                rows[pair] = patient.label, robot.label, f"{planned.get(pair, 0):g}"
    return MinutesGrid(("Patient", "Robot", "Planned (min)"), rows, used)
