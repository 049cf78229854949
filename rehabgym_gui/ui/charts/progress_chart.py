"""A patient's scores, their curves and their training to date."""

import numpy as np
import pyqtgraph as pg

from rehabgym_gui.clinic.document import paces
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.records.store.curves import Standing
from rehabgym_gui.ui.charts.chart import Chart, NameAxis, Tag
from solver import Curve
from solver.fitting import STEP_MINUTES, Fit

_TASK_MINUTES_AHEAD = 120
_CLINICAL_MINUTES_AHEAD = 1200
"""The chart looks at least far enough ahead for a gain to show."""


class ProgressChart(Chart):
    def __init__(self) -> None:
        ends = NameAxis("right", 110)
        super().__init__("Scores against minutes trained", right=ends)
        self._ends = ends
        self._shown: tuple[Standing, Scale] | None = None
        self.plotItem.setLabels(bottom="Minutes trained (dotted line: today)", left="Score")
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).enableAutoSIPrefix(False)
        self.setMinimumHeight(150)

    def show_standing(self, standing: Standing | None, scale: Scale) -> None:
        self._shown = (standing, scale) if standing else None
        self.redraw()

    def draw(self) -> None:
        tags = []
        if self._shown:
            standing, scale = self._shown
            today = standing.minutes
            is_task = paces.for_scale(scale.max, clinical=scale.clinical) is paces.TASK
            end = today + max(_TASK_MINUTES_AHEAD if is_task else _CLINICAL_MINUTES_AHEAD, today / 2)
            self.view.setRange(xRange=(0, end), yRange=(0, scale.max), padding=0.03)
            self.line([today, today], [0, scale.max], self.colours.muted, 1, dashes=2)
            if standing.fit:
                tags.append(self._draw_fit(standing.fit, standing, scale, end))
                self._draw_scores(standing, scale)
            if standing.own:
                tags.append(self._draw_own(standing.own, scale, today, end))
        self._ends.show_tags(tags)

    def _draw_fit(self, fit: Fit, standing: Standing, scale: Scale, end: float) -> Tag:
        """The band starts at the last score, since it is about scores still to be measured."""
        colour, point = self.colours.series(0), scale.points(1)
        first = min(each.minutes for each in standing.assessments.values())
        past, to_come = np.linspace(first, fit.minutes, 40), np.linspace(fit.minutes, end, 40)
        low, high = fit.band(to_come)
        self.band(to_come, low * point, high * point, colour)
        minutes = np.concatenate([past, to_come])
        levels = fit.predicted(minutes) * point
        self.line(minutes, levels, colour)
        return Tag(levels[-1], "Fitted", not standing.own, colour)

    def _draw_scores(self, standing: Standing, scale: Scale) -> None:
        measured = standing.assessments.values()
        minutes = [each.minutes for each in measured]
        points = [each.score * scale.max / each.scale_max for each in measured]
        self.add(pg.ScatterPlotItem(minutes, points, size=9, pen=None, brush=self.colours.text))

    def _draw_own(self, curve: Curve, scale: Scale, today: float, end: float) -> Tag:
        colour, ahead = self.colours.series(1), np.linspace(0, end - today, 40)
        levels = curve.level(ahead / STEP_MINUTES) * scale.points(1)
        self.line(today + ahead, levels, colour, dashes=1)
        return Tag(levels[-1], "To the goal", True, colour)
