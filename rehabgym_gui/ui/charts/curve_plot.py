"""The live plot of one curve."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize

from rehabgym_gui.clinic.entries import Scale
from rehabgym_gui.ui.charts.chart import Chart
from solver import Curve

_MINUTES = np.linspace(0, 120, 61)


class CurvePlot(Chart):
    def __init__(self) -> None:
        super().__init__("Predicted score against minutes of training")
        self._curve: tuple[Curve | None, Scale, float] = None, Scale(), 5
        self.setMinimumHeight(110)
        self.plotItem.getAxis("bottom").setTicks(
            [[(0, "now"), (30, "30 min"), (60, "1 h"), (90, "90 min"), (120, "2 h")]]
        )
        self.view.setXRange(0, 120, padding=0.07)
        self.redraw()

    def sizeHint(self) -> QSize:
        """pyqtgraph's own would push the time axis out of a laptop's screen."""
        return QSize(200, self.minimumHeight())

    def show_curve(self, curve: Curve | None, scale: Scale, step_minutes: float) -> None:
        if self._curve != (curve, scale, step_minutes):
            self._curve = curve, scale, step_minutes
            self.redraw()

    def draw(self) -> None:
        curve, scale, step_minutes = self._curve
        self.view.setYRange(0, scale.points(max(100, curve.c1 if curve else 0)), padding=0.06)
        if curve:
            scores = curve.level(_MINUTES / step_minutes) * scale.points(1)
            self.line(_MINUTES, scores, self.colours.accent)
            self.add(
                pg.ScatterPlotItem(_MINUTES[[0, 30]], scores[[0, 30]], size=8, pen=None, brush=self.colours.accent)
            )
