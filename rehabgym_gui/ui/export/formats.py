"""A plan as the content of a file."""

from PySide6.QtCore import QSize

from rehabgym_gui.clinic.reports import headline, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables import spreadsheets
from rehabgym_gui.ui.charts.gain_chart import GainChart
from rehabgym_gui.ui.charts.gantt import Gantt
from rehabgym_gui.ui.export import offscreen, printout
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.layout import column, panel
from rehabgym_gui.ui.widgets.text import label


def encoded(table: Timetable, suffix: str, paper: str) -> bytes:
    if suffix == ".pdf":
        return printout.pdf(table, paper)
    return _charts(table) if suffix == ".png" else spreadsheets.encoded(spreadsheets.timetable_rows(table), suffix)


def _charts(table: Timetable) -> bytes:
    selection, tall = Selection(), 30 + 32 * max(2, len(table.gym.patients))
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
