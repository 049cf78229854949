"""A patient's scores, their curves and their training to date."""

import numpy as np
import pyqtgraph as pg

from rehabgym_gui.clinic.entries import Scale
from rehabgym_gui.clinic.records.curves import Standing
from rehabgym_gui.ui.charts.chart import Chart, NameAxis, Tag
from solver.fitting import STEP_MINUTES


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
            (standing, scale), colours = self._shown, self.colours
            today, points, scores = standing.minutes, scale.points(1), list(standing.assessments.values())
            end = today + max(120, today / 2)
            self.view.setRange(xRange=(0, end), yRange=(0, scale.max), padding=0.03)
            self.line([today, today], [0, scale.max], colours.muted, 1, dashes=2)
            if fit := standing.fit:
                minutes = np.linspace(scores[0].minutes, end, 80)
                low, high = fit.band(minutes)
                self.band(minutes, low * points, high * points, colours.series(0))
                self.line(minutes, line := fit.predicted(minutes) * points, colours.series(0))
                seen = [each.minutes for each in scores], [each.score * scale.max / each.scale_max for each in scores]
                self.add(pg.ScatterPlotItem(*seen, size=9, pen=None, brush=colours.text))
                tags.append(Tag(line[-1], "Fitted", not standing.own, colours.series(0)))
            if standing.own:
                ahead = np.linspace(0, end - today, 40)
                self.line(
                    today + ahead,
                    line := standing.own.level(ahead / STEP_MINUTES) * points,
                    colours.series(1),
                    dashes=1,
                )
                tags.append(Tag(line[-1], "Your curve", True, colours.series(1)))
        self._ends.show_tags(tags)
