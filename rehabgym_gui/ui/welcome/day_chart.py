"""The clinic's robots against the clock, for all the sessions of one day."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from rehabgym_gui.clinic.document.clock import show_time
from rehabgym_gui.clinic.records.reports.day_plan import Slot
from rehabgym_gui.clinic.reports.names import shorter_forms, shorter_robot_forms
from rehabgym_gui.ui.charts.fitting_text import draw_fitting
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.text import tip

_NAMES_WIDTH, _AXIS_HEIGHT, _RIGHT_MARGIN = 140, 24, 24
_LOWEST_ROW, _TALLEST_ROW = 20, 46
_ROOM_FOR_A_TIME = 56


def _overlap(one: Slot, other: Slot) -> bool:
    first, second = one.hold, other.hold
    return first.robot_label == second.robot_label and first.begin < second.end and second.begin < first.end


class DayChart(QWidget):
    """It is painted without the chart library, which would slow the first screen down."""

    chosen = Signal(str)
    """Sends the key of the session whose bar was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.slots: Sequence[Slot] = ()
        self._robots: list[str] = []
        self._first, self._last, self._now = 0.0, 60.0, -1.0
        self.setAccessibleName("The robots’ day")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_day(self, robots: Sequence[str], slots: Sequence[Slot], hours: tuple[float, float]) -> None:
        """Times are in minutes from midnight."""
        self.slots = slots
        self._robots = list(dict.fromkeys([*robots, *(slot.hold.robot_label for slot in slots)]))
        self._first, self._last = math.floor(hours[0] / 30) * 30, math.ceil(hours[1] / 30) * 30
        self.setMinimumHeight(_AXIS_HEIGHT + _LOWEST_ROW * len(self._robots))
        self.setMaximumHeight(_AXIS_HEIGHT + _TALLEST_ROW * len(self._robots) + 2)
        self.update()

    def show_now(self, minutes: float) -> None:
        self._now = minutes
        self.update()

    def _x(self, minutes: float) -> float:
        share = (minutes - self._first) / max(1, self._last - self._first)
        return _NAMES_WIDTH + min(max(share, 0), 1) * (self.width() - _NAMES_WIDTH - _RIGHT_MARGIN)

    def _row(self, robot: str) -> QRectF:
        height = (self.height() - _AXIS_HEIGHT - 2) / max(1, len(self._robots))
        return QRectF(0, _AXIS_HEIGHT + height * self._robots.index(robot), self.width(), height)

    def box_of(self, slot: Slot) -> QRectF:
        """Sessions that want a robot at the same time share its row, so that neither hides the other."""
        row, left = self._row(slot.hold.robot_label).adjusted(0, 3, 0, -3), self._x(slot.hold.begin)
        sharing = sorted({each.number for each in self.slots if _overlap(each, slot)} | {slot.number})
        height = row.height() / len(sharing)
        top = row.top() + height * sharing.index(slot.number)
        return QRectF(left + 0.5, top, self._x(slot.hold.end) - left - 1, height)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            painter.setPen(QColor(colours.line))
            painter.setBrush(QColor(colours.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            self._paint_axes(painter, colours)
            self._paint_slots(painter, colours)
            if self._first <= self._now <= self._last:
                painter.setPen(QPen(QColor(colours.bad), 2))
                painter.drawLine(QLineF(self._x(self._now), _AXIS_HEIGHT, self._x(self._now), self.height()))

    def _paint_axes(self, painter: QPainter, colours: theme.Theme) -> None:
        per_minute = self._x(self._first + 1) - self._x(self._first)
        every = next((each for each in (15, 30, 60, 120) if each * per_minute >= _ROOM_FOR_A_TIME), 240)
        for minutes in range(math.ceil(self._first / every) * every, int(self._last) + 1, every):
            x = self._x(minutes)
            painter.setPen(QPen(QColor(colours.line), 0.6))
            painter.drawLine(QLineF(x, _AXIS_HEIGHT, x, self.height()))
            painter.setPen(QColor(colours.muted))
            painter.drawText(QRectF(x - 30, 0, 60, _AXIS_HEIGHT), Qt.AlignmentFlag.AlignCenter, show_time(minutes))
        painter.setPen(QColor(colours.text))
        for robot, shorter in zip(self._robots, shorter_robot_forms(self._robots), strict=True):
            row = self._row(robot)
            draw_fitting(painter, QRectF(8, row.top(), _NAMES_WIDTH - 14, row.height()), (robot, *shorter))

    def _paint_slots(self, painter: QPainter, colours: theme.Theme) -> None:
        labels = list(dict.fromkeys(slot.hold.patient_label for slot in self.slots))
        shorter = dict(zip(labels, shorter_forms(labels), strict=True))
        for slot in self.slots:
            box, name = self.box_of(slot), slot.hold.patient_label
            clashing = QPen(QColor(colours.bad), 2, Qt.PenStyle.DashLine)
            painter.setPen(clashing if slot.clashes_with else QPen(colours.series(slot.number), 1))
            painter.setBrush(colours.fill(slot.number, 0.18 if slot.session.is_finished else 0.42))
            painter.drawRoundedRect(box, 3, 3)
            painter.setPen(QColor(colours.text))
            draw_fitting(painter, box.adjusted(3, 0, -2, 0), (name, *shorter[name]))

    def _slot_at(self, point: QPointF) -> Slot | None:
        return next((slot for slot in reversed(self.slots) if self.box_of(slot).contains(point)), None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if slot := self._slot_at(event.position()):
            self.chosen.emit(slot.session.key)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            slot = self._slot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(slot.in_words if slot else ""), self)
            return True
        return super().event(event)
