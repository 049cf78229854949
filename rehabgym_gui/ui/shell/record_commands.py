"""The commands that join the open gym to the records."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import colleagues
from rehabgym_gui.clinic.records.store import patients, protection
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.notes.history_viewer import show_changes, show_history
from rehabgym_gui.ui.state import settings
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.file_commands import FileCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.dialogs import choose
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.notice import Notice
from solver.model.switches import Decision


class RecordCommands(QObject):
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
        files.saved_anew.connect(self._note_saved_file, Qt.ConnectionType.QueuedConnection)

    def _note_saved_file(self, path: Path) -> None:
        if about := [each.record for each in self._document.gym.patients if each.is_linked]:
            self._records.database.note("Saved in a gym file", about)
        if self._records.database.is_protected:
            self._notice.say(f"A gym file is saved as {path}. {protection.PLAIN_FILE}")

    def new_gym(self) -> None:
        gym = Gym.new()
        with suppress(InputError):  # a gym can be planned without the records
            gym = self._records.read(gyms.with_the_clinics_robots) if self._records.exist else gym
        self._files.start(gym, "New gym")

    def tell_of_colleagues_changes(self) -> None:
        database, who = self._records.database, self._records.database.user
        with suppress(InputError):  # the screens that need the records say what is wrong with them
            changes = self._records.read(partial(colleagues.changes_while_away, who=who))
            text = self._records.read(partial(colleagues.in_a_sentence, changes=changes))
            show = partial(self._records.attempt, partial(show_changes, self._window, self._records, changes))
            self._notice.insist(text, "See what changed", show, while_true=lambda: database.user == who)

    def show_history(self) -> None:
        self._records.attempt(partial(show_history, self._window, self._records))

    def store_gym(self) -> None:
        def store() -> None:
            commit_typing()
            gym = self._document.gym
            replaces: bool | None = False
            if known := self._records.read(lambda db: [p.label for p in gym.patients if patients.record_of(db, p)]):
                text = f"On record already: {words.listing(known)}. Replace their curves with this gym’s?"
                text += " Their limits stay, and this gym’s are added."
                replaces = choose(self._window, text, {False: "Add only what is new", True: "Replace"})
            if replaces is not None:
                stored = self._records.write(
                    partial(gyms.store, gym=gym, replace=replaces), undo="Save a gym to the records"
                )
                self._document.amend("Link to the records", gyms.linked(self._document.gym, stored))
                settings.remember_session(gym, times=not gym.progress)
                self._notice.mention("This gym’s patients and robots are in the records.")

        self._records.attempt(store)

    def offer_to_remember(self, decision: Decision) -> None:
        if decision.verdict == "avoid":
            gym, patient, robot = self._document.gym, decision.concerns, decision.switch.target
            remember = partial(
                self._records.write,
                partial(gyms.remember_avoid, gym=gym, patient=patient, robot=robot),
                undo="Remember a robot to avoid",
            )
            text = f"Should {gym.patient[patient].label} avoid {gym.robot[robot].label} in later sessions too?"

            def is_timely() -> bool:
                now = self._document.gym
                return decision in now.decisions and bool(now.progress) == bool(gym.progress)

            self._notice.warn(text, "Remember it", partial(self._records.attempt, remember), while_true=is_timely)
