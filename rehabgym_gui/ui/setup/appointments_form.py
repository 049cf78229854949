"""When each patient comes and leaves: typed in, or suggested."""

from dataclasses import replace
from enum import Enum, auto
from sqlite3 import Connection

from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import session_times
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import appointments, setup_edits
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.sync import day_settings
from rehabgym_gui.clinic.records.weeks import week_rosters
from rehabgym_gui.clinic.reports import amounts, doubts, words
from rehabgym_gui.clinic.tables.files import typed_values
from rehabgym_gui.ui.setup.columns import VISIT
from rehabgym_gui.ui.setup.sheet import Column, Layout, Sheet
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label, say
from solver import Result

_HOW = (
    "Type when each patient comes and leaves, such as 9:00-10:00. To have a time suggested, type the length of the"
    " visit instead, with the hours at which they can come if these are limited."
)


class _Scope(Enum):
    EVERY_DAY = auto()
    WEEKDAY = auto()
    SESSION = auto()


def _put_times(gym: Gym, patient: PatientEntry, text: str) -> Gym:
    timed = setup_edits.set_visit(gym, patient.id, session_times.visit(gym, text), patient.visit_minutes)
    return timed if gym.progress else appointments.with_room_for_all(timed)


def _put_length(gym: Gym, patient: PatientEntry, text: str) -> Gym:
    return setup_edits.set_visit(gym, patient.id, patient.visit, typed_values.optional_minutes(text) or None)


_LENGTH = Column(
    "Suggest a visit\nof (min)", lambda _, patient: typed_values.shown(patient.visit_minutes), _put_length, chars=12
)
_LAYOUT = Layout(
    "Appointments",
    lambda gym: gym.patients,
    lambda _: [replace(VISIT, rare=False, put=_put_times), _LENGTH],
    None,
    "",
    named_rows=True,
)


def edit_appointments(parent: QWidget, document: Document, analyst: Analyst, records: Records) -> None:
    if not document.gym.patients:
        raise InputError("Add patients first.")
    form = _AppointmentsForm(parent, document, analyst, records)
    form.run(form.save)
    form.stop()


