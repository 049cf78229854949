"""The current plan beside the optimiser's own and the two baselines."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rehabgym_gui.clinic import comparing
from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.ui.analyst import Analyst
from rehabgym_gui.ui.charts.totals_chart import TotalsChart
from rehabgym_gui.ui.widgets.grid import Grid
from rehabgym_gui.ui.widgets.layout import column
from rehabgym_gui.ui.widgets.text import Line
from solver.objectives import gains
from solver.plan import Plan
from solver.solving import Method
from solver.switches import switches

_OTHERS: dict[str, Method] = {
    "Optimiser’s own": "auto",
    "No switching": "best-robot",
    "Switch halfway": "switch-halfway",
}


class Comparison(QWidget):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self._analyst = analyst
        self._table: Timetable | None = None
        self._chart, self.grid = TotalsChart(), Grid("Comparison of plans")
        caption = Line(
            "Total predicted gain over time. The other plans keep the gym’s rules, but not your decisions.", "muted"
        )
        self.setLayout(column((self.grid, 6), caption, (self._chart, 5), spacing=4))
        analyst.changed.connect(self._refresh)

    def show_table(self, table: Timetable | None) -> None:
        self._table = table
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or (table := self._table) is None:
            return
        results = {name: self._analyst.alternative(table, method) for name, method in _OTHERS.items()}
        plans = {"This plan": table.blocks} | {
            name: r.blocks if r and r.has_plan else None for name, r in results.items()
        }
        titles = ["Total predicted gain", "Switches", "Idle patient minutes", *(p.label for p in table.gym.patients)]

        def figures(name: str, plan: Plan | None) -> list[str]:
            if plan is None:
                return ["none keeps the rules" if results[name] else "…"] + [""] * (len(titles) - 1)
            each = gains(table.gym.problem, plan).values()
            return [
                f"{sum(each):.1f}",
                str(len(switches(plan))),
                f"{comparing.idle_minutes(table, plan):g}",
                *(f"{g:.1f}" for g in each),
            ]

        self.grid.show_rows(["", *plans], list(zip(titles, *(figures(*entry) for entry in plans.items()), strict=True)))
        self._chart.show_plans(table.gym, plans)
