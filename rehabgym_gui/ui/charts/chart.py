"""What all charts share: the theme, no stray pan, zoom or menu, and axes that draw text as text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import PySide6  # noqa: F401  # isort: skip  # pyqtgraph takes whichever Qt binding is loaded first
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QResizeEvent, QWheelEvent

from rehabgym_gui.clinic.basics.direction import isolated
from rehabgym_gui.clinic.document.clock import read_time
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.in_sight import WhenInSight

NAMES_WIDTH = 132
"""The width of the left and right margins. Charts that share a time axis must have the same margins."""
_QUICK_REPLAN = 150
"""The delay, in milliseconds, before an outdated plan is drawn.

A new plan usually arrives by then, and drawing the old one would only delay it.
"""


class Chart(pg.PlotWidget):  # type: ignore[misc]
    """Subclasses implement `draw`. A chart for paper or a file is given its colours, and ignores the system's."""

    def __init__(self, name: str, colours: theme.Theme | None = None, **axes: Any) -> None:
        super().__init__(enableMenu=False, axisItems=axes)
        self._colours = colours
        self._drawn: list[Any] = []
        self._due = QTimer(self, singleShot=True)
        self._due.timeout.connect(self.redraw)
        self._when_shown = WhenInSight(self, self.redraw)
        self.view = self.plotItem.getViewBox()
        self.view.setMouseEnabled(False, False)
        self.view.disableAutoRange()
        self.plotItem.hideButtons()
        self.setAntialiasing(True)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        for side in axes:
            self.plotItem.showAxis(side)
        self._style_axes()

    @property
    def colours(self) -> theme.Theme:
        return self._colours or theme.current()

    def draw(self) -> None:
        raise NotImplementedError

    def leave_room_for_the_top_label(self) -> None:
        """A number at the very top of the left axis sticks out by half its height."""
        self.plotItem.layout.setContentsMargins(1, self.fontMetrics().height() / 2, 1, 1)

    def redraw_in(self, milliseconds: int, *, outdated: bool = False) -> None:
        """Redraw after a delay.

        Visible charts use different delays, since drawing all at once would stall the window.
        """
        milliseconds += _QUICK_REPLAN if outdated else 0
        if self._colours:
            self.redraw()
        elif not self.isVisible():
            self._when_shown.ask()
        elif not self._due.isActive() or milliseconds < self._due.remainingTime():
            self._due.start(milliseconds)

    def redraw(self) -> None:
        self._due.stop()
        while self._drawn:
            self.view.removeItem(self._drawn.pop())
        self.draw()
        self._settle()

    def _settle(self) -> None:
        """Lay the items out now. If pyqtgraph left that until it paints, the chart would be painted twice."""
        self.plotItem.layout.activate()
        self.scene().prepareForPaint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._is_built:
            self.fit_to_size()
            self._settle()

    def fit_to_size(self) -> None:
        """Adapt what is drawn to a new size."""

    @property
    def _is_built(self) -> bool:
        """Qt sends events while pyqtgraph builds the widget, and after it has been closed."""
        return "view" in self.__dict__ and self.plotItem is not None

    def add(self, item: Any) -> None:
        """Add an item that lasts until the next `redraw`."""
        self.view.addItem(item, ignoreBounds=True)
        self._drawn.append(item)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: QColor | str,
        width: float = 2,
        *,
        dashes: int = 0,
        fill: QColor | None = None,
    ) -> None:
        """Add a line that breaks at each NaN. `dashes` picks one of five patterns, and `fill` reaches down to zero."""
        pen = pg.mkPen(colour, width=width, style=Qt.PenStyle(1 + dashes % 5))
        level = {"fillLevel": 0, "brush": fill} if fill else {}
        self.add(
            pg.PlotCurveItem(
                np.asarray(x, float), np.asarray(y, float), pen=pen, connect="finite", antialias=True, **level
            )
        )

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: QColor) -> None:
        wash = QColor(colour.red(), colour.green(), colour.blue(), 45)
        self.add(pg.FillBetweenItem(*(pg.PlotCurveItem(np.asarray(x), np.asarray(y)) for y in (low, high)), brush=wash))

    def _style_axes(self) -> None:
        self.setBackground(self.colours.surface)
        for side in ("left", "right", "top", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(self.colours.line)
            axis.setTextPen(self.colours.text if isinstance(axis, NameAxis) else self.colours.muted)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and self._is_built:
            self._style_axes()
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def round_ticks(span: float, pixels: float, room: float, choices: Sequence[float]) -> float:
    """The smallest of `choices` whose ticks are at least `room` pixels apart."""
    return next((choice for choice in choices if choice * pixels >= room * span), choices[-1])


def steps_to_mark(gym: Gym, shown: tuple[float, float], pixels: float, room: float) -> list[float]:
    """Return the steps of round clock times that lie at least `room` pixels apart on an axis of `pixels`."""
    start, (begin, end) = read_time(gym.start), (step * gym.step_minutes for step in shown)
    every = round_ticks(end - begin, pixels, room, (1, 5, 10, 15, 30, 60, 120, 240, 720, max(720, gym.minutes / 4)))
    every = max(every, min(gym.step_minutes, gym.minutes))
    first = (
        0
        if every == gym.step_minutes or (start % 5 and gym.step_minutes > 1)
        else math.ceil(start / every) * every - start
    )
    marked = np.arange(first, end + 1e-6, every)
    return [float(minutes / gym.step_minutes) for minutes in marked if minutes >= begin - 1e-6]


class TimeAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis whose values are steps and whose labels are clock times."""

    gym: Gym | None = None

    def show_gym(self, gym: Gym) -> None:
        self.gym, self.picture = gym, None
        self.update()

    def boundingRect(self) -> QRectF:
        """Include the labels of the first and the last time, which stick out at the ends."""
        return QRectF(super().boundingRect()).adjusted(-40, 0, 40, 0)

    def steps_to_mark(self, pixels: float) -> list[float]:
        return steps_to_mark(self.gym, (self.range[0], self.range[1]), pixels, room=52) if self.gym else []

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        return [(1.0, self.steps_to_mark(size))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.gym.clock(value) if self.gym else "" for value in values]


class PercentAxis(pg.AxisItem):  # type: ignore[misc]
    """Without the sign, 0.6 could be read as 60%."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{text}%" for text in super().tickStrings(values, scale, spacing)]


