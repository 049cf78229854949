"""Lays text and drawings out down the pages. Lengths are in units of 1/96 inch, at any resolution of the device."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QGuiApplication, QPagedPaintDevice, QPainter, QPen, QTextDocument, QTextOption

from rehabgym_gui.clinic.basics.direction import isolated

UNITS_PER_INCH = 96
GAP = 12
BODY_SIZE = 13
_FOOT_HEIGHT = 16


def font(size: int, *, bold: bool = False) -> QFont:
    """Return a font whose size is in page units.

    Qt would enlarge a size in points by the device's resolution, on top of the page's scale.
    """
    made = QFont(QGuiApplication.font().family())
    made.setPixelSize(size)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def html_table(rows: Iterable[Sequence[str]], percents: Sequence[int]) -> str:
    """Rows of plain text, in columns that take these percentages of the width."""

    def cells(row: Sequence[str]) -> str:
        return "".join(f"<td width='{width}%'>{escape(cell)}</td>" for cell, width in zip(row, percents, strict=True))

    body = "".join(f"<tr>{cells(row)}</tr>" for row in rows)
    return f"<table width='100%' cellpadding='1' style='white-space:pre-wrap'>{body}</table>"


def typeset(html: str, width: float, size: int = BODY_SIZE) -> QTextDocument:
    """Users' text in `html` must have been escaped."""
    document, option = QTextDocument(), QTextOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    option.setUseDesignMetrics(True)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    document.setDefaultTextOption(option)
    document.setDefaultFont(font(size))
    document.setHtml(isolated(f"<body style='color:black'>{html}</body>"))
    document.setTextWidth(width)
    return document


class Pages:
    """Call `begin` first. Nothing that is placed is ever split between two pages."""

    def __init__(self, device: QPagedPaintDevice, painter: QPainter) -> None:
        scale_x, scale_y = device.logicalDpiX() / UNITS_PER_INCH, device.logicalDpiY() / UNITS_PER_INCH
        painter.scale(scale_x, scale_y)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self._device, self.painter = device, painter
        self.width = device.width() / scale_x
        self._bottom = device.height() / scale_y - _FOOT_HEIGHT - 4
        self._head, self._foot = "", ""
        self._number = 0
        self._top = self._y = 0.0

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self._bottom - self._y

    @property
    def full_room(self) -> float:
        """The height below the heading of an empty page."""
        return self._bottom - self._top

    def begin(self, heading: str, *, mark: str = "", foot: str = "", size: int = 16) -> None:
        """Start a new page. It and later pages get this heading and foot as plain text, and `mark` at the top right."""
        self._head = (
            f"<table width='100%' style='white-space:pre-wrap'><tr>"
            f"<td valign='middle' style='font-size:{size}px'><b>{escape(heading)}</b></td>"
            f"<td align='right' valign='middle' style='font-size:13px; white-space:pre'><b>{escape(mark)}</b></td>"
            f"</tr></table>"
        )
        self._foot = escape(foot)
        self.turn()

    def turn(self) -> None:
        if self._number:
            self._device.newPage()
        self._number += 1
        head = typeset(self._head, self.width)
        self._draw(head, 0, 0)
        self._draw(typeset(f"Page {self._number}. {self._foot}", self.width, 10), 0, self._bottom)
        self._top = self._y = head.size().height()

    def take(self, height: float) -> QRectF:
        """Reserve a strip across the page to paint in. It is on the next page if this one has no room."""
        self._make_room(height)
        strip = QRectF(0, self._y, self.width, height)
        self._y += height
        return strip

    def paragraph(self, text: str) -> None:
        self.flow([f"<div style='white-space:pre-wrap'>{escape(text)}</div>"])

    def flow(self, pieces: Iterable[str], *, title: str = "", columns: int = 1, framed: bool = False) -> None:
        """Lay out pieces of HTML in rows. The title stays with the first row. A piece taller than a page is shrunk."""
        width = (self.width - GAP * (columns - 1)) / columns - 1
        gap = GAP if columns > 1 else 0
        documents = [typeset(piece, width) for piece in pieces]
        heading = typeset(f"<b>{escape(title)}</b>", self.width, 16)
        for first in range(0, len(documents), columns):
            row = documents[first : first + columns]
            lead = heading.size().height() if title and not first else 0
            tallest = max(document.size().height() for document in row)
            scale = min(1, (self.full_room - lead) / tallest)
            top = self.take(lead + tallest * scale).top()
            if lead:
                self._draw(heading, 0, top)
            for index, document in enumerate(row):
                box = QRectF(index * (width + GAP), top + lead, width, tallest * scale)
                self._draw(document, box.left(), box.top(), scale)
                if framed:
                    self._frame(box)
            self._y += gap
        self._y += GAP - gap if title else 0

    def _make_room(self, height: float) -> None:
        if height > self.room and self._y > self._top:
            self.turn()

    def _frame(self, box: QRectF) -> None:
        self.painter.setPen(QPen(Qt.GlobalColor.black, 0.6))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRect(box)

    def _draw(self, document: QTextDocument, x: float, y: float, scale: float = 1) -> None:
        self.painter.save()
        self.painter.translate(x, y)
        self.painter.scale(scale, scale)
        document.drawContents(self.painter)
        self.painter.restore()
