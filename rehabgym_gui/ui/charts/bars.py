"""Paints the Gantt chart's bars. Colour is never the only signal: bars carry labels, hatching and icons."""

from dataclasses import dataclass, field
from typing import Literal

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QTransform

from rehabgym_gui.ui.widgets.theme import Theme

Mark = Literal["pinned", "accepted", "rejected", "moved", "done"]


@dataclass(frozen=True)
class Span:
    """A stretch of steps in one row."""

    row: int
    start: float
    end: float
    text: str = ""


@dataclass(frozen=True)
class Bar(Span):
    exit_end: float = 0
    series: int = 0
    marks: tuple[Mark, ...] = ()
    lit: bool = False
    note: str = ""
    """Shown at the right end, if there is room beside the whole of the text."""


@dataclass(frozen=True)
class Ghost(Span):
    """Where a dragged block would land."""

    clashes: bool = False


@dataclass
class Picture:
    colours: Theme
    rows: int = 1
    steps: int = 1
    bars: list[Bar] = field(default_factory=list)
    closed: list[Span] = field(default_factory=list)
    dropped: list[Span] = field(default_factory=list)
    rests: list[Span] = field(default_factory=list)
    rejections: list[Span] = field(default_factory=list)
    lit_row: int | None = None
    ghost: Ghost | None = None
    now: float | None = None
    faded: bool = False


