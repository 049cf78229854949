"""Which group's week the Week screen shows."""

import datetime

from PySide6.QtCore import QObject

from rehabgym_gui.ui.state.document import Document


class WeekToShow(QObject):
    """It is the week that was chosen last, or that of the session opened since. On a new day it is the current week."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.choose("", document.clock.today())
        self._follow_the_session()
        document.opened.connect(self._follow_the_session)

    def choose(self, group: str, date: datetime.date) -> None:
        self.group, self._date, self._chosen_on = group, date, self._document.clock.today()

    @property
    def date(self) -> datetime.date:
        today = self._document.clock.today()
        return self._date if self._chosen_on == today else today

    def _follow_the_session(self) -> None:
        gym = self._document.gym
        if gym.group and gym.date and gym.days:
            self.choose(gym.group, gym.date)
