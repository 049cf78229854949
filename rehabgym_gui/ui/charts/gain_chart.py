"""Each patient's predicted gain over the session, and the selected patient's by skill."""

import numpy as np
from numpy.typing import NDArray

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import amounts
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.charts.chart import NAMES_WIDTH, Chart, NameAxis, PercentAxis, Tag, TimeAxis
from rehabgym_gui.ui.charts.picture import Steps, rows_of
from rehabgym_gui.ui.state.selection import Selection
from rehabgym_gui.ui.widgets.theme import Theme
from solver.model.objectives import gain_over_time


class OverTime(Chart):
    """Gain against clock time, with a name at the end of each line."""

    def __init__(self, name: str, colours: Theme | None = None) -> None:
        time, ends = TimeAxis("bottom"), NameAxis("right")
        super().__init__(name, colours, bottom=time, left=PercentAxis("left"), right=ends)
        self._time, self._ends = time, ends
        gain_axis = self.plotItem.getAxis("left")
        gain_axis.setWidth(NAMES_WIDTH)
        gain_axis.enableAutoSIPrefix(False)
        gain_axis.setLabel("of the full scale")
        self.leave_room_for_the_top_label()
        self.setMinimumHeight(90)
        self.part: Steps | None = None
        """The part of the session that is shown, or None for all of it."""

    @staticmethod
    def times(gym: Gym) -> NDArray[np.float64]:
        return np.linspace(0, gym.steps, gym.steps * max(1, 48 // gym.steps) + 1)

    def frame(self, gym: Gym, top: float, tags: list[Tag]) -> None:
        self._time.show_gym(gym)
        self._ends.show_tags(tags)
        self.view.setRange(xRange=self.part or (0, gym.steps), yRange=(0, (top or 1) * 1.06), padding=0)


class GainChart(OverTime):
    """Each stretch of a line has the colour of the bar that it belongs to."""

    def __init__(self, selection: Selection, colours: Theme | None = None) -> None:
        super().__init__("Predicted gain per patient", colours)
        self._selection = selection
        self._table: Timetable | None = None
        selection.changed.connect(self._changed)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._changed()

    def show_part(self, part: Steps | None) -> None:
        self.part = part
        self._changed()

    def _changed(self) -> None:
        self.redraw_in(70, outdated=bool(self._table and self._table.outdated))  # after the Gantt chart

    def draw(self) -> None:
        if (table := self._table) is None:
            return
        gym, chosen, colours = table.gym, self._selection.patient, self.colours
        times = np.append(self.times(gym), np.nan)  # the NaN breaks the line between two patients
        here = [each.id for each in rows_of(table, by_robot=False, within=self.part)]
        lines = {patient: gain_over_time(gym.problem, table.of_patient[patient], times) for patient in here}
        all_times, all_gains = np.tile(times, len(lines)), np.concatenate([np.empty(0), *lines.values()])
        if chosen in lines and chosen:
            tags = self._stack(table, chosen, times[:-1])
            self.line(all_times, all_gains, colours.muted, 0.6)
            tags.append(Tag(table.gains[chosen], gym.patient[chosen].label, strong=True))
        else:
            self.line(all_times, all_gains, colours.muted, 1)
            for index, skill in enumerate(gym.skills):
                blocks = [block for block in table.blocks if gym.skill_of(block) == skill and block.patient in lines]
                spans = [~((times < block.start) | (times > block.end)) for block in blocks]  # each keeps the NaN
                if blocks:
                    parts = [lines[block.patient][span] for block, span in zip(blocks, spans, strict=True)]
                    self.line(np.concatenate([times[s] for s in spans]), np.concatenate(parts), colours.series(index))
            tags = [Tag(gain, gym.patient[patient].label) for patient, gain in table.gains.items() if patient in lines]
        self.frame(gym, max(table.gains.values(), default=0), tags)

    def _stack(self, table: Timetable, patient: str, times: NDArray[np.float64]) -> list[Tag]:
        """Draw a band for each of the patient's blocks, from the top one down, and return their tags."""
        gym, own, tags = table.gym, table.of_patient[patient], []
        for count in range(len(own), 0, -1):
            skill, gain = gym.skill_of(own[count - 1]), table.gain_of(own[count - 1])
            series, stacked = [*gym.skills, skill].index(skill), gain_over_time(gym.problem, own[:count], times)
            self.line(times, stacked, self.colours.series(series), fill=self.colours.fill(series))
            points = amounts.signed(table.points_of(own[count - 1]))
            tags.append(Tag(stacked[-1] - gain / 2, f"{points} points {skill}", brief=f"{points} {skill}"))
        return tags
