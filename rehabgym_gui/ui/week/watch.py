"""Keeps the week of the open session in view, while the therapist is on other screens."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.edits import weekly_edits
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.week.planner import WeekPlanner
from rehabgym_gui.ui.widgets.notice import Notice


class WeekWatch(QObject):
    """Once the open session is finished, the rest of its week is re-planned. Before that, this is only offered:
    a plan must not change while it is being looked at.
    """

    def __init__(
        self,
        document: Document,
        records: Records,
        planner: WeekPlanner,
        notice: Notice,
        show: Callable[[str, datetime.date], object],
    ) -> None:
        super().__init__(document)
        self._document, self._planner, self._notice, self._show = document, planner, notice, show
        self._just_opened = False
        self._soon = QTimer(self, singleShot=True, interval=200)
        self._soon.timeout.connect(self._look)
        document.opened.connect(self._opened)
        records.changed.connect(self._soon.start)

    def _opened(self) -> None:
        self._just_opened = True
        self._soon.start()

    def _look(self) -> None:
        gym, just_opened, self._just_opened = self._document.gym, self._just_opened, False
        if not (gym.group and gym.date and weekly_edits.belongs_to_a_week(gym)):
            return
        try:
            week = self._planner.read(gym.group, gym.date)
            if gym.session not in week.coming:
                self._planner.keep_up(week)
            elif just_opened and not self._planner.busy:
                self._offer(week)
        except InputError:
            return  # the Week screen says what is wrong, and nothing here was asked for

    def _offer(self, week: GroupWeek) -> None:
        if self._planner.needs_making_up(week) and week.coming[self._document.gym.session].current_plan:
            text = f"The week is behind its plan. {week_sheet.headline(week)}"
            self._notice.say(text, "Re-plan the week", partial(self._show, week.group.name, week.first_day))
