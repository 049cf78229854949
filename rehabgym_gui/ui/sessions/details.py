"""One session in the list: what was planned, and what was done."""

import datetime
from sqlite3 import Connection

from PySide6.QtWidgets import QFrame

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.reports import outcome
from rehabgym_gui.clinic.records.sessions import stored_sessions
from rehabgym_gui.ui.notes.viewer import show_session_notes
from rehabgym_gui.ui.patients.training import correct_minutes
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import Line, button, label, say


def _remark(session: stored_sessions.Listed, today: datetime.date) -> str:
    if not session.has_plan:
        return "Finished. Only its minutes are on record, without a plan."
    if session.is_overdue(today):
        return "Never finished, so its minutes are not on record. Open it to record them."
    if session.finished:
        return "Finished. To correct a patient’s minutes, choose their row."
    return f"{session.state(today)}, with these minutes planned."


def _shown(minutes: float | None) -> str:
    return "" if minutes is None else f"{minutes:g}"


def _rows_and_warning(
    db: Connection, session: stored_sessions.Listed, today: datetime.date
) -> tuple[list[outcome.Row], str]:
    rows = outcome.rows(db, session)
    warning = outcome.broken_limits(db, session, today)
    return rows, f"{warning} Open the session to plan it again." if warning else ""


class SessionDetails(QFrame):
    def __init__(self, records: Records, commands: SessionCommands) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._records, self._key = records, ""
        self._rows: list[outcome.Row] = []
        self._title, self._remark = Line(role="headline"), label(role="muted", wrap=True)
        self._warning = label(role="error", wrap=True)
        self.grid = Grid("Planned against done")
        self._open = button("Open", lambda: commands.open(self._key), "primary", "With its plan")
        self._notes = button("Treatment notes…", lambda: records.attempt(self._show_notes))
        self._correct = button("Correct minutes…", lambda: records.attempt(self._correct_minutes))
        self._move = button("Move to another day…", lambda: commands.move(self._key))
        self._delete = button("Delete…", lambda: commands.delete(self._key))
        actions = row(self._notes, self._correct, self._move, STRETCH, self._delete)
        top = row((self._title, 1), self._open)
        self.setLayout(column(top, self._remark, self._warning, actions, (self.grid, 1), margin=10))
        self.grid.itemActivated.connect(self._correct.click)

    def show_session(self, session: stored_sessions.Listed | None, today: datetime.date) -> None:
        chosen = self.grid.currentRow() if session and session.key == self._key else 0
        self._key, self._rows = session.key if session else "", []
        self._title.setText(f"{session.group or 'Session'}, {session.date} {session.start}" if session else "")
        self._remark.setText(_remark(session, today) if session else "")
        warning = ""
        try:
            if session:
                self._rows, warning = self._records.read(lambda db: _rows_and_warning(db, session, today))
        except InputError as error:
            self._remark.setText(str(error))
        say(self._warning, warning)
        lines = [(each.name, each.robot, _shown(each.planned), _shown(each.done)) for each in self._rows]
        self.grid.show_rows(("Patient", "Robot", "Planned (min)", "Done (min)"), lines)
        self.grid.selectRow(max(0, min(chosen, len(lines) - 1)))
        self._open.setEnabled(session is not None and session.has_plan)
        self._delete.setEnabled(session is not None)
        for each in (self._notes, self._correct):
            each.setVisible(session is not None and session.finished)
            each.setEnabled(session is not None and session.finished and bool(lines))
        self._move.setVisible(session is not None and not session.finished and not session.started)

    def _show_notes(self) -> None:
        show_session_notes(self, self._records, self._key)

    def _correct_minutes(self) -> None:
        chosen = self._rows[max(0, self.grid.currentRow())]
        correct_minutes(self, self._records, self._key, chosen.patient, chosen.robot)
