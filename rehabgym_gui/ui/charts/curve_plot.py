"""The live plot of one curve."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize

from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.ui.charts.chart import Chart
from solver import Curve

_PAST_THE_GOAL = 1.5


class CurvePlot(Chart):
    def __init__(self) -> None:
        super().__init__("Predicted score against hours of training")
        self._curve: tuple[Curve | None, Scale, float, float] = None, Scale(), 5, 1
        self.leave_room_for_the_top_label()
        self.setMinimumHeight(110)
        self.redraw()

    def sizeHint(self) -> QSize:
        """Ask for little height. pyqtgraph's own hint would push the time axis off a laptop's screen."""
        return QSize(200, self.minimumHeight())

    def show_curve(self, curve: Curve | None, scale: Scale, step_minutes: float, goal_hours: float) -> None:
        if self._curve != (curve, scale, step_minutes, goal_hours):
            self._curve = curve, scale, step_minutes, goal_hours
            self.redraw()

    def draw(self) -> None:
        curve, scale, step_minutes, goal_hours = self._curve
        ticks = [
            (hours, f"{round(hours, 2 if hours < 1 else 1):g} h")
            for hours in (goal_hours / 2, goal_hours, goal_hours * 1.5)
        ]
        self.plotItem.getAxis("bottom").setTicks([[(0, "now"), *ticks]])
        self.view.setXRange(0, goal_hours * _PAST_THE_GOAL, padding=0.08)
        self.view.setYRange(0, scale.points(max(100, curve.c1 if curve else 0)), padding=0.06)
        if curve:
            hours, marks = np.linspace(0, goal_hours * _PAST_THE_GOAL, 121), np.array([0, goal_hours], float)
            line, dots = (curve.level(each * 60 / step_minutes) * scale.points(1) for each in (hours, marks))
            self.line(hours, line, self.colours.accent)
            self.add(pg.ScatterPlotItem(marks, dots, size=8, pen=None, brush=self.colours.accent))
