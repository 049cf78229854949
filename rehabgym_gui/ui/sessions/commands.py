"""Starting, opening and finishing the sessions that the records hold."""

import datetime
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from sqlite3 import Connection

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.sync import day_settings, file_news, refresh
from rehabgym_gui.clinic.reports import clashes, words
from rehabgym_gui.ui.notes.viewer import show_session_notes
from rehabgym_gui.ui.sessions import finishing, group_forms
from rehabgym_gui.ui.sessions.new_session import ask_session
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.file_commands import FileCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.run_keeper import RunKeeper
from rehabgym_gui.ui.state.session_keeper import SessionKeeper, title_of
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.dialogs import choose, confirm
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.form import Form
from rehabgym_gui.ui.widgets.notice import Notice


class _Overdue(Enum):
    """What to do with a session that was never finished."""

    RECORD = auto()
    MOVE = auto()
    DROP = auto()


def _has_a_maximum(patient: PatientEntry) -> bool:
    return patient.max_minutes is not None or any(each.max_minutes is not None for each in patient.skills.values())


class SessionCommands(QObject):
    """Each public command tells the user itself if the records cannot be used."""

    plan_wanted = Signal()
    replan_wanted = Signal()
    list_wanted = Signal(str)
    """To show the list of sessions, at the one with this key."""

    def __init__(
        self,
        window: QWidget,
        document: Document,
        files: FileCommands,
        records: Records,
        clock: WallClock,
        notice: Notice,
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._records, self._clock, self._notice = records, clock, notice
        self._keeper = SessionKeeper(document, records)
        self._runs = RunKeeper(document, records, self._keeper)
        self._keeper.remarked.connect(partial(notice.warn, while_true=lambda: document.unsaved))
        self._keeper.clashed.connect(self._offer_to_overwrite)
        document.opened.connect(self._compare_with_the_records, Qt.ConnectionType.QueuedConnection)

    def _compare_with_the_records(self) -> None:
        """A file may bring a colleague's minutes. One that was saved during a run does not know how that ended."""
        gym = self._document.gym
        if not (self._document.path and (gym.progress or gym.done)):
            return
        key = finished_sessions.key_of(gym, self._clock.today())
        with suppress(InputError):  # the gate has said what is wrong with the records
            day = self._records.read(lambda db: finished_sessions.finished_on(db, key))
            if gym.done and self._records.read(partial(file_news.has_other_minutes, gym=gym)):
                differs = "differ from those on record" if day else "are not on record here"
                text = f"This file has the minutes of {gym.done.date}, which {differs}."
                self._notice.say(text, "Record them…", self.finish)
            elif day and gym.progress and not gym.progress.recorded:
                text = f"This file was saved during a session that has since been recorded, on {day}."
                self._notice.say(text, "What was done", partial(self.list_wanted.emit, key))

    def _offer_to_overwrite(self, text: str) -> None:
        self._notice.warn(text, "Overwrite theirs", partial(self._records.attempt, self._keeper.overwrite))

    def save_now(self) -> None:
        self._keeper.save()
        self._runs.save()

    def new_session(self, group: str = "") -> None:
        def start() -> None:
            gym = ask_session(self._window, self._records, self._clock.today(), group)
            if gym is None:
                return
            same_day = self._sessions_of(gym.group, gym.date)
            if self._wants_another([each for each in same_day if each.start == gym.start]):
                self._begin(gym)

        self._records.attempt(start)

    def plan_today(self, name: str, day: datetime.date | None = None) -> None:
        """Open the group's session of today or of another day. It is made if there is none."""

        def start() -> None:
            today = day or self._clock.today()
            group = self._records.read(lambda db: groups.called(db, name))
            if group is None:
                raise InputError(f"There is no longer a group called {quoted(name)}.")
            held = self._sessions_of(group.name, today)
            if waiting := [each for each in held if not each.finished]:
                self._open(waiting[0].key)
            elif self._wants_another(held):
                self._begin(self._records.read(lambda db: groups.session_of(db, group, today)))

        self._records.attempt(start)

    def _sessions_of(self, group: str, date: datetime.date | None) -> list[stored_sessions.Listed]:
        current = self._records.read(lambda db: stored_sessions.current(db, self._clock.today()))
        return [each for each in current if group and each.group == group and each.date == date]

    def _wants_another(self, held: list[stored_sessions.Listed]) -> bool:
        """Opens the session that there is, if the user would rather have that."""
        if not held:
            return True
        text = f"{quoted(held[0].group)} has a session at {held[0].start} on {held[0].date} already."
        another = choose(self._window, text, {False: "Open that one", True: "Make another"})
        if another is False:
            self._open(held[0].key)
        return bool(another)

    def _begin(self, gym: Gym) -> None:
        if self._files.may_close():
            marked = self._records.read(lambda db: day_settings.marked(db, None, gym))
            self._records.write(lambda db: stored_sessions.save(db, marked))
            self._show_prepared(marked)

    def open(self, key: str) -> None:
        self._records.attempt(partial(self._open, key))

    def _open(self, key: str) -> None:
        self.save_now()
        session, today = self._records.read(lambda db: stored_sessions.find(db, key)), self._clock.today()
        if not session.has_plan:
            self.list_wanted.emit(key)
            return
        answer = self._ask_about_overdue(session) if session.is_overdue(today) else _Overdue.MOVE
        if answer is _Overdue.DROP:
            self._delete(key)
        if answer in (_Overdue.DROP, None) or not self._files.may_close():
            return
        if not (session.finished or session.started or answer is _Overdue.RECORD):
            self._show_prepared(self._records.write(lambda db: refresh.move(db, key, max(session.date, today), today)))
            return
        gym = self._records.read(lambda db: stored_sessions.load(db, key))
        self._document.open(gym, title_of(gym))
        self._keeper.attach(follows=session.started)
        if answer is _Overdue.RECORD:
            self._finish_overdue(key)
        elif session.finished:
            self._say_finished(session)

    def _finish_overdue(self, key: str) -> None:
        """Ends on what was recorded, since the plan is past and may be outdated."""
        self._finish()
        if self._records.read(lambda db: finished_sessions.finished_on(db, key)):
            self.list_wanted.emit(key)

    def _ask_about_overdue(self, session: stored_sessions.Listed) -> _Overdue | None:
        name = f"The session of {quoted(session.group)}" if session.group else "The session"
        text = f"{name} on {session.date} was never finished, so its minutes are not on record."
        moving = {} if session.started else {_Overdue.MOVE: "Hold it today"}
        choices = {_Overdue.RECORD: "Record what was done", **moving, _Overdue.DROP: "It did not take place"}
        return choose(self._window, text, choices)

    def _show_prepared(self, gym: Gym) -> None:
        """Open a session that is still to come. It gets a plan if it lacks a current one."""
        self._document.open(gym, title_of(gym))
        self._keeper.attach(follows=True)
        remarks = self._remarks_on_others(gym)
        if self._document.gym.plan is None:
            self.plan_wanted.emit()
        elif not self._document.gym.current_plan and not clashes.in_the_way(self._document.gym):
            self._notice.mention("This session is planned again, from where its patients now stand.")
            self.replan_wanted.emit()
        if remarks:
            self._notice.say(" ".join(remarks))

    def _remarks_on_others(self, gym: Gym) -> list[str]:
        """What other sessions of the same patients mean for this one."""
        today, records = self._clock.today(), {each.record for each in gym.patients}
        current = self._records.read(lambda db: stored_sessions.current(db, today))
        others = [each for each in current if each.key != gym.session and records & set(each.patients)]
        overdue = [f"{each.group or 'A session'} of {each.date}" for each in others if each.is_overdue(today)][-3:]
        twice = {patient for each in others if each.date == gym.date for patient in each.patients}
        capped = [each.label for each in gym.patients if each.record in twice and _has_a_maximum(each)]
        return [
            *([f"Not recorded, and so not counted yet: {words.listing(overdue)}."] if overdue else []),
            *([f"{words.listing(capped)}: their limit on minutes is for each of that day’s sessions."] * bool(capped)),
        ]

    def _say_finished(self, session: stored_sessions.Listed) -> None:
        text = f"Finished on {session.date}, with {session.minutes_done:g} minutes of training on record."
        self._notice.say(text, "What was done", partial(self.list_wanted.emit, session.key))

    def finish(self) -> None:
        self._records.attempt(self._finish)

    def _finish(self) -> None:
        commit_typing()
        self._keeper.save()
        self._runs.save()
        document = self._document
        gym = finishing.finish(self._window, self._records, document.gym, self._clock.now(), is_stored=document.follows)
        if gym is None:
            return
        document.follows = False
        if document.path:  # a file may be used again on another day
            document.edit("Finish session", gym.changed(date=document.gym.date and gym.date))
        else:
            document.edit("Finish session", gym)
            if self._records.read(lambda db: stored_sessions.revision(db, gym.session)):
                self._keeper.attach(follows=True)
        if self._records.read(lambda db: finished_sessions.done_in(db, gym.session)):
            show = partial(show_session_notes, self._window, self._records, gym.session)
            text = "The session is recorded. You can correct it under Sessions."
            self._notice.forget_news()  # what it said about the session is past
            self._notice.mention(text, "Treatment notes", partial(self._records.attempt, show))

    def save_as_group(self) -> None:
        def save() -> None:
            commit_typing()
            document = self._document
            becomes_a_session = not document.path and not document.gym.session
            first_day = document.gym.date or self._clock.today() if becomes_a_session else None
            if gym := group_forms.save_as_group(
                self._window, self._records, document.gym, first_day, self._clock.today()
            ):
                document.edit("Save as a group", gym)
                if becomes_a_session:
                    self._keeper.attach(follows=True)
                self._notice.mention(f"The group {quoted(gym.group)} is saved, and is on the first screen from now on.")

        self._records.attempt(save)

    def move(self, key: str) -> None:
        def move() -> None:
            self._keeper.save()
            gym, today = self._records.read(lambda db: stored_sessions.load(db, key)), self._clock.today()
            form = Form(self._window, "Move the session", "Move")
            form.add("Date", date := DateField(max(today, gym.date or today)))

            def write(db: Connection) -> None:
                refresh.move(db, key, date.day, today)

            form.run(lambda: self._records.write(write, undo="Move a session"))

        self._records.attempt(move)

    def delete(self, key: str) -> None:
        def delete() -> None:
            session = self._records.read(lambda db: stored_sessions.find(db, key))
            verb = "Delete" if session.finished or session.started else "Cancel"
            text = f"{verb} the session of {session.date:%A} {session.date}?"
            if session.finished:
                text += " Its minutes leave the records of everyone who was in it. Their scores stay."
            else:
                text += " Its scores stay, and any new patients go on record."
            if confirm(self._window, text, f"{verb} the session", "Keep it"):
                self._delete(key)

        self._records.attempt(delete)

    def _delete(self, key: str) -> None:
        self._keeper.save()
        self._records.write(lambda db: stored_sessions.delete(db, key), undo="Delete a session")
        if key == self._keeper.key:
            self._document.open(Gym.new(), "New gym")
            self.list_wanted.emit("")
