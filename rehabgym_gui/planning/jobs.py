"""Work for the solver process. A job holds steps and numbers only, never a name.

The window imports this too. So a job imports what needs OR-Tools or Numba only when it runs.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from rehabgym_gui.planning.good_enough import StopWhenGoodEnough
from solver import Problem, Result, solve
from solver.methods.search import Budget
from solver.model.plan import Plan
from solver.model.switches import Decision
from solver.solving.session import DEFAULT_METHOD, Method

CALM_SECONDS = 1.5
_STAYING_SECONDS = 3.0
_JUDGING_SECONDS = 3.0
_FLICKER_SECONDS = 0.5
"""Before this, a re-plan shows nothing but its answer."""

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
    ends_early: bool = True
    """Whether it ends by itself once the plan is good enough."""

    def run(self, report: Report, stop: Stop) -> Result:
        ending = StopWhenGoodEnough(stop, enabled=self.ends_early)

        def tell(result: Result) -> None:
            ending.note(result.objective, result.bound)
            report(result)

        return solve(
            self.problem, self.method, time_limit=self.seconds, start=self.start, on_progress=tell, should_stop=ending
        )


@dataclass(frozen=True)
class Trial:
    """What some decisions would lead to. Each stay among them has been made as long as the rules allow."""

    decisions: tuple[Decision, ...]
    result: Result


@dataclass(frozen=True)
class TrialJob:
    """A calm re-plan, to see what some more decisions would lead to."""

    problem: Problem
    decisions: tuple[Decision, ...]
    previous: Plan
    threshold: float
    seconds: float = _STAYING_SECONDS + CALM_SECONDS

    def run(self, report: Report, stop: Stop) -> Trial:
        from solver.solving.replanning import replan

        decisions, known = self._with_longest_stays(Budget.of(_STAYING_SECONDS, stop))
        if stop():  # another job is waiting
            return Trial(tuple(decisions), Result(status="unknown"))
        result = replan(
            self._deciding(decisions), self.previous, self.threshold, Budget.of(CALM_SECONDS, stop), known=known
        )
        return Trial(tuple(decisions), result)

    def _with_longest_stays(self, budget: Budget) -> tuple[list[Decision], Plan | None]:
        """Each stay leaves room for the shortest of the later ones. One that is not allowed is left as it is.

        Also gives a plan that keeps the stays, if one was found on the way.
        """
        from solver.solving.staying import longest_stay

        decisions, known = list(self.decisions), None
        for index, decision in enumerate(self.decisions):
            if decision.verdict == "stay":
                others = self._deciding(decisions[:index] + decisions[index + 1 :])
                seconds = budget.left / (len(decisions) - index)
                if stay := longest_stay(others, decision, budget.at_most(seconds), self.previous):
                    decisions[index], known = stay
        return decisions, known

    def _deciding(self, decisions: list[Decision]) -> Problem:
        return replace(self.problem, decisions=(*self.problem.decisions, *decisions))


@dataclass(frozen=True)
class ReplanJob:
    """A calm re-plan, reported at once; then a free solve, to say how far from the best it is."""

    problem: Problem
    previous: Plan
    threshold: float
    seconds: float
    calm: Result | None = None
    """The calm re-plan, if a trial has found it already."""

    def run(self, report: Report, stop: Stop) -> Result:
        from solver.solving.replanning import judged, replan

        budget = Budget.of(self.seconds, stop)

        def report_if_slow(result: Result) -> None:
            if budget.elapsed > _FLICKER_SECONDS:
                report(result)

        arguments = self.problem, self.previous, self.threshold
        calm = self.calm or replan(*arguments, budget.at_most(CALM_SECONDS), report_if_slow)
        if calm.status == "unknown" and not budget.spent():
            calm = replan(*arguments, budget, report)
        if not calm.has_plan or budget.spent():
            return calm
        report(calm)
        free = PlanJob(self.problem, DEFAULT_METHOD, min(budget.left, _JUDGING_SECONDS) + 1e-3, calm.blocks)
        return judged(calm, free.run(lambda _: None, stop))
