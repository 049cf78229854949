"""A line that lists what was set for this session only, and puts it back."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.sync import for_today
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.layout import row
from rehabgym_gui.ui.widgets.text import button, label, literal, say

_MOST_NAMED = 4


class DayChanges(QWidget):
    """It has no height while nothing is set for the day."""

    def __init__(self, document: Document, records: Records) -> None:
        super().__init__()
        self._document, self._records = document, records
        self._text, self._put_back = label(role="today", wrap=True), button("Put back")
        self._put_back.setMenu(menu := QMenu(self._put_back))
        self._menu = menu
        self.setLayout(row((self._text, 1), self._put_back))
        document.changed.connect(self._refresh)
        records.changed.connect(self._refresh)
        self._show([])

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        gym = self._document.gym
        if not self.isVisible():
            return
        gym = gym if self._document.follows else gym.changed(for_today=()) if gym.for_today else gym
        try:
            has_any = gym.for_today or any(patient.today_only for patient in gym.patients)
            self._show(self._records.read(partial(for_today.changes, gym=gym)) if has_any else [])
        except InputError:
            self._show([])  # the gate says what is wrong with the records

    def _show(self, changes: list[for_today.Change]) -> None:
        named = [change.words for change in changes[:_MOST_NAMED]]
        more = f"; and {len(changes) - _MOST_NAMED} more" if changes[_MOST_NAMED:] else ""
        say(self._text, f"For this session only: {'; '.join(named)}{more}." if changes else "")
        self._menu.clear()
        for change in changes:
            if change.limit or not self._document.gym.progress:
                self._menu.addAction(literal(change.words), partial(self._records.attempt, partial(self._undo, change)))
        self._put_back.setVisible(not self._menu.isEmpty())

    def _undo(self, change: for_today.Change) -> None:
        gym = self._records.read(lambda db: for_today.put_back(db, self._document.gym, change))
        self._document.edit("Put back", gym)
