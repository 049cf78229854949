"""The printout for the gym floor: the chart, the switches, and a card for each patient and robot."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
    QTextDocument,
    QTextOption,
)
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.reports import headline, words
from rehabgym_gui.clinic.reports.reasons import reason
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.gantt import AXIS_HEIGHT, Gantt
from rehabgym_gui.ui.export.offscreen import laid_out
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets import theme

PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
DPI = 96
_GAP = 12


def page_layout(paper: str) -> QPageLayout:
    return QPageLayout(QPageSize(PAPERS[paper]), QPageLayout.Orientation.Landscape, QMarginsF(36, 32, 36, 28))


def pdf(table: Timetable, paper: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(DPI)
    writer.setPageLayout(page_layout(paper))
    writer.setTitle("RehabGym session plan")
    paint(table, writer)
    return bytes(buffer.data().data())


def paint(table: Timetable, device: QPagedPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer did not accept the job.")
    try:
        pages, gym = _Pages(table, device, painter), table.gym
        pages.chart()
        pages.section("Switches", _switches(table), columns=1)
        pages.section("Patients", (_patient_card(table, patient) for patient in gym.patient), columns=3)
        pages.section("Robots", (_robot_card(table, robot) for robot in gym.robot), columns=3)
    finally:
        painter.end()


def _cells(cells: Sequence[str], widths: Sequence[int]) -> str:
    return (
        "<tr>"
        + "".join(f"<td width='{w}%'>{escape(cell)}</td>" for cell, w in zip(cells, widths, strict=True))
        + "</tr>"
    )


def _grid(rows: Iterable[Sequence[str]], widths: Sequence[int]) -> str:
    body = "".join(_cells(row, widths) for row in rows)
    return f"<table width='100%' cellpadding='1' style='white-space:pre-wrap'>{body}</table>"


def _switches(table: Timetable) -> list[str]:
    gym, rows = table.gym, []
    for s in table.switches:
        move = words.move(gym, s) + (f" at {gym.clock(s.start)}" if s.start > s.leave else "")
        state = "NOT REVIEWED" if s in table.unreviewed else "accepted" if s in table.upcoming else "done"
        rows.append(
            _grid(
                [(gym.clock(s.leave), gym.patient[s.patient].label, move, state, reason(table, s))], (6, 17, 27, 11, 39)
            )
        )
    return rows or ["Nobody changes robot."]


def _card(title: str, note: str, rows: Sequence[Sequence[str]]) -> str:
    head = f"<div style='white-space:pre-wrap'><b><big>{escape(title)}</big></b><br>{escape(note)}</div>"
    return head + (_grid(rows, (32, 68)) if rows else "No training.")


def _patient_card(table: Timetable, patient: str) -> str:
    gym, entry = table.gym, table.gym.patient[patient]
    own = table.of_patient[patient]
    notes = [f"Predicted: {table.gains_in_words(own)}."] if own else []
    notes += [f"Must avoid {words.listing([gym.robot[robot].label for robot in entry.avoid])}."] * bool(entry.avoid)
    notes += [f"Away {words.windows(gym, entry)}."] * bool(entry.unavailable)
    if entry.max_block_minutes is not None:
        notes.append(f"At most {entry.max_block_minutes:g} min at a time.")
    return _card(
        entry.label,
        " ".join(notes),
        [(gym.span(b.start, b.end), gym.robot[b.robot].label) for b in own],
    )


def _robot_card(table: Timetable, robot: str) -> str:
    gym, entry = table.gym, table.gym.robot[robot]
    note = f"{entry.trains}. Exit {entry.exit_minutes:g} min." + f" Out of use {words.windows(gym, entry)}." * bool(
        entry.unavailable
    )
    return _card(
        entry.label,
        note,
        [(gym.span(b.start, b.end), gym.patient[b.patient].label) for b in table.blocks if b.robot == robot],
    )


class _Pages:
    """Lays pieces out down the pages. No row or card is ever split."""

    def __init__(self, table: Timetable, device: QPagedPaintDevice, painter: QPainter) -> None:
        self._table, self._device, self._painter = table, device, painter
        self._font = QFont(QApplication.font().family(), 9)
        self._width, self._bottom = device.width(), device.height() - 22
        self._number = 0
        self._top = self._y = 0.0
        self._begin_page()

    def _text(self, html: str, width: float) -> QTextDocument:
        document = QTextDocument()
        document.documentLayout().setPaintDevice(self._device)
        (option := QTextOption()).setTextDirection(Qt.LayoutDirection.LeftToRight)
        document.setDefaultTextOption(option)
        document.setDefaultFont(self._font)
        document.setHtml(f"<body style='color:black'>{html}</body>")
        document.setTextWidth(width)
        return document

    def _draw(self, document: QTextDocument, x: float, y: float, scale: float = 1) -> None:
        self._painter.save()
        self._painter.translate(x, y)
        self._painter.scale(scale, scale)
        document.drawContents(self._painter)
        self._painter.restore()

    def _begin_page(self) -> None:
        table = self._table
        self._number += 1
        mark = f"<td align='right'><b><big>{table.draft_mark()}</big></b></td>"
        head = self._text(
            f"<table width='100%'><tr><td><b><big>{escape(table.heading())}</big></b></td>{mark}</tr></table>",
            self._width,
        )
        self._draw(head, 0, 0)
        self._draw(self._text(f"<small>Page {self._number}. {words.DISCLAIMER}</small>", self._width), 0, self._bottom)
        self._top = self._y = head.size().height()

    def _make_room(self, height: float) -> None:
        if self._y + height > self._bottom and self._y > self._top:
            self._device.newPage()
            self._begin_page()

    def chart(self) -> None:
        table = self._table
        summary = f"{headline.with_quality(table)} {table.warning()} Hatching is exit time. Points are predicted."
        self._draw(text := self._text(escape(summary), self._width), 0, self._y)
        self._y += text.size().height()
        size = QSize(self._width, int(min(self._bottom - self._y, AXIS_HEIGHT + 6 + 40 * len(table.gym.patients))))
        gantt = Gantt(Selection(), theme.PAPER, scrolls=False)
        gantt.show_table(table)
        self._painter.setFont(self._font)
        with laid_out(gantt, size):
            gantt.render(self._painter, QRectF(0, self._y, size.width(), size.height()), gantt.rect())
        self._y += size.height() + _GAP

    def section(self, title: str, pieces: Iterable[str], columns: int) -> None:
        width, gap = (self._width - _GAP * (columns - 1)) / columns - 1, _GAP if columns > 1 else 0
        documents, heading = (
            [self._text(piece, width) for piece in pieces],
            self._text(f"<b><big>{title}</big></b>", width),
        )
        for first in range(0, len(documents), columns):
            row, lead = documents[first : first + columns], 0 if first else heading.size().height()
            tallest = max(document.size().height() for document in row)
            scale = min(1, (self._bottom - self._top - lead) / tallest)
            self._make_room(lead + tallest * scale)
            if lead:
                self._draw(heading, 0, self._y)
            self._y += lead
            for index, document in enumerate(row):
                self._draw(document, x := index * (width + _GAP), self._y, scale)
                self._painter.setPen(QPen(Qt.GlobalColor.black, 0.6))
                self._painter.setBrush(Qt.BrushStyle.NoBrush)
                self._painter.drawRect(QRectF(x, self._y, width, tallest * scale))
            self._y += tallest * scale + gap
        self._y += _GAP - gap