@dataclass(frozen=True)
class Tag:
    at: float
    text: str
    strong: bool = False
    colour: QColor | None = None
    """The colour of the line that the tag names."""
    brief: str = ""
    """Replaces a text that does not fit. Cutting the text could make two names look alike."""

    def fitted(self, metrics: QFontMetricsF, width: float) -> str:
        text = self.text.replace("\n", " ")
        if self.brief and metrics.horizontalAdvance(text) > width:
            text = self.brief
        return metrics.elidedText(isolated(text), Qt.TextElideMode.ElideMiddle, width)


def _spread(tags: Sequence[Tag], room: int) -> list[Tag]:
    """Return at most `room` tags: the strong ones first, then others picked evenly from highest to lowest."""
    strong, others = [tag for tag in tags if tag.strong], sorted((t for t in tags if not t.strong), key=lambda t: -t.at)
    picks = np.linspace(0, len(others) - 1, max(0, min(room - len(strong), len(others)))).round().astype(int)
    return strong[:room] + [others[pick] for pick in picks]


class NameAxis(pg.AxisItem):  # type: ignore[misc]
    """A margin of names, each beside its row or line. Names that would overlap are moved apart."""

    def __init__(self, side: str, width: float = NAMES_WIDTH) -> None:
        super().__init__(side)
        self.tags: list[Tag] = []
        self.setWidth(width)

    def show_tags(self, tags: Sequence[Tag]) -> None:
        self.tags = list(tags)
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        view, height, width = self.linkedView(), self.size().height(), self.size().width() - 12
        font = QFont(painter.font())
        if self.orientation == "left" and self.tags:  # every row has its name, however many rows there are
            font.setPointSizeF(font.pointSizeF() * min(1, height / len(self.tags) / QFontMetricsF(font).height()))
        line = QFontMetricsF(font).height() * 0.9
        fitting = _spread(self.tags, max(1, int(height / line)))
        placed = sorted(
            (self.mapFromScene(view.mapViewToScene(QPointF(0, t.at))).y(), i) for i, t in enumerate(fitting)
        )
        heights: list[float] = []
        for rank, (wanted, _index) in enumerate(placed):
            lowest = height - line * (len(placed) - rank - 0.5)
            heights.append(min(max(wanted, heights[-1] + line if heights else line / 2), lowest))
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        for middle, (_wanted, index) in zip(heights, placed, strict=True):
            if colour := fitting[index].colour:
                painter.fillRect(QRectF(1, middle - line * 0.35, 3.5, line * 0.7), colour)
            painter.setPen(self.textPen())
            font.setBold(fitting[index].strong)
            painter.setFont(font)
            text = fitting[index].fitted(QFontMetricsF(font), width)
            painter.drawText(QRectF(6, middle - line, width + 4, 2 * line), Qt.AlignmentFlag.AlignVCenter, text)
