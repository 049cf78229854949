"""The Gantt chart on a page, with type of any size."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QTransform

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import names
from rehabgym_gui.ui.charts.bars import Canvas
from rehabgym_gui.ui.charts.chart import steps_to_mark
from rehabgym_gui.ui.charts.fitting_text import draw_fitting
from rehabgym_gui.ui.charts.picture import Picture, Steps, staff_title
from rehabgym_gui.ui.printing.pages import GAP, Pages, font

# Heights, as multiples of the size of type.
_AXIS = 1.4
_LOWEST_ROW = 1.75
_TALLEST_ROW = 3.0
_WIDEST_NAMES = 0.24
"""The largest fraction of the page's width that the names may take."""
_NAME_SCALES = (1, 0.88, 0.72)


_LONGEST_PART = 120
"""The most minutes across one chart of a long session."""


def parts_of(gym: Gym) -> list[Steps]:
    """A long session is printed in equal parts, so that its bars stay wide enough to read."""
    count = math.ceil(gym.minutes / _LONGEST_PART) if gym.minutes > 1.25 * _LONGEST_PART else 1
    length = gym.steps if count == 1 else max(1, round(math.ceil(gym.minutes / count / 15) * 15 / gym.step_minutes))
    return [(first, min(first + length, gym.steps)) for first in range(0, gym.steps, length)]


@dataclass(frozen=True)
class PaperChart:
    """A Gantt chart for paper, with a row for each patient."""

    gym: Gym
    picture: Picture
    size: int
    shown: Steps

    @property
    def least_height(self) -> float:
        return self.size * (_AXIS + _LOWEST_ROW * self.picture.rows) + GAP

    def place(self, pages: Pages, room: float) -> None:
        """Place the chart within the height `room`. If it does not fit, split it evenly over several pages."""
        count, axis = self.picture.rows, self.size * _AXIS
        fitting = max(1, int((room - GAP - axis) / (self.size * _LOWEST_ROW) + 1e-6))
        parts = -(-count // fitting)
        per_page = -(-count // parts)
        row_height = min(self.size * _TALLEST_ROW, (room - GAP - axis) / per_page)
        for first in range(0, count, per_page):
            rows = range(first, min(first + per_page, count))
            strip = pages.take(axis + row_height * len(rows) + GAP - 0.01)
            self._paint(pages.painter, strip.adjusted(0, axis, 0, -GAP), rows)

    def _paint(self, painter: QPainter, box: QRectF, rows: range) -> None:
        """Paint `rows` inside the box, and the clock times above it."""
        painter.save()
        time_width = QFontMetricsF(font(self.size)).horizontalAdvance(self.gym.clock(self.gym.steps))
        names_width = max(self._names_width(box.width()), time_width / 2)
        bars = box.adjusted(names_width, 0, -time_width / 2 - 4, 0)
        step_width, row_height = bars.width() / (self.shown[1] - self.shown[0]), bars.height() / len(rows)
        origin = bars.left() - self.shown[0] * step_width
        to_page = QTransform(step_width, 0, 0, row_height, origin, bars.top() - rows.start * row_height)
        marked = steps_to_mark(self.gym, self.shown, bars.width(), room=time_width * 1.15)
        painter.setFont(font(self.size))
        painter.setPen(Qt.GlobalColor.black)
        for step in marked:
            above = QRectF(origin + step * step_width - time_width, box.top(), 2 * time_width, -self.size * _AXIS)
            painter.drawText(above.normalized(), Qt.AlignmentFlag.AlignCenter, self.gym.clock(step))
        Canvas(painter, self.picture, to_page, self.shown).paint(marked, rows)
        painter.setFont(font(self.size, bold=True))
        painter.setPen(Qt.GlobalColor.black)
        for offset, forms in enumerate(self._row_names()[rows.start : rows.stop]):
            beside = QRectF(box.left(), box.top() + offset * row_height, names_width - 6, row_height)
            draw_fitting(painter, beside, forms, scales=_NAME_SCALES)
        painter.restore()

    def _row_names(self) -> list[tuple[str, ...]]:
        labels = [patient.label for patient in self.picture.entries]
        forms = [(label, *shorter) for label, shorter in zip(labels, names.shorter_forms(labels), strict=True)]
        return [*forms, (staff_title(self.gym),)] if self.picture.loads else forms

    def _names_width(self, page_width: float) -> float:
        metrics = QFontMetricsF(font(self.size, bold=True))
        widest = max((metrics.horizontalAdvance(forms[0]) for forms in self._row_names()), default=0)
        return min(widest + GAP, page_width * _WIDEST_NAMES)
