"""A day of the clinic at a glance: its sessions, the robots against the clock, and what was left unfinished."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.records.reports import day_plan
from rehabgym_gui.clinic.records.sessions import groups, stored_sessions
from rehabgym_gui.clinic.records.weeks import weeks
from rehabgym_gui.clinic.reports.words import counted, listing
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.week import printed_slips
from rehabgym_gui.ui.welcome.day_chart import DayChart
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.choice import Choice
from rehabgym_gui.ui.widgets.date_field import DateField
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, column, row
from rehabgym_gui.ui.widgets.text import button, label, say

_MOST_OF_OTHER_DAYS = 3
_ACROSS = 3


class Today(QWidget):
    filled = Signal(bool)
    """Whether the records have anything to show."""

    def __init__(
        self,
        records: Records,
        clock: WallClock,
        sessions: SessionCommands,
        show_week: Callable[[str, datetime.date], None],
    ) -> None:
        super().__init__()
        self._records, self._clock, self._sessions, self._show_week = records, clock, sessions, show_week
        self._today = self._day = clock.today()
        self._title, self._date = label(role="headline"), DateField(self._day)
        self._date.setAccessibleName("Day")
        self._date.setKeyboardTracking(False)
        self._date.dateChanged.connect(lambda: self._turn_to(self._date.day))
        self._back = button("Today", lambda: self._turn_to(self._today))
        turning = button("Day before", partial(self._turn, -1)), self._date, button("Next day", partial(self._turn, 1))
        self._of_the_day, self._of_other_days = column(), column()
        self.chart, self._nothing = DayChart(), label(role="muted")
        self.chart.chosen.connect(sessions.open)
        top = row(self._title, STRETCH, self._back, *turning)
        self.setLayout(column(top, self._nothing, self._of_the_day, (self.chart, 50), self._of_other_days, STRETCH))
        records.changed.connect(self._follow_the_records)
        ticker = QTimer(self, interval=30_000)
        ticker.timeout.connect(self._follow_the_clock)
        ticker.start()
        self._stamp = -1
        self.screen_is_shown: Callable[[], bool] = self.isVisible
        """The first screen hides this part until there are records, so it puts its own test here."""

    def _turn(self, days: int) -> None:
        self._turn_to(self._day + datetime.timedelta(days=days))

    def _turn_to(self, day: datetime.date) -> None:
        if day != self._day:
            self._day = day
            self.refresh(take_focus=False)

    def _follow_the_clock(self) -> None:
        if self._today != self._clock.today() or self._stamp != self._records.stamp():
            self._follow_the_records()
        elif self.isVisible():
            self.chart.show_now(self._minutes_now())

    def _follow_the_records(self) -> None:
        if self.screen_is_shown():
            self.refresh()

    def refresh(self, *, take_focus: bool = True) -> None:
        if self._today != self._clock.today():
            self._today = self._day = self._clock.today()
        self._date.show_day(self._day)
        self._title.setText(f"{'Today, ' * (self._day == self._today)}{self._day:%A} {self._day}")
        self._back.setEnabled(self._day != self._today)
        for part in (self._of_the_day, self._of_other_days):
            clear(part)
        self._stamp = self._records.stamp()
        try:
            choices = self._show_day() if self._records.exist else []
        except InputError as error:
            choices = [Choice("The records cannot be read", str(error), self._see_to_the_records)]
            self._of_the_day.addWidget(choices[0])
            self.filled.emit(True)
            self.chart.hide()
        if choices and take_focus:
            choices[0].show()
            choices[0].setFocus()

    def _see_to_the_records(self) -> None:
        self._records.attempt(self.refresh)

    def _minutes_now(self) -> float:
        return (self._clock.now() - datetime.datetime.combine(self._day, datetime.time()).timestamp()) / 60

    def _show_day(self) -> list[Choice]:
        plan = self._records.read(lambda db: day_plan.read(db, self._day, self._today))
        timed = [(each.start, self._session(each, plan, number)) for number, each in enumerate(plan.sessions)]
        timed += [(group.rules.start, self._group(group)) for group in plan.due]
        choices = [choice for _, choice in sorted(timed, key=lambda pair: pair[0])]
        self._of_the_day.addLayout(_in_rows(choices))
        say(self._nothing, "" if choices else "No session on this day.")
        self.chart.show_day(plan.robots, plan.slots, plan.hours)
        self.chart.show_now(self._minutes_now())
        self.chart.setVisible(bool(plan.robots or plan.slots))
        others = self._other_days()
        for title, each in others.items():
            if each:
                self._of_other_days.addWidget(label(title, "heading"))
                self._of_other_days.addLayout(_in_rows(each))
                choices += each
        self.filled.emit(bool(choices or plan.robots))
        return choices

    def _other_days(self) -> dict[str, list[Choice]]:
        current = self._records.read(lambda db: stored_sessions.current(db, self._today))
        others = [each for each in current if each.date != self._day]
        weekly = {group.name: group for group in self._records.read(groups.listed) if group.rules.days}
        overdue = [each for each in others if each.date < self._today][-_MOST_OF_OTHER_DAYS:]
        coming = [each for each in others if each.date > self._today and each.group not in weekly]
        return {
            "Not recorded": list(map(self._session_of_another_day, overdue)),
            "Coming": list(map(self._session_of_another_day, coming[:_MOST_OF_OTHER_DAYS])),
            "Weeks": list(map(self._week, weekly.values())),
        }

    def _session(self, session: stored_sessions.Listed, plan: day_plan.DayPlan, number: int) -> Choice:
        rivals = plan.clashes_of(session.key)
        state = "Needs a plan" if session.key in plan.unplanned else session.state(self._today)
        clash = f"Clashes with {listing(rivals)}" if rivals else ""
        detail = " · ".join(filter(None, (session.start, counted(session.head_count, "patient"), state, clash)))
        choice = Choice(session.group or "Session", detail, partial(self._sessions.open, session.key), wrap=True)
        choice.setStyleSheet(f"QPushButton {{ border-left: 6px solid {theme.current().series(number).name()}; }}")
        return choice

    def _session_of_another_day(self, session: stored_sessions.Listed) -> Choice:
        detail = f"{session.date:%a} {session.date} {session.start} · {counted(session.head_count, 'patient')}"
        return Choice(session.group or "Session", detail, partial(self._sessions.open, session.key))

    def _week(self, group: groups.Group) -> Choice:
        detail = self._about_slips(group) or f"{' '.join(group.rules.days)} · Doses, days and slips"
        return Choice(f"The week of {group.name}", detail, partial(self._show_week, group.name, self._day), wrap=True)

    def _about_slips(self, group: groups.Group) -> str:
        if not printed_slips.any_printed():
            return ""
        now = datetime.datetime.fromtimestamp(self._clock.now())
        return printed_slips.reminder(self._records.read(lambda db: weeks.read(db, group.name, self._day, now)))

    def _group(self, group: groups.Group) -> Choice:
        detail = f"{group.rules.start} · {counted(len(group.expected_on(self._day)), 'patient')} · Plan it now"
        return Choice(group.name, detail, partial(self._sessions.plan_today, group.name, self._day), wrap=True)


def _in_rows(choices: list[Choice]) -> QGridLayout:
    grid = QGridLayout()
    for index, choice in enumerate(choices):
        grid.addWidget(choice, *divmod(index, _ACROSS))
    for index in range(_ACROSS):
        grid.setColumnStretch(index, 1)
    return grid
