"""The current plan beside the optimiser's own and the two baselines."""

from itertools import product

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import amounts, comparing, staff_load
from rehabgym_gui.clinic.reports.block_ends import real_handovers
from rehabgym_gui.clinic.reports.timetable import Timetable, points_by_skill
from rehabgym_gui.ui.charts.totals_chart import TotalsChart
from rehabgym_gui.ui.state.analyst import Analyst
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import Line, label
from solver import Result
from solver.model.objectives import gains
from solver.model.plan import Plan, by_patient
from solver.model.switches import switches

_CAPTION = "The group’s predicted gain over time. The other plans keep the gym’s rules, but not your decisions."
_FOOTNOTE = "* Switching halfway cannot give everyone the minutes asked for, so that rule is left out there."


def _points(gym: Gym, plan: Plan) -> dict[tuple[str, str], float]:
    """Return a plan's predicted gain in points, by patient and skill."""
    return {
        (patient, skill): points
        for patient, blocks in by_patient(plan).items()
        for skill, points in points_by_skill(gym, blocks).items()
    }


def _figures(table: Timetable, plan: Plan) -> dict[str, str]:
    """Return the figures that sum up a plan, by their titles."""
    gym = table.gym
    total, blocks_of = sum(gains(gym.problem, plan).values()), by_patient(plan)
    minutes = [gym.trained_minutes(blocks_of.get(patient, ())) for patient in gym.patient]
    handovers = table.handovers if plan == table.blocks else real_handovers(gym.problem.undecided(), plan)
    figures = {
        "Gain against this plan": amounts.signed_change(total, table.total_gain, same="the same"),
        "All gains, in % of their scales": amounts.figure(total),
        "All training, minutes": f"{sum(minutes):g}",
        "Least training, minutes": f"{min(minutes, default=0):g}",
        "Switches": str(len(switches(plan)) + len(handovers)),
        "Waiting, minutes": f"{comparing.idle_minutes(table, plan):g}",
    }
    if gym.staff is not None:
        figures["Staff busy, minutes"] = f"{staff_load.busy_steps(gym.problem, plan) * gym.step_minutes:g}"
    return figures


def _column(table: Timetable, plan: Plan, skills: list[tuple[str, str]]) -> list[str]:
    """Return a plan's column: its summary figures, and then its gain in each patient's skills."""
    points = _points(table.gym, plan)
    by_skill = (amounts.points(points[each]) if each in points else "–" for each in skills)
    return [*_figures(table, plan).values(), *by_skill]


def _why_none(result: Result | None) -> str:
    if result is None:
        return "…"
    return "none keeps the rules" if result.status == "infeasible" else "none found"


class Comparison(QWidget):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self._analyst = analyst
        self._table: Timetable | None = None
        self._chart, self.grid = TotalsChart(), Grid("Comparison of plans")
        self._footnote, caption = label(_FOOTNOTE, "muted", wrap=True), Line(_CAPTION, "muted")
        self.setLayout(column((self.grid, 6), self._footnote, caption, (self._chart, 5), spacing=4))
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _halfway(self, table: Timetable) -> dict[str, Result | None]:
        """Return the baseline that switches halfway.

        With few staff it can seldom give everyone their share. It is then shown without that rule.
        """
        result = self._analyst.alternative(table, "switch-halfway")
        lacks_share = bool(result and not result.has_plan and table.gym.everyone_minutes)
        self._footnote.setVisible(lacks_share)
        if lacks_share:
            return {"Switch halfway*": self._analyst.halfway_without_share(table)}
        return {"Switch halfway": result}

    def _refresh(self) -> None:
        if not self.isVisible() or (table := self._table) is None:
            return
        results = {
            "Without your changes": self._analyst.alternative(table, "auto"),
            "One robot each": self._analyst.no_switching(table),
            **self._halfway(table),
        }
        plans = {"This plan": table.blocks} | {
            name: result.blocks if result and result.has_plan else None for name, result in results.items()
        }
        gym = table.gym
        trained = {each for plan in plans.values() for each in _points(gym, plan or ())}
        skills = [each for each in product(gym.patient, gym.skills) if each in trained]
        titles = [
            *_figures(table, table.blocks),
            *(f"{gym.patient[patient].label}, {skill}" for patient, skill in skills),
        ]
        blanks = [""] * (len(titles) - 1)
        columns = [_column(table, table.blocks, skills)] + [
            _column(table, result.blocks, skills) if result and result.has_plan else [_why_none(result), *blanks]
            for result in results.values()
        ]
        self.grid.show_rows(["", *plans], list(zip(titles, *columns, strict=True)))
        self._chart.show_plans(table.gym, plans)
