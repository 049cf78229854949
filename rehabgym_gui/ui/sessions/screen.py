"""The Sessions screen: the groups, past and coming sessions, and what was done in each."""

from collections.abc import Callable
from sqlite3 import Connection

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView, QPushButton, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError, quoted
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.ui.patients.record_undo import RecordUndo
from rehabgym_gui.ui.sessions import group_forms
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.sessions.details import SessionDetails
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.dialogs import confirm
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import button, label, say

_PAGE = 200
_NO_SESSIONS = "No sessions yet. Choose New session, or finish the gym that is open."
_NO_GROUPS = "No groups yet. A group keeps its time, patients, robots and rules, and is planned with one click."


class SessionsScreen(QWidget):
    def __init__(self, records: Records, commands: SessionCommands, clock: WallClock) -> None:
        super().__init__()
        self._records, self._commands, self._clock = records, commands, clock
        self._groups: list[groups.Group] = []
        self._sessions: list[stored_sessions.Listed] = []
        self._most, self._chosen = _PAGE, ""
        self.groups, self.sessions = Grid("Groups"), Grid("Sessions")
        self.details = SessionDetails(records, commands)
        self._no_groups, self._no_sessions = label(_NO_GROUPS, "muted", wrap=True), label(role="muted", wrap=True)
        self._earlier = button("Show earlier sessions", self._show_earlier)
        self._for_a_group = [
            self._group_button("Plan today", lambda group: commands.plan_today(group.name)),
            self._group_button("Edit…", self._edit_group),
            self._group_button("Delete…", self._delete_group),
        ]
        new_group = button("New group…", lambda: records.attempt(lambda: self._edit_group(None)))
        new_session = button("New session…", self._new_session, "primary", "For today or for another day")
        left = column(
            row(label("Groups", "heading"), STRETCH, *self._for_a_group, new_group),
            self._no_groups,
            (self.groups, 1),
            row(label("Sessions", "heading"), STRETCH, self._earlier, RecordUndo(records), new_session),
            self._no_sessions,
            (self.sessions, 3),
        )
        self.setLayout(row((left, 3), (self.details, 2), margin=10))
        self.sessions.itemSelectionChanged.connect(self._show_details)
        self.sessions.itemActivated.connect(lambda: commands.open(self._chosen))
        self.groups.itemActivated.connect(self._for_a_group[1].click)
        records.changed.connect(self._refresh)

    def _group_button(self, text: str, action: Callable[[groups.Group], object]) -> QPushButton:
        return button(text, lambda: self._records.attempt(lambda: action(self._group)))

    @property
    def _group(self) -> groups.Group:
        return self._groups[max(0, self.groups.currentRow())]

    def _new_session(self) -> None:
        self._commands.new_session(self._group.name if self._groups else "")

    def _edit_group(self, group: groups.Group | None) -> None:
        """The list is in the order of the day, so the group is looked for again afterwards."""
        others = {each.id for each in self._groups if each is not group}
        group_forms.edit_group(self, self._records, group, self._clock.today())
        for index, each in enumerate(self._groups):
            if each.id not in others:
                self.groups.selectRow(index)

    def _delete_group(self, group: groups.Group) -> None:
        text = f"Delete the group {quoted(group.name)}? Its patients and its sessions stay on record."
        if confirm(self, text, "Delete"):
            self._records.write(lambda db: groups.delete(db, group.id), undo="Delete a group")

    def _show_earlier(self) -> None:
        self._most *= 4
        self._refresh()

    def choose(self, key: str) -> None:
        self._chosen = key
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._commands.save_now()
        self._refresh()

    def _read(self, db: Connection) -> tuple[list[groups.Group], list[stored_sessions.Listed]]:
        return groups.listed(db), stored_sessions.listed(db, self._most)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        try:
            self._groups, self._sessions = self._records.read(self._read)
            say(self._no_sessions, "" if self._sessions else _NO_SESSIONS)
        except InputError as error:
            self._groups, self._sessions = [], []
            say(self._no_sessions, str(error))
        self._show_groups()
        self._show_sessions()

    def _show_groups(self) -> None:
        chosen = max(0, min(self.groups.currentRow(), len(self._groups) - 1))
        rows = [
            (each.name, _meeting_time(each), str(len(each.patients)), str(len(each.robots))) for each in self._groups
        ]
        self.groups.show_rows(("Group", "Time", "Patients", "Robots"), rows)
        _fit_columns(self.groups, widest=0)
        self.groups.selectRow(chosen)
        self._no_groups.setVisible(not self._groups)
        for each in self._for_a_group:
            each.setEnabled(bool(self._groups))

    def _show_sessions(self) -> None:
        today, keys = self._clock.today(), [each.key for each in self._sessions]
        rows = [
            (
                "Today" if each.date == today else f"{each.date:%a} {each.date}",
                each.start,
                each.group,
                str(each.head_count),
                each.state(today),
                f"{each.minutes_done:g}" if each.finished else "",
            )
            for each in self._sessions
        ]
        latest_so_far = next((index for index, each in enumerate(self._sessions) if each.date <= today), len(keys) - 1)
        self.sessions.blockSignals(True)
        self.sessions.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)  # or each cell refits all
        self.sessions.show_rows(("Date", "Time", "Group", "Patients", "State", "Minutes"), rows)
        self.sessions.selectRow(keys.index(self._chosen) if self._chosen in keys else latest_so_far)
        self.sessions.blockSignals(False)
        _fit_columns(self.sessions, widest=2)
        self._earlier.setVisible(len(rows) == self._most)
        self._show_details()

    def _show_details(self) -> None:
        session = self._sessions[max(0, self.sessions.currentRow())] if self._sessions else None
        self._chosen = session.key if session else ""
        self.details.show_session(session, self._clock.today())


def _meeting_time(group: groups.Group) -> str:
    return " ".join([*group.rules.days, group.rules.span(0, group.rules.steps)])


def _fit_columns(grid: Grid, widest: int) -> None:
    header = grid.horizontalHeader()
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(widest, QHeaderView.ResizeMode.Stretch)