class BarsItem(pg.GraphicsObject):  # type: ignore[misc]
    """One item for the whole picture, painted in pixels so that text and corners are not stretched."""

    def __init__(self, picture: Picture, grid: "pg.AxisItem") -> None:
        super().__init__()
        self.picture, self._grid = picture, grid

    def boundingRect(self) -> QRectF:
        return QRectF(-1, -1, 1000, 1000)

    def paint(self, painter: QPainter, *_: object) -> None:
        picture, colours, to_pixels = self.picture, self.picture.colours, painter.worldTransform()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)

        def area(row: float, start: float, end: float, inset: float = 0.0) -> QRectF:
            whole = to_pixels.mapRect(QRectF(start, row, min(end, picture.steps) - start, 1))
            margin = (
                max(whole.height() * inset, (whole.height() - 3.2 * painter.fontMetrics().height()) / 2) if inset else 0
            )
            return whole.adjusted(0, margin, 0, -margin)

        frame = to_pixels.mapRect(QRectF(0, 0, picture.steps, picture.rows))
        if picture.lit_row is not None:
            painter.fillRect(area(picture.lit_row, 0, picture.steps), QColor(colours.tint))
        painter.setPen(QPen(QColor(colours.line), 0.6))
        for step in self._grid.steps_to_mark(frame.width()):
            x = round(area(0, step, step).left()) + 0.5
            painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
        painter.setOpacity(0.45 if picture.faded else 1)
        for span in picture.closed:
            box = area(span.row, span.start, span.end, 0.12)
            painter.fillRect(box, QColor(colours.line))
            _caption(painter, box, span.text, colours.text)
        for span in picture.dropped:
            box = area(span.row, span.start, span.end)
            painter.setPen(QPen(QColor(colours.muted), 2, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(box.left() + 2, box.bottom() - 2, box.right() - 2, box.bottom() - 2))
        for span in picture.rests:
            _caption(painter, area(span.row, span.start, span.end), span.text, colours.muted)
        top, bottom = self.getViewBox().viewRange()[1]
        for bar in sorted((bar for bar in picture.bars if top - 1 < bar.row < bottom), key=lambda bar: bar.lit):
            _exit(painter, area(bar.row, bar.end, bar.exit_end, 0.12), bar, colours)
            _bar(painter, area(bar.row, bar.start, bar.end, 0.12), bar, colours)
        for span in picture.rejections:
            box = area(span.row, span.start, span.end, 0.12)
            _icon(painter, QPointF(box.left(), box.bottom() - 2), "rejected", colours)
        painter.setOpacity(1)
        if picture.now is not None:
            x = area(0, min(picture.now, picture.steps), picture.now).left()
            painter.setPen(QPen(QColor(colours.bad), 3))
            painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
        if ghost := picture.ghost:
            _ghost(painter, area(ghost.row, ghost.start, ghost.end, 0.06), ghost, colours)


def _caption(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    if QFontMetricsF(painter.font()).horizontalAdvance(text) + 4 < box.width():
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _exit(painter: QPainter, box: QRectF, bar: Bar, colours: Theme) -> None:
    """Hatched line by line, since a pattern brush comes out as a coarse bitmap in a PDF."""
    if box.width() > 1:
        box = box.adjusted(0, 2, -1, -2)
        painter.save()
        painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
        painter.setPen(QPen(colours.series(bar.series), 1))
        tall = box.height()
        lefts = (box.left() + offset for offset in range(-int(tall), int(box.width()), 6))
        painter.drawLines([QLineF(x, box.bottom(), x + tall, box.top()) for x in lefts])
        painter.restore()


def _bar(painter: QPainter, box: QRectF, bar: Bar, colours: Theme) -> None:
    box = box.adjusted(1, 0, -1, 0) if box.width() > 4 else box
    style = Qt.PenStyle.DashLine if "moved" in bar.marks else Qt.PenStyle.SolidLine
    outlined = bar.lit or "moved" in bar.marks
    painter.setPen(
        QPen(QColor(colours.text) if outlined else colours.series(bar.series), 2.4 if bar.lit else 1.2, style)
    )
    painter.setBrush(colours.fill(bar.series, 0.18 if "done" in bar.marks else 0.42))
    painter.drawRoundedRect(box, 4, 4)
    words = box.adjusted(4, 0, -3, 0)
    for mark in bar.marks:
        if mark != "done" and words.width() > 10:
            _icon(painter, QPointF(words.left() + 6, box.center().y()), mark, colours)
            words.adjust(15, 0, 0, 0)
    _label(painter, words, bar.text, colours.text)
    if QFontMetricsF(painter.font()).horizontalAdvance(f"{bar.text}   {bar.note}") <= words.width():
        painter.drawText(words, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, bar.note)


def _label(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    """In smaller type if it does not fit."""
    font, parts = painter.font(), text.split() or [""]
    fitted = QFont(font)
    if QFontMetricsF(font).horizontalAdvance(" ".join(parts)) > box.width():
        fitted.setPointSizeF(font.pointSizeF() * 0.88)
    metrics = QFontMetricsF(fitted)
    if box.width() >= metrics.averageCharWidth() * 1.5:
        painter.setFont(fitted)
        painter.setPen(QColor(colour))
        shown = "\n".join(_lines(parts, metrics, box))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, shown)
        painter.setFont(font)


def _lines(parts: list[str], metrics: QFontMetricsF, box: QRectF) -> list[str]:
    """One line if it fits; else two, the first word with any number at the end, or a line cut short."""
    lines = [" ".join(parts)]
    if metrics.horizontalAdvance(lines[0]) > box.width() and box.height() >= 1.9 * metrics.height():
        lines = [parts[0], " ".join(parts[1:])]
    if max(map(metrics.horizontalAdvance, lines)) <= box.width():
        return lines
    number = parts[-1:] if len(parts) > 1 and len(parts[-1]) <= 2 else []
    if box.width() < 14 * metrics.averageCharWidth():
        lines = [" ".join(parts[:1] + number)]
    cut = Qt.TextElideMode.ElideMiddle if number else Qt.TextElideMode.ElideRight
    return [metrics.elidedText(line, cut, box.width()) for line in lines]


_STROKES: dict[Mark, tuple[tuple[float, float, float, float], ...]] = {
    "accepted": ((-3, 0, -1, 2.4), (-1, 2.4, 3, -2.4)),
    "rejected": ((-2.4, -2.4, 2.4, 2.4), (-2.4, 2.4, 2.4, -2.4)),
    "moved": ((-3, 0, 3, 0), (0.6, -2.4, 3, 0), (0.6, 2.4, 3, 0)),
}


def _icon(painter: QPainter, at: QPointF, mark: Mark, colours: Theme) -> None:
    """Drawn, not typed: no font can be counted on to have these."""
    ink = QColor({"accepted": colours.good, "rejected": colours.bad}.get(mark, colours.text))
    painter.setBrush(QBrush(ink))
    painter.setPen(QPen(ink, 1.6, c=Qt.PenCapStyle.RoundCap))
    if mark == "pinned":
        painter.drawEllipse(at + QPointF(1.5, -2.5), 2.8, 2.8)
        painter.drawLine(QLineF(1.5, -2.5, -3.5, 5).translated(at))
        return
    painter.drawEllipse(at, 5.4, 5.4)
    painter.setPen(QPen(QColor(colours.surface), 1.6, c=Qt.PenCapStyle.RoundCap))
    painter.drawLines([QLineF(*stroke).translated(at) for stroke in _STROKES[mark]])


def _ghost(painter: QPainter, box: QRectF, ghost: Ghost, colours: Theme) -> None:
    ink, paper = QColor(colours.bad if ghost.clashes else colours.accent), QColor(colours.surface)
    paper.setAlpha(215)
    painter.setPen(QPen(ink, 2.4, Qt.PenStyle.DashLine))
    painter.setBrush(paper)
    painter.drawRoundedRect(box, 4, 4)
    _label(painter, box.adjusted(5, 0, -3, 0), ghost.text, ink.name())
