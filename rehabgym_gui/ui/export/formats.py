"""Turns a plan into the content of a file."""

import datetime
from functools import partial

from PySide6.QtCore import QSize

from rehabgym_gui.clinic.reports import headline, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables.files import spreadsheets
from rehabgym_gui.ui.charts.gain_chart import GainChart
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.export import offscreen, therapist_copy, wall_sheet
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.layout import column, panel
from rehabgym_gui.ui.widgets.text import label


def printout(table: Timetable, now: datetime.datetime, *, for_therapist: bool) -> devices.Drawing:
    """The sheet for the wall, or the therapist's copy."""
    return partial(therapist_copy.draw if for_therapist else wall_sheet.draw, table, now)


def pdf(drawing: devices.Drawing, paper: str) -> bytes:
    return devices.pdf(drawing, devices.page_layout(paper, landscape=True), "RehabGym session plan")


def encoded(table: Timetable, suffix: str) -> bytes:
    """The charts as a PNG, or the timetable as a table."""
    return _charts(table) if suffix == ".png" else spreadsheets.encoded(spreadsheets.timetable_rows(table), suffix)


def _charts(table: Timetable) -> bytes:
    selection, tall = Selection(), 30 + 32 * max(2, len(table.gym.patients) + (table.gym.staff is not None))
    gantt, gains = Gantt(selection, theme.LIGHT, scrolls=False), GainChart(selection, theme.LIGHT)
    gantt.show_table(table)
    gains.show_table(table)
    title = label(f"{table.heading()}. {headline.with_quality(table)} {table.draft_mark()}")
    page = column(
        title,
        (gantt, tall),
        label("Predicted gain per patient, in percent of each scale, added up over their skills"),
        (gains, 300),
        label(words.DISCLAIMER),
        margin=14,
    )
    return offscreen.png(offscreen.on_white(panel(page)), QSize(1200, tall + 410))
