"""Sets notes and reports on pages, and as HTML for the preview."""

from collections.abc import Sequence
from functools import partial
from html import escape

from PySide6.QtGui import QPageLayout
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.reports.papers import Heading, Paper, ScoreChart, Signature, Table
from rehabgym_gui.ui.notes import chart
from rehabgym_gui.ui.printing import devices
from rehabgym_gui.ui.printing.pages import Pages

_ROWS_TOGETHER = 12
_TITLE_STYLE = "font-weight:bold; border-bottom:1px solid black"


def html(part: str | Heading | Table | Signature) -> str:
    match part:
        case Heading(text):
            return f"<p style='font-size:15px; white-space:pre-wrap; margin:10px 0 2px 0'><b>{escape(text)}</b></p>"
        case Table(titles, rows):
            head, body = _row(titles, _TITLE_STYLE), "".join(_row(cells) for cells in rows)
            return (
                f"<table width='100%' cellpadding='2' cellspacing='0' style='white-space:pre-wrap'>{head}{body}</table>"
            )
        case Signature(text):
            return f"<p style='white-space:pre-wrap'><br><br>{escape(text)}</p>"
        case _:
            return f"<div style='white-space:pre-wrap'>{escape(part)}</div>"


def _row(cells: Sequence[str], style: str = "") -> str:
    width = 100 // len(cells)
    return "<tr>" + "".join(f"<td width='{width}%' style='{style}'>{escape(cell)}</td>" for cell in cells) + "</tr>"


def _in_pieces(part: str | Table | Signature) -> list[str]:
    """Split a long table into pieces that each repeat the titles, so that it can continue on the next page."""
    if not isinstance(part, Table):
        return [html(part)]
    starts = range(0, len(part.rows), _ROWS_TOGETHER)
    return [html(Table(part.titles, part.rows[start : start + _ROWS_TOGETHER])) for start in starts]


def _draw(papers: Sequence[Paper], pages: Pages) -> None:
    """Start each patient on a new page, so that their papers can be filed separately."""
    for paper in papers:
        pages.begin(paper.title, size=19)
        title = ""
        for part in paper.parts:
            if isinstance(part, Heading):
                title = part.text
                pages.take(8)
            elif isinstance(part, ScoreChart):
                chart.paint(pages.painter, pages.take(chart.HEIGHT), part)
            else:
                pages.flow(_in_pieces(part), title=title)
                title = ""


def _layout() -> QPageLayout:
    return devices.page_layout(devices.usual_paper(), landscape=False)


def pdf(papers: Sequence[Paper]) -> bytes:
    return devices.pdf(partial(_draw, papers), _layout(), "RehabGym notes")


def ask_and_print(parent: QWidget, papers: Sequence[Paper]) -> bool:
    return devices.ask_and_print(parent, partial(_draw, papers), _layout())
