"""What the first screen offers for today: its sessions, the groups without one, and what was left unfinished."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.reports.words import counted
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, column
from rehabgym_gui.ui.widgets.text import label

_MOST_OF_OTHER_DAYS = 3


class Today(QWidget):
    """Hidden while there is nothing to offer."""

    def __init__(
        self,
        records: Records,
        clock: WallClock,
        open_session: Callable[[str], None],
        plan_group: Callable[[str], None],
        show_week: Callable[[str, datetime.date], None],
    ) -> None:
        super().__init__()
        self._records, self._clock, self._open, self._plan = records, clock, open_session, plan_group
        self._show_week = show_week
        self._day = clock.today()
        self._list = column()
        self.setLayout(column(self._list, STRETCH))
        self.hide()
        records.changed.connect(self._follow_the_records)
        midnight = QTimer(self, interval=30_000)
        midnight.timeout.connect(self._follow_the_date)
        midnight.start()

    def _follow_the_date(self) -> None:
        if self._day != self._clock.today():
            self._follow_the_records()

    def _follow_the_records(self) -> None:
        if (screen := self.parentWidget()) and screen.isVisible():
            self.refresh()

    def refresh(self) -> None:
        self._day = self._clock.today()
        clear(self._list)
        try:
            sections = self._sections(self._day) if self._records.exist else {}
        except InputError as error:
            sections = {"Today": [Choice("The records cannot be read", str(error), self._see_to_the_records)]}
        choices = [choice for each in sections.values() for choice in each]
        for title, each in sections.items():
            for widget in (label(title, "headline"), *each) if each else ():
                self._list.addWidget(widget)
        self.setVisible(bool(choices))
        if choices:
            choices[0].show()
            choices[0].setFocus()

    def _see_to_the_records(self) -> None:
        self._records.attempt(self.refresh)

    def _sections(self, today: datetime.date) -> dict[str, list[Choice]]:
        current, due = self._records.read(
            lambda db: (stored_sessions.current(db, today), stored_sessions.groups_due(db, today))
        )
        timed = [(each.start, self._session(each, today)) for each in current if each.date == today]
        timed += [(group.rules.start, self._group(group, today)) for group in due]
        overdue = [each for each in current if each.date < today][-_MOST_OF_OTHER_DAYS:]
        weekly = {group.name: group for group in self._records.read(groups.listed) if group.rules.days}
        coming = [each for each in current if each.date > today and each.group not in weekly][:_MOST_OF_OTHER_DAYS]
        return {
            f"Today, {today:%A} {today}": [choice for _, choice in sorted(timed, key=lambda pair: pair[0])],
            "Not finished": [self._session(each, today) for each in overdue],
            "Coming": [self._session(each, today) for each in coming],
            "Weeks": [self._week(group, today) for group in weekly.values()],
        }

    def _session(self, session: stored_sessions.Listed, today: datetime.date) -> Choice:
        when = session.start if session.date == today else f"{session.date:%a} {session.date} {session.start}"
        parts = when, counted(session.head_count, "patient"), session.state(today) * (session.date == today)
        return Choice(session.group or "Session", " · ".join(filter(None, parts)), partial(self._open, session.key))

    def _week(self, group: groups.Group, today: datetime.date) -> Choice:
        detail = f"{' '.join(group.rules.days)} · Doses, days and slips"
        return Choice(f"The week of {group.name}", detail, partial(self._show_week, group.name, today))

    def _group(self, group: groups.Group, today: datetime.date) -> Choice:
        detail = f"{group.rules.start} · {counted(len(group.expected_on(today)), 'patient')} · Plan it now"
        return Choice(group.name, detail, partial(self._plan, group.name))
