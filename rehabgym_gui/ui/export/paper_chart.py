"""The Gantt chart on a page, with type of any size."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QTransform

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import names
from rehabgym_gui.ui.charts.bars import Canvas
from rehabgym_gui.ui.charts.chart import steps_to_mark
from rehabgym_gui.ui.charts.fitting_text import draw_fitting
from rehabgym_gui.ui.charts.picture import Picture, staff_title
from rehabgym_gui.ui.printing.pages import GAP, Pages, font

# Heights, as multiples of the size of type.
_AXIS = 1.4
_LOWEST_ROW = 1.75
_TALLEST_ROW = 3.0
_WIDEST_NAMES = 0.24
"""The largest fraction of the page's width that the names may take."""
_NAME_SCALES = (1, 0.88, 0.72)


@dataclass(frozen=True)
class PaperChart:
    """A Gantt chart for paper, with a row for each patient."""

    gym: Gym
    picture: Picture
    size: int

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
        step_width, row_height = bars.width() / self.gym.steps, bars.height() / len(rows)
        to_page = QTransform(step_width, 0, 0, row_height, bars.left(), bars.top() - rows.start * row_height)
        marked = steps_to_mark(self.gym, bars.width(), room=time_width * 1.15)
        painter.setFont(font(self.size))
        painter.setPen(Qt.GlobalColor.black)
        for step in marked:
            above = QRectF(bars.left() + step * step_width - time_width, box.top(), 2 * time_width, -self.size * _AXIS)
            painter.drawText(above.normalized(), Qt.AlignmentFlag.AlignCenter, self.gym.clock(step))
        Canvas(painter, self.picture, to_page).paint(marked, rows)
        painter.setFont(font(self.size, bold=True))
        painter.setPen(Qt.GlobalColor.black)
        for offset, forms in enumerate(self._row_names()[rows.start : rows.stop]):
            beside = QRectF(box.left(), box.top() + offset * row_height, names_width - 6, row_height)
            draw_fitting(painter, beside, forms, scales=_NAME_SCALES)
        painter.restore()

    def _row_names(self) -> list[tuple[str, ...]]:
        labels = [patient.label for patient in self.gym.patients]
        forms = [(label, *shorter) for label, shorter in zip(labels, names.shorter_forms(labels), strict=True)]
        return [*forms, (staff_title(self.gym),)] if self.picture.loads else forms

    def _names_width(self, page_width: float) -> float:
        metrics = QFontMetricsF(font(self.size, bold=True))
        widest = max((metrics.horizontalAdvance(forms[0]) for forms in self._row_names()), default=0)
        return min(widest + GAP, page_width * _WIDEST_NAMES)
