"""The Week screen."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QElapsedTimer, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QMenu, QProgressBar, QPushButton, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import DAYS
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.weeks import week_plans, week_rosters, weeks
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.ui.patients.record_undo import RecordUndo
from rehabgym_gui.ui.sessions import group_forms
from rehabgym_gui.ui.sessions.commands import SessionCommands
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from rehabgym_gui.ui.week import forms, printed_slips, printouts
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.week.table import WeekTable
from rehabgym_gui.ui.week.week_to_show import WeekToShow
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import Line, button, label, say, tip

_MOST_SHORTFALLS, _MOST_OBSTACLES = 6, 3


class WeekScreen(QWidget):
    wanted = Signal()
    """To come back to this screen, since deleting the open session leaves it."""

    def __init__(
        self, records: Records, planner: WeekPlanner, commands: SessionCommands, clock: WallClock, wanted: WeekToShow
    ) -> None:
        super().__init__()
        self._records, self._planner, self._commands, self._clock = records, planner, commands, clock
        self.week: GroupWeek | None = None
        self._wanted = wanted
        self.table = WeekTable()
        self._headline, self._cost = Line(role="headline"), label(role="muted")
        self._short, self._notes = label(role="error", wrap=True), label(wrap=True)
        self._reviewed_too = self._button(
            "Re-plan reviewed days too",
            lambda week: planner.plan(week, reviewed_too=True),
            hint="Switches that you accepted may move. Rejections and pins still hold.",
        )
        self._open, self._hold = button("", self._open_day), button("", lambda: records.attempt(self._hold_or_cancel))
        self._legend = Line("Figures are minutes. Open a day to review, change or run it.", "muted")
        summary = row((self._headline, 1), self._cost, self._reviewed_too)
        self._begins = QComboBox()
        self._begins.setAccessibleName("Week begins on")
        self._begins.addItems(DAYS)
        self._begins.activated.connect(lambda weekday: records.attempt(partial(self._begin_weeks_on, weekday)))
        begins = label("Week begins on", "muted"), self._begins
        foot = row(self._open, self._hold, (self._legend, 1), RecordUndo(records), *begins)
        parts = self._tools(), summary, self._short, self._notes, (self.table, 1), foot
        self.setLayout(column(*parts, margin=10, spacing=5))
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        self.table.itemActivated.connect(self._open_day)
        self.table.currentCellChanged.connect(self._show_day)
        records.changed.connect(self.refresh_soon)
        planner.changed.connect(self._show_planning)

    def _tools(self) -> QWidget:
        self._groups, self._title = QComboBox(), label(role="heading")
        self._groups.setAccessibleName("Group")
        self._groups.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._groups.setMinimumContentsLength(16)
        self._groups.textActivated.connect(lambda name: self.choose(name, self._wanted.date))
        self._bar, self._watch, self._ticker = QProgressBar(), QElapsedTimer(), QTimer(self, interval=100)
        self._bar.setAccessibleName("Planning progress")
        self._bar.setTextVisible(False)
        self._bar.setFixedWidth(100)
        self._ticker.timeout.connect(self._tick)
        self._plan = self._button("Plan the week", self._planner.plan, "primary")
        self._stop = button("Stop", self._planner.stop, hint="Stop planning, and keep the best week so far")
        self._absences = self._button("Away…", partial(forms.edit_absences, self, self._records))
        self._absences.setToolTip(tip("Patients who are away and robots that are out of use, once the week is planned"))
        tools = QWidget()
        tools.setLayout(
            row(
                self._groups,
                button("Earlier", partial(self._leaf, -1)),
                button("Later", partial(self._leaf, 1)),
                self._title,
                STRETCH,
                self._bar,
                self._button("Group…", lambda w: group_forms.edit_group(self, self._records, w.group, w.today)),
                self._button("Doses…", partial(forms.edit_doses, self, self._records)),
                self._absences,
                self._print_button(),
                self._plan,
                self._stop,
            )
        )
        return tools

    def _print_button(self) -> QPushButton:
        printing = button("Print")
        printing.setMenu(menu := QMenu(printing))
        for text, action in (
            ("The &week on one page…", printouts.WEEK.print),
            ("A &slip for each patient…", printouts.SLIPS.print),
            ("Save the week as &PDF…", printouts.WEEK.save),
            ("Save the slips as P&DF…", printouts.SLIPS.save),
        ):
            menu.addAction(text, partial(self._with_week, partial(action, self, self._records, self._planner)))
        menu.triggered.connect(self.refresh_soon)
        return printing

    def _button(self, text: str, action: Callable[[GroupWeek], object], role: str = "", hint: str = "") -> QPushButton:
        return button(text, partial(self._with_week, action), role, hint)

    def _with_week(self, action: Callable[[GroupWeek], object]) -> None:
        """The week is read again first: another window may have set a limit."""
        if shown := self.week:
            self._records.attempt(lambda: action(self._planner.read(shown.group.name, shown.first_day)))

    def plan(self) -> None:
        self._plan.click()

    def export(self, *, to_printer: bool) -> None:
        self._with_week(
            partial(printouts.WEEK.print if to_printer else printouts.WEEK.save, self, self._records, self._planner)
        )

    def choose(self, group: str, date: datetime.date) -> None:
        self._wanted.choose(group, date)
        self.refresh()

    def _begin_weeks_on(self, weekday: int) -> None:
        change = partial(week_rosters.set_first_weekday, weekday=weekday, today=self._clock.today())
        self._records.write(change, undo="Change the week’s first day")

    def _leaf(self, count: int) -> None:
        self.choose(self._wanted.group, self._wanted.date + datetime.timedelta(weeks=count))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self.table.setFocus()

    def refresh_soon(self) -> None:
        if self.isVisible():
            self._soon.start()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        try:
            self.week = self._read()
            self._show_week(self.week)
            self._planner.keep_up(self.week)
        except InputError as error:
            self.week = None
            self.table.show_rows((), [])
            self._headline.setText(str(error))
            for each in (self._short, self._notes):
                each.hide()
        self._show_planning()
        self._show_day()

    def _read(self) -> GroupWeek:
        listed = [group for group in self._records.read(groups.listed) if group.rules.days]
        self._groups.clear()
        if not listed:
            raise InputError("No group has weekdays. Give it some under Sessions.")
        names = [group.name for group in listed]
        if self._wanted.group not in names:
            renamed = (group.name for group in listed if self.week and group.id == self.week.group.id)
            self._wanted.group = next(renamed, names[0])
        self._groups.addItems(names)
        self._groups.setCurrentText(self._wanted.group)
        return self._planner.read(self._wanted.group, self._wanted.date)

    def _show_week(self, week: GroupWeek) -> None:
        this_week = week.today in weeks.dates_from(week.first_day)
        self._title.setText("This week" if this_week else week_sheet.title(week))
        self._begins.setCurrentIndex(week.first_day.weekday())
        self.table.show_week(week)
        short, obstacles = week_sheet.shortfalls(week), week_sheet.in_the_way(week)
        if more := len(short[_MOST_SHORTFALLS:]):
            short[_MOST_SHORTFALLS:] = [f"{more} more"]
        lines = [*self._planner.failures(week), f"Owed: {words.listing(short)}." if short else ""]
        say(self._short, " ".join(filter(None, lines)))
        further = ["The printed week has more reasons."] if obstacles[_MOST_OBSTACLES:] else []
        onward = ["Choose “Later” to plan next week."] if this_week and all(d.is_over for d in week.days) else []
        remarks = " ".join([*further, *week_sheet.remarks(week), *onward, printed_slips.reminder(week)]).strip()
        say(self._notes, "\n".join(filter(None, [*obstacles[:_MOST_OBSTACLES], remarks])))
        self._notes.setToolTip(tip("\n".join(obstacles)))

    def _show_planning(self) -> None:
        week, busy = self.week, self._planner.busy
        self._bar.setVisible(busy)
        self._stop.setEnabled(busy)
        self._bar.setMaximum(0 if self._planner.preparing else 100)
        if not busy or self._planner.preparing:
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._watch.start()
            self._ticker.start()
            self._bar.reset()
        self._plan.setEnabled(week is not None and not busy and bool(week.coming or week_plans.dates_to_fill(week)))
        self._absences.setEnabled(bool(week and week.coming))
        coming = week.coming.values() if week else ()
        could_move = any(week_plans.stays_put(gym) and not gym.by_hand for gym in coming)
        self._reviewed_too.setVisible(bool(week and could_move and not busy and week_sheet.shortfalls(week)))
        if week and self.isVisible():
            self._headline.setText(self._planner.progress or week_sheet.headline(week))
            self._cost.setText("" if self._soon.isActive() else self._planner.cost(week))

    def _tick(self) -> None:
        self._bar.setValue(min(100, round(self._watch.elapsed() / 10 / max(self._planner.seconds, 1e-3))))

    def _show_day(self) -> None:
        day = self.table.day if self.week else None
        name = week_sheet.short_date(day.date) if day else "the day"
        self._open.setText(f"Open {name}")
        self._open.setEnabled(bool(day and day.session))
        can_add = bool(day and self.week and self.week.is_planned and not day.session and not day.is_over)
        can_cancel = bool(day and day.gym and not day.gym.progress)
        self._hold.setText(f"Hold a session on {name}" if can_add else f"Cancel {name}…")
        self._hold.setEnabled(can_add or can_cancel)

    def _open_day(self) -> None:
        if (day := self.table.day) and day.session:
            self._commands.open(day.session.key)

    def _hold_or_cancel(self) -> None:
        week, day = self.week, self.table.day
        if day and day.session:
            self._commands.delete(day.session.key)
            self.wanted.emit()
        elif day and week:
            self._records.write(lambda db: week_rosters.hold(db, week.group, day.date))
