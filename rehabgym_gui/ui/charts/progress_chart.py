"""A patient's scores, their curves and their training to date; or their values of a measure."""

import datetime
from collections.abc import Callable, Sequence
from functools import partial
from html import escape

import numpy as np
import pyqtgraph as pg

from rehabgym_gui.clinic.document import paces
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.measures import Measure
from rehabgym_gui.clinic.records.store.curves import Standing
from rehabgym_gui.clinic.records.store.measurements import Measurement
from rehabgym_gui.clinic.reports.score_words import day_in_words
from rehabgym_gui.ui.charts.chart import Chart, NameAxis, Tag
from solver import Curve
from solver.fitting import STEP_MINUTES, Fit

_TASK_MINUTES_AHEAD = 120
_CLINICAL_MINUTES_AHEAD = 1200
"""The chart looks at least far enough ahead for a gain to show."""
_DAYS_AHEAD = 84
_TICKS = 6


class ProgressChart(Chart):
    def __init__(self) -> None:
        ends = NameAxis("right", 110)
        super().__init__("Scores over the course", right=ends)
        self._ends = ends
        self._draw_shown: Callable[[], list[Tag]] = list
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).enableAutoSIPrefix(False)
        self.leave_room_for_the_top_label()
        self.setMinimumHeight(150)
        self._label_axes("Minutes trained (dotted line: today)", "Score")

    def show_standing(self, standing: Standing | None, scale: Scale, today: datetime.date) -> None:
        """A patient who is recovering with time is drawn against the calendar, and any other against their minutes."""
        if standing and standing.fit and standing.fit.is_recovering:
            self._draw_shown = partial(self._draw_by_date, standing.fit, standing, scale, today)
        else:
            self._draw_shown = partial(self._draw_by_minutes, standing, scale) if standing else list
        self.redraw()

    def show_measure(self, measure: Measure, values: Sequence[Measurement], today: datetime.date) -> None:
        self._draw_shown = partial(self._draw_measure, measure, values, today)
        self.redraw()

    def draw(self) -> None:
        self._ends.show_tags(self._draw_shown())

    def _label_axes(self, bottom: str, left: str, ticks: list[tuple[float, str]] | None = None) -> None:
        self.plotItem.setLabels(bottom=bottom, left=escape(left))
        self.plotItem.getAxis("bottom").setTicks([ticks] if ticks else None)

    def _draw_measure(self, measure: Measure, values: Sequence[Measurement], today: datetime.date) -> list[Tag]:
        days = [(each.date - today).days for each in values if each.date]
        if len(days) == len(values):
            along, start, end = days, min(days) - 1, max(days) + 1
            self._label_axes("Date", measure.unit, _date_ticks(min(days), max(days), today))
        else:
            along, start, end = list(range(len(values))), -1, len(values)
            ticks = [(float(place), each.when) for place, each in enumerate(values)]
            self._label_axes("Visit", measure.unit, ticks[:: 1 + len(ticks) // _TICKS])
        heights = [each.value for each in values]
        margin = (end - start) / 25
        self.view.setRange(xRange=(start - margin, end + margin), yRange=(0, measure.axis_top(heights)), padding=0.03)
        self.line(along, heights, self.colours.text, 1)
        self._draw_dots(along, heights)
        return [Tag(heights[-1], measure.shown(heights[-1]), True)]

    def _draw_by_date(self, fit: Fit, standing: Standing, scale: Scale, today: datetime.date) -> list[Tag]:
        """Days count from today. The gap between the two lines is recovery with time."""
        dated = [((each.date - today).days, each) for each in standing.assessments.values() if each.date]
        first, last = min(day for day, _ in dated), max(day for day, _ in dated)
        self._label_axes("Date (dotted line: today)", "Score", _date_ticks(first, _DAYS_AHEAD, today))
        self.view.setRange(xRange=(first - 2, _DAYS_AHEAD + 2), yRange=(0, scale.max), padding=0.03)
        self.line([0, 0], [0, scale.max], self.colours.muted, 1, dashes=2)
        along, point = np.linspace(last, _DAYS_AHEAD, 60), scale.points(1)
        minutes, with_time, alone = standing.minutes_on(along, today), self.colours.series(0), self.colours.series(1)
        low, high = fit.band(minutes, along - last)
        self.band(along, low * point, high * point, with_time)
        both, trained = fit.predicted(minutes, along - last) * point, fit.predicted(minutes) * point
        self.line(along, both, with_time)
        self.line(along, trained, alone, dashes=1)
        self._draw_dots([day for day, _ in dated], [each.score * scale.max / each.scale_max for _, each in dated])
        return [Tag(both[-1], "With time", True, with_time), Tag(trained[-1], "Training alone", False, alone)]

    def _draw_by_minutes(self, standing: Standing, scale: Scale) -> list[Tag]:
        tags, today = [], standing.minutes
        is_task = paces.for_scale(scale.max, clinical=scale.clinical) is paces.TASK
        end = today + max(_TASK_MINUTES_AHEAD if is_task else _CLINICAL_MINUTES_AHEAD, today / 2)
        self._label_axes("Minutes trained (dotted line: today)", "Score")
        self.view.setRange(xRange=(0, end), yRange=(0, scale.max), padding=0.03)
        self.line([today, today], [0, scale.max], self.colours.muted, 1, dashes=2)
        if standing.fit:
            tags.append(self._draw_fit(standing.fit, standing, scale, end))
            measured = standing.assessments.values()
            self._draw_dots(
                [each.minutes for each in measured], [each.score * scale.max / each.scale_max for each in measured]
            )
        if standing.own:
            tags.append(self._draw_own(standing.own, scale, today, end))
        return tags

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

    def _draw_dots(self, along: Sequence[float], heights: Sequence[float]) -> None:
        self.add(pg.ScatterPlotItem(along, heights, size=9, pen=None, brush=self.colours.text))

    def _draw_own(self, curve: Curve, scale: Scale, today: float, end: float) -> Tag:
        colour, ahead = self.colours.series(1), np.linspace(0, end - today, 40)
        levels = curve.level(ahead / STEP_MINUTES) * scale.points(1)
        self.line(today + ahead, levels, colour, dashes=1)
        return Tag(levels[-1], "To the goal", True, colour)


def _date_ticks(first: int, last: int, today: datetime.date) -> list[tuple[float, str]]:
    """Return a few dates between two days, which count from today."""
    days = range(first, last + 1, 1 + (last - first) // _TICKS)
    return [(day, day_in_words(today + datetime.timedelta(day), today)) for day in days]
