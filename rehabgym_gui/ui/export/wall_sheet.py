"""The sheet for the wall: the chart and the staff's actions. Anyone may see it, so it has nothing clinical."""

import datetime
from typing import TypeVar

from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.picture import picture_of
from rehabgym_gui.ui.export.action_list import ActionList, lines_of
from rehabgym_gui.ui.export.captions import draft_mark, heading, printed_at
from rehabgym_gui.ui.export.paper_chart import PaperChart
from rehabgym_gui.ui.printing.pages import Pages
from rehabgym_gui.ui.widgets import theme

ONE_PAGE_PATIENTS = 8
_LARGEST, _USUAL, _LEGIBLE, _SMALLEST = 28, 22, 17, 9
"""Sizes of type. The capitals of `_LEGIBLE` are 3.2 mm tall, which normal eyes can read from two metres."""
_FOOT = "Hatching is getting in or out. RehabGym supports a therapist’s decision. It is not a validated medical device."
_Part = TypeVar("_Part", PaperChart, ActionList)


def draw(table: Timetable, now: datetime.datetime, pages: Pages) -> None:
    """Draw the sheet in the largest type that fits one page. A larger group gets more pages rather than small type."""
    gym, picture, lines = table.gym, picture_of(table, theme.PAPER), lines_of(table)
    pages.begin(heading(gym, now), mark=draft_mark(table), foot=f"{printed_at(now)} {_FOOT}", size=22)
    smallest = _SMALLEST if len(gym.patients) <= ONE_PAGE_PATIENTS else _LEGIBLE
    for size in range(_LARGEST, smallest - 1, -1):
        chart, actions = PaperChart(gym, picture, size), ActionList(lines, size, pages.width)
        if chart.least_height + actions.least_height <= pages.room:
            chart.place(pages, pages.room - actions.least_height)
            actions.place(pages)
            return
    sizes = range(_USUAL, _LEGIBLE - 1, -1)
    _largest_on_a_page([PaperChart(gym, picture, size) for size in sizes], pages).place(pages, pages.room)
    _largest_on_a_page([ActionList(lines, size, pages.width) for size in sizes], pages).place(pages)


def _largest_on_a_page(largest_first: list[_Part], pages: Pages) -> _Part:
    """Return the largest version that fits on one page, or the largest of all if none fits."""
    return next((part for part in largest_first if part.least_height <= pages.full_room), largest_first[0])
