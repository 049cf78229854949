"""The group's total gain over time, under several plans."""

from collections.abc import Mapping

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.charts.chart import Tag
from rehabgym_gui.ui.charts.gain_chart import OverTime
from solver.model.objectives import gain_over_time
from solver.model.plan import Plan


class TotalsChart(OverTime):
    def __init__(self) -> None:
        super().__init__("Total predicted gain over time")
        self._shown: tuple[Gym, Mapping[str, Plan | None]] | None = None
        self.plotItem.getAxis("left").setWidth(60)

    def show_plans(self, gym: Gym, plans: Mapping[str, Plan | None]) -> None:
        self._shown = gym, plans
        self.redraw()

    def draw(self) -> None:
        if self._shown:
            (gym, plans), tags = self._shown, []
            for index, (name, plan) in enumerate(plans.items()):
                if plan is not None:
                    gains = gain_over_time(gym.problem, plan, self.times(gym))
                    self.line(self.times(gym), gains, self.colours.series(index), dashes=index)
                    tags.append(Tag(gains[-1], name, not index, self.colours.series(index)))
            self.frame(gym, max(tag.at for tag in tags), tags)
