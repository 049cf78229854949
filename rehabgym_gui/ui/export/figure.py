"""A study's figure as an image."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout

from rehabgym_gui.ui.charts.chart import Chart, NameAxis, Tag
from rehabgym_gui.ui.export import offscreen
from rehabgym_gui.ui.widgets import theme
from rehabgym_gui.ui.widgets.layout import column, panel
from rehabgym_gui.ui.widgets.text import label
from solver.study.report import Figure, Panel


def png(figure: Figure) -> bytes:
    """Return the figure as a PNG. Its panels share one vertical scale."""
    values = [y for each in figure.panels for s in each.series for ys in (s.y, *(s.band or ())) for y in ys]
    grid, across = QGridLayout(), 2 if len(figure.panels) == 4 else len(figure.panels)
    for index, each in enumerate(figure.panels):
        title = label(each.title)
        title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid.addLayout(
            column(title, (_PanelChart(figure, each, min(0, *values), max(values)), 1)), *divmod(index, across)
        )
    heading = label(figure.title)
    heading.setStyleSheet("font-size: 13pt; font-weight: 600")
    page = offscreen.on_white(panel(column(heading, (grid, 1), margin=14)))
    return offscreen.png(page, QSize(max(820, 560 * across), 60 + 380 * grid.rowCount()))


class _PanelChart(Chart):
    def __init__(self, figure: Figure, shown: Panel, low: float, high: float) -> None:
        ends = NameAxis("right", 140)
        super().__init__(shown.title, theme.LIGHT, right=ends)
        self._shown = shown
        self.plotItem.setLabels(bottom=figure.x_label, left=figure.y_label)
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).enableAutoSIPrefix(False)
        ends.show_tags(
            [Tag(series.y[-1], series.name, colour=self.colours.series(i)) for i, series in enumerate(shown.series)]
        )
        steps = shown.series[0].x
        self.plotItem.getAxis("bottom").setTicks([[(x, f"{x:g}") for x in steps]])
        self.view.setRange(xRange=(steps[0], steps[-1]), yRange=(low, high), padding=0.03)
        self.redraw()

    def draw(self) -> None:
        for index, series in enumerate(self._shown.series):
            if series.band:
                self.band(series.x, *series.band, self.colours.series(index))
            self.line(series.x, series.y, self.colours.series(index), dashes=index)
