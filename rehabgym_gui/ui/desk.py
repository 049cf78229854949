"""The commands that join the open gym to the records and to spreadsheets."""

import datetime
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from sqlite3 import Connection

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic import setup, spreadsheets, words
from rehabgym_gui.clinic.errors import InputError
from rehabgym_gui.clinic.files import write_bytes
from rehabgym_gui.clinic.gym import Gym
from rehabgym_gui.clinic.records import curves, gyms, patients, sessions
from rehabgym_gui.clinic.tables.kinds import TEMPLATES
from rehabgym_gui.ui import settings
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.files import Files
from rehabgym_gui.ui.importing.dialog import ImportDialog
from rehabgym_gui.ui.patients import finishing
from rehabgym_gui.ui.patients.new_session import ask_session
from rehabgym_gui.ui.records import Records
from rehabgym_gui.ui.widgets.dialogs import CANCEL, ask, pick_file, tell
from rehabgym_gui.ui.widgets.field import commit_typing
from rehabgym_gui.ui.widgets.notice import Notice
from solver.switches import Decision

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"


class Desk(QObject):
    session_started = Signal()
    records_imported = Signal()

    def __init__(self, window: QWidget, document: Document, files: Files, notice: Notice) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._notice = window, document, files, notice
        self.clock: Callable[[], float] = time.time
        self.records = Records(window)
        self.records.remarked.connect(notice.mention)
        self.records.warned.connect(notice.say)

    def new_session(self) -> None:
        def start() -> None:
            gym = ask_session(self._window, self.records)
            if gym and self._files.start(gym, f"Session {datetime.date.today()}"):
                self.session_started.emit()

        self.records.attempt(start)

    def finish(self) -> None:
        def record() -> None:
            if gym := finishing.finish(self._window, self.records, self._document.gym, self.clock()):
                self._document.edit("Finish session", gym)
                self._offer_fitted_curves(gym)

        self.records.attempt(record)

    def _offer_fitted_curves(self, gym: Gym) -> None:
        def take(db: Connection) -> None:
            for patient, skill in pairs:
                curves.set_own(db, patient, skill, None)

        recorded = gym.progress and gym.progress.recorded
        if pairs := self.records.read(lambda db: sessions.scored_but_own(db, gym)) if recorded else []:
            text = "The session is recorded. Should today’s new scores replace your own curves for those skills?"
            self._notice.say(
                text, "Use the fitted curves", partial(self.records.attempt, lambda: self.records.write(take))
            )

    def store_gym(self) -> None:
        def store() -> None:
            commit_typing()
            gym, answer = self._document.gym, "Add"
            if known := self.records.read(lambda db: [p.label for p in gym.patients if patients.record_of(db, p)]):
                text = f"On record already: {words.listing(known)}. Replace their curves and limits with this gym’s?"
                answer = ask(self._window, text, "Add only what is new", "Replace", CANCEL)
            if answer != CANCEL:
                self.records.write(partial(gyms.store, gym=gym, replace=answer == "Replace"))
                settings.remember_session(gym, times=not gym.progress)
                self._notice.mention("This gym’s patients and robots are in the records.")

        self.records.attempt(store)

    def offer_to_remember(self, decision: Decision) -> None:
        if decision.verdict == "avoid":
            gym, patient, robot = self._document.gym, decision.switch.patient, decision.switch.target
            remember = partial(self.records.write, partial(gyms.remember_avoid, gym=gym, patient=patient, robot=robot))
            text = f"Should {gym.patient[patient].label} avoid {gym.robot[robot].label} in later sessions too?"
            self._notice.say(text, "Remember it", partial(self.records.attempt, remember))

    def open_any(self, path: Path) -> None:
        (self.import_table if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") else self._files.open)(
            path
        )

    def import_table(self, path: Path | None = None) -> None:
        if not (path := path or pick_file(self._window, "Import a table", _TABLES, settings.last_folder())):
            return
        dialog = ImportDialog(self._window, path, "gym")

        def apply() -> None:
            content, document = dialog.content, self._document
            if not isinstance(content, Gym):
                added = self.records.write(partial(patients.import_assessments, assessments=content or []))
                self.records_imported.emit()
                self._notice.mention(f"Imported {words.counted(added, 'new score')}. Your own curves are unchanged.")
            elif dialog.into.currentData() == "records":
                self.records.write(partial(gyms.import_curves, gym=content))
                self.records_imported.emit()
            else:
                if not document.title:
                    self._files.start(Gym.new(), path.stem)
                document.edit("Import curves", setup.merge_curves(document.gym, content))

        dialog.run(apply)

    def save_template(self, kind: str) -> None:
        near = settings.last_folder() / f"{kind}.xlsx"
        if path := pick_file(
            self._window, "Save a blank table", "Excel (*.xlsx);;CSV (*.csv)", near, save_as=near.suffix
        ):
            try:
                write_bytes(path, spreadsheets.encoded(TEMPLATES[kind], path.suffix))
            except InputError as error:
                tell(self._window, str(error))
