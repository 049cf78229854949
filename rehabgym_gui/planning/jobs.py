"""Work for the solver process. A job holds steps and numbers only, never a name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from solver import Problem, Result, solve
from solver.plan import Plan
from solver.solving import Method

Report = Callable[[object], None]
Stop = Callable[[], bool]


class Job(Protocol):
    @property
    def seconds(self) -> float:
        """The time limit. A process that runs well past it counts as hung."""

    def run(self, report: Report, stop: Stop) -> object:
        """Do the work. Each report must be fit to stand as the answer if the job is cut short."""


@dataclass(frozen=True)
class PlanJob:
    problem: Problem
    method: Method
    seconds: float
    start: Plan | None = None

    def run(self, report: Report, stop: Stop) -> Result:
        return solve(
            self.problem, self.method, time_limit=self.seconds, start=self.start, on_progress=report, should_stop=stop
        )
