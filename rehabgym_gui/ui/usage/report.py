"""The usage report as HTML, on paper and in files."""

from functools import partial
from html import escape

from PySide6.QtGui import QPageLayout

from rehabgym_gui.clinic.records.reports.usage import RobotUse, Usage
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.printing.pages import Pages

_TITLES = ("<b>Robot</b>", "<b>Minutes</b>", "<b>Patients</b>", "<b>Share of the sessions’ time</b>")
_PERCENTS = (26, 13, 13, 48)
_LONGEST_BAR = 84
"""In percent of its cell. The figure stands after it."""


def pieces(usage: Usage) -> list[str]:
    summary = [f"<p style='white-space:pre-wrap'>{escape(line)}</p>" for line in usage.summary]
    cells = [(escape(each.robot), f"{each.minutes:g}", str(each.patients), _bar(each)) for each in usage.robots]
    return [*summary, *map(_row, (_TITLES, *cells))] if usage.sessions else summary


def _row(cells: tuple[str, ...]) -> str:
    row = "".join(
        f"<td width='{width}%' valign='middle'>{cell}</td>" for cell, width in zip(cells, _PERCENTS, strict=True)
    )
    return f"<table width='100%' cellpadding='3' style='white-space:pre-wrap'><tr>{row}</tr></table>"


def _bar(use: RobotUse) -> str:
    if use.share is None:
        return "Not known"
    width = round(min(use.share, 1) * _LONGEST_BAR)
    bar = f"<td width='{width}%' bgcolor='#0072b2'></td>" if width else ""
    figure = f"<td width='{100 - width}%'>&nbsp;{use.share:.0%}</td>"
    return f"<table width='100%' cellspacing='0'><tr>{bar}{figure}</tr></table>"


def draw(usage: Usage, pages: Pages) -> None:
    pages.begin(usage.title, size=19)
    pages.flow(pieces(usage))


def layout() -> QPageLayout:
    return devices.page_layout(devices.usual_paper(), landscape=False)


def pdf(usage: Usage) -> bytes:
    return devices.pdf(partial(draw, usage), layout(), "RehabGym usage")
