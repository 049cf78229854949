"""The sheet for the wall: the chart and the staff's actions. Anyone may see it, so it has nothing clinical."""

import datetime
from typing import TypeVar

from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.picture import picture_of
from rehabgym_gui.ui.export.action_list import ActionLine, ActionList, lines_of
from rehabgym_gui.ui.export.captions import draft_mark, heading, printed_at
from rehabgym_gui.ui.export.paper_chart import PaperChart, parts_of
from rehabgym_gui.ui.printing.pages import Pages
from rehabgym_gui.ui.widgets import theme

ONE_PAGE_PATIENTS = 8
_LARGEST, _USUAL, _LEGIBLE, _SMALLEST = 28, 22, 17, 9
"""Sizes of type. The capitals of `_LEGIBLE` are 3.2 mm tall, which normal eyes can read from two metres."""
_FOOT = "Hatching is getting in or out. RehabGym supports a therapist’s decision. It is not a validated medical device."
_Part = TypeVar("_Part", PaperChart, ActionList)


def draw(table: Timetable, now: datetime.datetime, pages: Pages) -> None:
    """Draw the sheet in the largest type that fits one page. A larger group gets more pages rather than small type."""
    gym, lines, parts = table.gym, lines_of(table), parts_of(table.gym)
    pages.begin(heading(gym, now), mark=draft_mark(table), foot=f"{printed_at(now)} {_FOOT}", size=22)
    if len(parts) == 1 and _fits_one_page(table, lines, pages):
        return
    sizes = range(_USUAL, _LEGIBLE - 1, -1)
    for part in parts:
        picture = picture_of(table, theme.PAPER, within=part if parts[1:] else None)
        chart = _largest_on_a_page([PaperChart(gym, picture, size, part) for size in sizes], pages)
        chart.place(pages, pages.room if chart.least_height <= pages.room else pages.full_room)
    _largest_on_a_page([ActionList(lines, size, pages.width) for size in sizes], pages).place(pages)


def _fits_one_page(table: Timetable, lines: list[ActionLine], pages: Pages) -> bool:
    """Draw the chart and the actions on one page, if they fit."""
    gym, picture = table.gym, picture_of(table, theme.PAPER)
    is_small = len(gym.patients) <= ONE_PAGE_PATIENTS and not visits.are_staggered(gym)
    for size in range(_LARGEST, (_SMALLEST if is_small else _LEGIBLE) - 1, -1):
        chart, actions = PaperChart(gym, picture, size, (0, gym.steps)), ActionList(lines, size, pages.width)
        if chart.least_height + actions.least_height <= pages.room:
            chart.place(pages, pages.room - actions.least_height)
            actions.place(pages)
            return True
    return False


def _largest_on_a_page(largest_first: list[_Part], pages: Pages) -> _Part:
    """Return the largest version that fits on one page, or the largest of all if none fits."""
    return next((part for part in largest_first if part.least_height <= pages.full_room), largest_first[0])
