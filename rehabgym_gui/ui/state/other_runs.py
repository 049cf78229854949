"""Follows the sessions that are under way and not open in this window, so that their reminders go on."""

import datetime
from dataclasses import dataclass, replace
from sqlite3 import Connection

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.edits import session_clock
from rehabgym_gui.clinic.records.sessions import finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.reports.floor import Floor
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.state import chime
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records

_TICK_MS = 1000


@dataclass(frozen=True)
class OtherRun:
    key: str
    name: str
    floor: Floor
    moment: float
    """In steps from its start."""

    def at(self, wall: float) -> "OtherRun":
        gym = self.floor.table.gym
        return replace(self, moment=session_clock.elapsed(gym, wall) / gym.step_minutes)

    @property
    def is_over(self) -> bool:
        return self.moment >= self.floor.table.gym.steps


class OtherRuns(QObject):
    """Their plans are taken as followed. They are held to the records, so a new limit shows at once.

    One that is over stays for the rest of its day, until it is finished.
    """

    ticked = Signal()

    def __init__(self, document: Document, records: Records) -> None:
        super().__init__(document)
        self._document, self._records = document, records
        self.runs: list[OtherRun] = []
        self._read_at: tuple[int, datetime.date] | None = None
        """The records' stamp and the day when they were last read."""
        ticker = QTimer(self, interval=_TICK_MS)
        ticker.timeout.connect(self.tick)
        ticker.start()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._read_again)
        document.opened.connect(self._soon.start)
        records.protection_changed.connect(self._soon.start)

    def _read_again(self) -> None:
        self._read_at = None
        self.tick()

    def tick(self) -> None:
        before = {run.key: run.moment for run in self.runs}
        if self._read_at != (present := (self._records.stamp(), self._document.clock.today())):
            self._read_at, self.runs = present, self._read()
        now = (run.at(self._document.clock.now()) for run in self.runs)
        self.runs = sorted((run for run in now if not self._is_open(run.key)), key=lambda run: run.is_over)
        for run in self.runs:
            chime.sound_if_due(run.floor, before.get(run.key, run.moment), run.moment)
        if before or self.runs:
            self.ticked.emit()

    def _is_open(self, key: str) -> bool:
        gym = self._document.gym
        return gym.progress is not None and key == finished_sessions.key_of(gym, gym.day_of_run)

    def _read(self) -> list[OtherRun]:
        try:
            return self._records.read(self._under_way) if self._records.exist else []
        except InputError:  # the screens that need the records say what is wrong with them
            return []

    def _under_way(self, db: Connection) -> list[OtherRun]:
        today, wall, found = self._document.clock.today(), self._document.clock.now(), []
        for session in stored_sessions.between(db, today - datetime.timedelta(days=1), today):
            if session.started and not session.finished and not self._is_open(session.key):
                gym = refresh.up_to_date(db, session_clock.advanced(stored_sessions.load(db, session.key), wall))
                if table := Timetable.of(gym):
                    run = OtherRun(session.key, session.group or "A session", Floor(table), 0).at(wall)
                    found += [run] if session.date == today or not run.is_over else []
        return found