class _AppointmentsForm(Form):
    def __init__(self, parent: QWidget, document: Document, analyst: Analyst, records: Records) -> None:
        super().__init__(parent, "Appointments", "Use these times", _HOW)
        self._document, self._analyst, self._records = document, analyst, records
        self._draft = Document(self)
        self._draft.open(document.gym.changed(plan=None, pins=(), decisions=(), by_hand=False), "")
        self._asked: Gym | None = None
        self._request = self._comparison = object()
        self._suggested: tuple[Gym, Result] | None = None
        self._suggest, self._stop = button("Suggest times", self._start), button("Stop", self.stop)
        self._outcome = label(wrap=True)
        self.body.addWidget(sheet := Sheet(self._draft, _LAYOUT), 1)
        self.body.addLayout(row(self._suggest, self._stop, (self._outcome, 1)))
        self._scopes = self._offered_scopes(document.gym)
        self._scope = self.choice("Keep them for", dict(enumerate(self._scopes.values()))) if self._scopes else None
        self._draft.changed.connect(self._show_state)
        analyst.changed.connect(self._take_answers)
        self.guard(lambda: self._draft.gym.patients)
        self._show_state()
        self.resize(620, 600)
        sheet.setFocus()

    def _offered_scopes(self, gym: Gym) -> dict[_Scope, str]:
        if not (self._document.follows and gym.group and gym.date):
            return {}
        return {
            _Scope.EVERY_DAY: f"Every day of {gym.group}",
            _Scope.WEEKDAY: f"Every {gym.date:%A}",
            _Scope.SESSION: "This session only",
        }

    def _start(self) -> None:
        if not commit_typing():
            return
        gym = self._draft.gym
        choosing = appointments.still_open(gym)
        doubt = next((f"{each.label}: {text}" for each in choosing if (text := doubts.visit(gym, each))), "")
        unscored = (each.label for each in choosing if not each.skills.keys() & gym.skills)
        doubt = doubt or next((f"{name} has no skill to train yet. Enter their scores first." for name in unscored), "")
        lack = "" if choosing else "Type a length of visit for each patient whose time is to be suggested."
        say(self.errors, lack or gym.missing or doubt)
        if self.errors.isHidden():
            self._asked, self._request, self._comparison = gym, object(), object()
            self._take_answers()

    def stop(self) -> None:
        self._analyst.stop(self._request if self._asked else self._comparison)

    def _take_answers(self) -> None:
        if self._asked and (result := self._analyst.suggestion(self._request, self._asked.problem)):
            asked, self._asked = self._asked, None
            if result.has_plan:
                self._suggested = asked, result
                self._draft.edit("Suggest times", appointments.fixed(asked.with_result(result)))
            else:
                say(self.errors, words.message(asked, result) or "Stopped before any times were found.")
        self._show_state()

    def _show_state(self) -> None:
        self._suggest.setEnabled(self._asked is None)
        self._stop.setEnabled(self._asked is not None)
        is_as_suggested = self._asked is None and self._draft.gym.current_plan is not None
        gym = self._draft.gym
        hours = f"The session {'is' if gym.steps == self._document.gym.steps else 'will be'} {gym.span(0, gym.steps)}."
        working = "Looking for the best times…" if self._asked else hours
        self._outcome.setText(self._benefit(*self._suggested) if self._suggested and is_as_suggested else working)

    def _benefit(self, asked: Gym, suggested: Result) -> str:
        present = appointments.at_present_times(asked, self._document.gym)
        minutes = asked.trained_minutes(suggested.blocks)
        said = f"The best times found give {minutes:g} minutes of training"
        before = self._analyst.suggestion(self._comparison, present.problem)
        if before is None or not before.has_plan or not before.total_gain:
            return f"{said}."
        change = amounts.change(suggested.total_gain, before.total_gain)
        if not change:
            return f"{said}. They gain as much as the present or the earliest times would."
        size = f"about {amounts.percent(change)} {'more' if change > 0 else 'less'}"
        had_times = all(self._document.gym.patient[each.id].visit for each in appointments.still_open(asked))
        other = "at the present times" if had_times else "if everyone came as early as they can"
        added = minutes - present.trained_minutes(before.blocks)
        longer = f"{added:g} more minutes and " * (added > 0)
        return f"{said}. That is {longer}{size} predicted gain than {other}."

    def save(self) -> None:
        draft = self._draft.gym
        if choosing := appointments.still_open(draft):
            raise InputError(f"{choosing[0].label} has no time yet. Press “Suggest times”, or empty the length.")
        before = self._document.gym
        gym = setup_edits.set_length(before, draft.minutes) if draft.minutes > before.minutes else before
        for patient in (each for each in draft.patients if each.id in gym.patient):
            if (patient.visit, None) != (gym.patient[patient.id].visit, gym.patient[patient.id].visit_minutes):
                gym = setup_edits.set_visit(gym, patient.id, patient.visit)
        scope = list(self._scopes)[self._scope.currentIndex()] if self._scope else _Scope.SESSION
        if gym != before:
            self._document.edit("Change appointments", gym)
        if scope is not _Scope.SESSION:
            self._records.write(lambda db: self._keep_for_the_group(db, gym, scope), undo="Change appointments")

    def _keep_for_the_group(self, db: Connection, gym: Gym, scope: _Scope) -> None:
        if (group := groups.called(db, gym.group)) is None:
            raise InputError("That group is no longer in the records.")
        changed = [each.record for each in group.with_other_times(gym)]
        group = group.with_visits_of(gym, changed, weekday_only=scope is _Scope.WEEKDAY)
        if gym.minutes > group.rules.minutes and changed and not gym.progress:
            group = replace(group, rules=setup_edits.set_length(group.rules, gym.minutes))
        week_rosters.save_group(db, group, self._document.clock.today())
        stored_sessions.save(db, day_settings.tidied(db, stored_sessions.load(db, gym.session)))
