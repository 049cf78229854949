"""The chart of a progress report: measured scores alone, in black on white."""

import datetime
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from rehabgym_gui.clinic.reports.papers import ScoreChart
from rehabgym_gui.ui.printing.pages import BODY_SIZE, font

HEIGHT = 200
_LABEL_WIDTH = 90
_DOT = 3.5
_CENTRE, _RIGHT = Qt.AlignmentFlag.AlignCenter, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def paint(painter: QPainter, box: QRectF, chart: ScoreChart) -> None:
    plot = box.adjusted(44, 46, -_LABEL_WIDTH / 2, -24)
    along, labels, axis = _axis(chart)
    low, span = min(along), max(along) - min(along) or 1
    points = [
        QPointF(plot.left() + plot.width() * (x - low) / span, plot.bottom() - plot.height() * score / chart.top)
        for x, (_, _, score) in zip(along, chart.scores, strict=True)
    ]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.GlobalColor.black)
    painter.setFont(font(BODY_SIZE, bold=True))
    painter.drawText(box.adjusted(4, 10, 0, 0), f"{chart.name}: measured score by {axis}")
    painter.setFont(font(11))
    _paint_scale(painter, plot, chart.top)
    painter.setPen(QPen(Qt.GlobalColor.black, 1.2))
    painter.setBrush(Qt.GlobalColor.black)
    painter.drawPolyline(points)
    for point in points:
        painter.drawEllipse(point, _DOT, _DOT)
    for index in _with_room(points, _LABEL_WIDTH):
        painter.drawText(_around(points[index].x(), plot.bottom() + 14), _CENTRE, labels[index])
    values = [text for _, text in chart.texts] or [f"{score:g}" for _, _, score in chart.scores]
    for index in _with_room(points, 56 if chart.texts else 26):
        painter.drawText(_around(points[index].x(), points[index].y() - 12), _CENTRE, values[index])
    painter.restore()


def _axis(chart: ScoreChart) -> tuple[list[float], list[str], str]:
    """Return each score's position and label, and the axis's name.

    The axis shows dates. It shows minutes trained if a date is missing or all dates are the same.
    """
    dates: list[datetime.date] = [date for date, _, _ in chart.scores if date]
    if len(dates) == len(chart.scores) and len(set(dates)) > 1:
        return [date.toordinal() for date in dates], [str(date) for date in dates], "date"
    minutes = [trained for _, trained, _ in chart.scores]
    if chart.texts:
        return minutes, [when for when, _ in chart.texts], "visit"
    return minutes, [f"{trained:g} min" for trained in minutes], "minutes trained"


def _paint_scale(painter: QPainter, plot: QRectF, top: float) -> None:
    for share in (0, 1):
        y = plot.bottom() - plot.height() * share
        painter.setPen(QPen(QColor("#999999"), 0.6))
        painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
        painter.setPen(Qt.GlobalColor.black)
        painter.drawText(QRectF(plot.left() - 50, y - 8, 36, 16), _RIGHT, f"{top * share:g}")


def _around(x: float, y: float) -> QRectF:
    return QRectF(x - _LABEL_WIDTH / 2, y - 8, _LABEL_WIDTH, 16)


def _with_room(points: Sequence[QPointF], room: float) -> list[int]:
    """Return the points that get a label: the last, the first, and those between whose labels overlap no other."""
    chosen: list[int] = []
    for index in (len(points) - 1, *range(len(points) - 1)):
        if all(abs(points[index].x() - points[other].x()) >= room for other in chosen):
            chosen.append(index)
    return chosen


def image(chart: ScoreChart, width: int) -> QImage:
    picture = QImage(2 * width, 2 * HEIGHT, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(2)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        paint(painter, QRectF(0, 0, width, HEIGHT), chart)
    return picture
