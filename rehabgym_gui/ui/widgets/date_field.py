"""A date to type, or to pick from a calendar."""

import datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit


class DateField(QDateEdit):
    """Shows the year first, so that nobody can confuse the day and the month."""

    def __init__(self, day: datetime.date) -> None:
        super().__init__()
        self.setDisplayFormat("yyyy-MM-dd")
        self.setCalendarPopup(True)
        self.show_day(day)

    def show_day(self, day: datetime.date) -> None:
        self.setDate(QDate(day.year, day.month, day.day))

    @property
    def day(self) -> datetime.date:
        self.interpretText()
        date = self.date()
        return datetime.date(date.year(), date.month(), date.day())
