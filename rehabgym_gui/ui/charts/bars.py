"""Paints the Gantt chart's bars. Colour is never the only signal: bars carry labels, hatching and icons."""

from collections.abc import Iterable

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QTransform

from rehabgym_gui.ui.charts.fitting_text import draw_fitting
from rehabgym_gui.ui.charts.picture import Bar, DropPreview, Load, Mark, Picture, Span, Steps
from rehabgym_gui.ui.widgets.theme import Theme

_INSET = 0.12
"""The fraction of a row's height that is left above and below a bar."""


class BarsItem(pg.GraphicsObject):  # type: ignore[misc]
    """One item that paints the whole picture. It paints in pixels, so that text and corners are not stretched."""

    def __init__(self, picture: Picture, grid: "pg.AxisItem") -> None:
        super().__init__()
        self.picture, self._grid = picture, grid

    def boundingRect(self) -> QRectF:
        return QRectF(-1, -1, 1000, 1000)

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        (first, last), (top, bottom) = self.getViewBox().viewRange()
        canvas = Canvas(painter, self.picture, to_pixels, (first, last))
        canvas.paint(self._grid.steps_to_mark(canvas.frame.width()), range(int(top), round(bottom)))


class Canvas:
    """Paints a picture on a screen or a page. `to_pixels` takes steps and rows to the painter's own units."""

    def __init__(self, painter: QPainter, picture: Picture, to_pixels: QTransform, shown: Steps) -> None:
        self._painter, self._picture, self._to_pixels, self._shown = painter, picture, to_pixels, shown
        self._tallest = 3.2 * QFontMetricsF(painter.font()).height()
        self.frame = to_pixels.mapRect(QRectF(shown[0], 0, shown[1] - shown[0], picture.rows))

    def paint(self, grid: Iterable[float], rows: range) -> None:
        """Paint the given rows, with a vertical line at each step in `grid`."""
        painter, picture, colours = self._painter, self._picture, self._picture.colours
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        if picture.highlighted_row is not None:
            painter.fillRect(self._area(picture.highlighted_row, 0, picture.steps), QColor(colours.tint))
        shade = QColor(colours.muted)
        shade.setAlpha(28)
        for span in self._in_sight(picture.outside, rows):
            painter.fillRect(self._area(span.row, span.start, span.end), shade)
        for step in grid:
            self._vertical_line(step, rows, QPen(QColor(colours.line), 0.6))
        painter.setOpacity(0.45 if picture.faded else 1)
        self._between_bars(rows)
        for bar in sorted((bar for bar in picture.bars if bar.row in rows), key=lambda bar: bar.highlighted):
            _hatch(painter, self._area(bar.row, bar.held[0], bar.start, _INSET), bar, colours, getting_in=True)
            _hatch(painter, self._area(bar.row, bar.end, bar.held[1], _INSET), bar, colours, getting_in=False)
            pauses = [self._area(bar.row, *pause, _INSET) for pause in bar.pauses]
            if (box := self._box(bar)).width():
                _bar(painter, box, bar, colours, [pause for pause in pauses if pause.width()])
        if picture.loads and picture.rows - 1 in rows:
            self._staff_lane()
        for box in map(self._box, self._in_sight(picture.rejections, rows)):
            _icon(painter, QPointF(box.left(), box.bottom() - 2), "rejected", colours)
        painter.setOpacity(1)
        if picture.now is not None and self._shown[0] <= min(picture.now, picture.steps) <= self._shown[1]:
            self._vertical_line(min(picture.now, picture.steps), rows, QPen(QColor(colours.bad), 3))
        if preview := picture.preview:
            held = self._area(preview.row, *preview.held, 0.06)
            _drop_preview(painter, self._area(preview.row, preview.start, preview.end, 0.06), held, preview, colours)

    def _between_bars(self, rows: range) -> None:
        painter, picture, colours = self._painter, self._picture, self._picture.colours
        for span in self._in_sight(picture.closed, rows):
            painter.fillRect(self._box(span), QColor(colours.line))
            _caption(painter, self._box(span), span.text, colours.text)
        for span in self._in_sight(picture.dropped, rows):
            box = self._area(span.row, span.start, span.end)
            painter.setPen(QPen(QColor(colours.muted), 2, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(box.left() + 2, box.bottom() - 2, box.right() - 2, box.bottom() - 2))
        for span in self._in_sight(picture.idle, rows):
            _caption(painter, self._box(span), span.text, colours.muted)

    def _in_sight(self, spans: Iterable[Span], rows: range) -> list[Span]:
        first, last = self._shown
        return [span for span in spans if span.row in rows and span.start <= last and first <= span.end]

    def _staff_lane(self) -> None:
        picture = self._picture
        lane = self._area(picture.rows - 1, 0, picture.steps)
        self._painter.setPen(QPen(QColor(picture.colours.muted), 1))
        self._painter.drawLine(QLineF(lane.topLeft(), lane.topRight()))
        for span in picture.staff_away:
            away = self._area(span.row, span.start, span.end)
            self._painter.fillRect(away, picture.colours.fill(5, 0.25))
            if not any(load.start < span.end and span.start < load.end for load in picture.loads):
                _caption(self._painter, away, span.text, picture.colours.text)
        for load in picture.loads:
            if (box := self._box(load)).width():
                _load(self._painter, box, load, picture.colours)

    def _vertical_line(self, step: float, rows: range, pen: QPen) -> None:
        line = self._to_pixels.mapRect(QRectF(step, rows.start, 0, len(rows)))
        x = round(line.left()) + 0.5
        self._painter.setPen(pen)
        self._painter.drawLine(QLineF(x, line.top(), x, line.bottom()))

    def _box(self, span: Span) -> QRectF:
        return self._area(span.row, span.start, span.end, _INSET)

    def _area(self, row: float, start: float, end: float, inset: float = 0.0) -> QRectF:
        """Return the rectangle of some steps in a row. An inset also limits its height to about three lines of text."""
        first, last = self._shown
        start, end = min(max(start, first), last), min(max(end, first), last)
        whole = self._to_pixels.mapRect(QRectF(start, row, end - start, 1))
        margin = max(whole.height() * inset, (whole.height() - self._tallest) / 2) if inset else 0
        return whole.adjusted(0, margin, 0, -margin)


def _caption(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    if QFontMetricsF(painter.font()).horizontalAdvance(text) + 4 < box.width():
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _hatch(painter: QPainter, box: QRectF, bar: Bar, colours: Theme, *, getting_in: bool) -> None:
    """Hatch the time to get in or out.

    The lines are drawn one by one, since a pattern brush comes out as a coarse bitmap in a PDF.
    """
    if box.width() <= 1:
        return
    box = box.adjusted(1, 2, -1, -2) if box.width() > 4 else box
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    painter.setPen(QPen(colours.series(bar.series), 1))
    tall = box.height()
    low, high = (box.bottom(), box.top()) if getting_in else (box.top(), box.bottom())
    lefts = (box.left() + offset for offset in range(-int(tall), int(box.width()), 6))
    painter.drawLines([QLineF(x, low, x + tall, high) for x in lefts])
    metrics, word = QFontMetricsF(painter.font()), "in" if getting_in else "out"
    patch = QRectF(0, 0, metrics.horizontalAdvance(word) + 5, metrics.height() * 0.9)
    if metrics.horizontalAdvance("out") + 14 < box.width() and patch.height() + 6 < box.height():
        patch.moveCenter(box.center())
        painter.fillRect(patch, QColor(colours.surface))
        painter.setPen(QColor(colours.muted))
        painter.drawText(patch, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, word)
    painter.restore()


def _load(painter: QPainter, box: QRectF, load: Load, colours: Theme) -> None:
    """Paint a stretch of the staff's lane, filled in proportion to the staff who are busy."""
    box = box.adjusted(1, 0, -1, 0) if box.width() > 4 else box
    painter.fillRect(box.adjusted(0, box.height() * (1 - load.fraction), 0, 0), QColor(colours.line))
    painter.setPen(QPen(QColor(colours.muted), 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
    painter.setPen(QColor(colours.text))
    draw_fitting(painter, box.adjusted(1, 0, -1, 0), (load.text, *load.shorter), align=Qt.AlignmentFlag.AlignHCenter)


def _bar(painter: QPainter, box: QRectF, bar: Bar, colours: Theme, pauses: list[QRectF]) -> None:
    box = box.adjusted(1, 0, -1, 0) if box.width() > 4 else box
    style = Qt.PenStyle.DashLine if "moved" in bar.marks else Qt.PenStyle.SolidLine
    outlined = bar.highlighted or "moved" in bar.marks
    painter.setPen(
        QPen(QColor(colours.text) if outlined else colours.series(bar.series), 2.4 if bar.highlighted else 1.2, style)
    )
    painter.setBrush(colours.fill(bar.series, 0.18 if "done" in bar.marks else 0.42))
    painter.drawRoundedRect(box, 4, 4)
    _twin_edges(painter, box, bar, colours)
    for pause in pauses:
        _pause(painter, pause, colours)
    words = _widest_stretch(box, pauses).adjusted(4, 0, -3, 0)
    for mark in bar.marks:
        if mark != "done" and words.width() > 10:
            _icon(painter, QPointF(words.left() + 6, box.center().y()), mark, colours)
            words.adjust(15, 0, 0, 0)
    painter.setPen(QColor(colours.text))
    draw_fitting(painter, words, (bar.text, *bar.shorter))
    if QFontMetricsF(painter.font()).horizontalAdvance(f"{bar.text}   {bar.note}") <= words.width():
        painter.drawText(words, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, bar.note)


def _pause(painter: QPainter, box: QRectF, colours: Theme) -> None:
    """A break is a gap in the bar, with its name or else the two strokes of a pause sign."""
    painter.fillRect(box.adjusted(0, 1.5, 0, -1.5), QColor(colours.surface))
    if QFontMetricsF(painter.font()).horizontalAdvance("break") + 4 < box.width():
        _caption(painter, box, "break", colours.muted)
    elif box.width() > 9:
        painter.setPen(QPen(QColor(colours.muted), 2))
        middle, half = box.center(), min(5, box.height() / 4)
        painter.drawLines([QLineF(x, -half, x, half).translated(middle) for x in (-2, 2)])


def _widest_stretch(box: QRectF, pauses: list[QRectF]) -> QRectF:
    lefts, rights = [box.left(), *(each.right() for each in pauses)], [*(each.left() for each in pauses), box.right()]
    left, right = max(zip(lefts, rights, strict=True), key=lambda ends: round(ends[1] - ends[0]))
    return QRectF(left, box.top(), right - left, box.height())


def _twin_edges(painter: QPainter, box: QRectF, bar: Bar, colours: Theme) -> None:
    """Mark robots of one skill, which share a colour.

    The second has a thick lower edge, the third a thick upper edge, and the fourth has both.
    """
    thickness = min(4, box.height() / 6)
    for bit, top in ((1, box.bottom() - thickness), (2, box.top())):
        if bar.twin & bit:
            painter.fillRect(QRectF(box.left() + 1, top, box.width() - 2, thickness), colours.series(bar.series))


_STROKES: dict[Mark, tuple[tuple[float, float, float, float], ...]] = {
    "accepted": ((-3, 0, -1, 2.4), (-1, 2.4, 3, -2.4)),
    "rejected": ((-2.4, -2.4, 2.4, 2.4), (-2.4, 2.4, 2.4, -2.4)),
    "moved": ((-3, 0, 3, 0), (0.6, -2.4, 3, 0), (0.6, 2.4, 3, 0)),
}


def _icon(painter: QPainter, at: QPointF, mark: Mark, colours: Theme) -> None:
    """Draw an icon with lines, since no font is sure to have these symbols."""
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


def _drop_preview(painter: QPainter, box: QRectF, held: QRectF, preview: DropPreview, colours: Theme) -> None:
    ink, paper = QColor(colours.bad if preview.clashes else colours.accent), QColor(colours.surface)
    paper.setAlpha(215)
    painter.setPen(QPen(ink, 1.2, Qt.PenStyle.DotLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(held, 4, 4)
    painter.setPen(QPen(ink, 2.4, Qt.PenStyle.DashLine))
    painter.setBrush(paper)
    painter.drawRoundedRect(box, 4, 4)
    draw_fitting(painter, box.adjusted(5, 0, -3, 0), (preview.text, preview.text.split()[0]))
