"""Work on a whole week, for the solver process."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from rehabgym_gui.planning.good_enough import StopWhenGoodEnough
from rehabgym_gui.planning.jobs import Report, Stop
from solver import Week, WeekResult, solve_week
from solver.methods.search import Budget
from solver.model.plan import Plan

_LEAST_SECONDS = 0.5


class PlannedWeek(NamedTuple):
    result: WeekResult
    failures: tuple[WeekResult, ...]
    """One for each day that has no plan, and was left out."""


@dataclass(frozen=True)
class WeekJob:
    """One impossible day does not hold up the others."""

    week: Week
    start: Mapping[str, Plan]
    calm: float
    seconds: float
    ends_early: bool = True
    """Whether it ends by itself once the week is good enough."""

    def run(self, report: Report, stop: Stop) -> PlannedWeek:
        budget, sessions = Budget.of(self.seconds, stop), dict(self.week.sessions)
        failures: list[WeekResult] = []
        ending = StopWhenGoodEnough(stop, enabled=self.ends_early)

        def tell(better: WeekResult) -> None:
            ending.note(better.objective, better.bound)
            report(PlannedWeek(better, tuple(failures)))

        while sessions:
            result = solve_week(
                replace(self.week, sessions=dict(sessions)),
                time_limit=max(budget.left, _LEAST_SECONDS),
                start=self.start,
                calm=self.calm,
                on_progress=tell,
                should_stop=ending,
            )
            if result.has_plan or stop():
                return PlannedWeek(result, tuple(failures))
            failures.append(result)
            del sessions[result.failed_day]
        return PlannedWeek(WeekResult(status="infeasible"), tuple(failures))


class Gains(NamedTuple):
    with_doses: float
    without: float


@dataclass(frozen=True)
class CostJob:
    """What some days' plans gain, and what the same days could gain without any dose."""

    week: Week
    plans: Mapping[str, Plan]
    seconds: float = 4.0

    def run(self, report: Report, stop: Stop) -> Gains | None:
        from solver.weeks.accounts import Accounts  # it loads the solvers, which the window must not

        accounts = Accounts(self.week)
        training = accounts.total(accounts.training(day, self.plans[key]) for key, day in self.week.sessions.items())
        free = solve_week(self.week, time_limit=self.seconds, start=self.plans, should_stop=stop)
        return Gains(float(accounts.gains(training).sum()), free.total_gain) if free.has_plan and not stop() else None
