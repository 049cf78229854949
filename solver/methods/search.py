"""The state of one solve: its budget, its best plan and its bound."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.model.objectives import Criterion, gains
from solver.model.plan import Block, Plan, in_order
from solver.model.problem import Problem
from solver.model.result import Result, slack
from solver.model.rules import check
from solver.model.visits import appointments_of


def never() -> bool:
    return False


@dataclass(frozen=True)
class Budget:
    """When to give up: at a deadline, or when asked."""

    deadline: float
    stop: Callable[[], bool] = never
    began: float = field(default_factory=time.perf_counter)

    @classmethod
    def of(cls, seconds: float, stop: Callable[[], bool] = never) -> "Budget":
        return cls(time.perf_counter() + seconds, stop)

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - time.perf_counter())

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def spent(self) -> bool:
        return not self.left or self.stop()

    def at_most(self, seconds: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))


class Search:
    """Methods offer it plans and bounds, from any thread. It keeps a plan only if the checker passes it."""

    def __init__(
        self, problem: Problem, goal: Criterion, budget: Budget, report: Callable[[Result], object] | None = None
    ) -> None:
        self.problem, self.goal, self.budget = problem, goal, budget
        self.best: Plan | None = None
        self.value = -math.inf
        self.bound = math.inf
        self.tolerance = 0.0
        """The search is over once its plan is within this much of the bound."""
        self.message = ""
        self._report = report
        self._lock = threading.Lock()

    @cached_property
    def space(self) -> Space:
        return Space(self.problem, self.goal)

    def fork(self, budget: Budget, report: Callable[[Result], object]) -> "Search":
        """A search that goes on from here by itself."""
        fork = Search(self.problem, self.goal, budget, report)
        fork.space, fork.best, fork.value, fork.bound = self.space, self.best, self.value, self.bound
        fork.tolerance = self.tolerance
        return fork

    @property
    def settled(self) -> bool:
        """Whether the best plan is proven best, or every plan is ruled out."""
        if self.best is None:
            return self.bound == -math.inf
        return self.bound <= self.value + slack(self.value)

    def over(self) -> bool:
        is_close = self.best is not None and self.bound <= self.value + self.tolerance
        return self.settled or is_close or self.budget.spent()

    def offer(self, blocks: Iterable[Block]) -> bool:
        """Keep the blocks if they are a valid plan and the best so far. Returns whether they were kept."""
        plan = in_order(blocks)
        if not self._might_be_better(plan) or check(self.problem, plan):
            return False
        value = self.goal.value(self.problem, plan)
        with self._lock:
            if self.best is not None and value <= self.value + 1e-6 * slack(value):
                return False
            self.best, self.value = plan, value
            self._announce()
        return True

    def _might_be_better(self, plan: Plan) -> bool:
        """It is far quicker to value a plan than to check it."""
        try:
            return self.best is None or self.goal.value(self.problem, plan) > self.value
        except (LookupError, ArithmeticError):  # blocks that make no sense in this gym
            return False

    def drop_idle_blocks(self) -> None:
        """Nobody is sent to a robot for no gain, as a patient at the ceiling would be, unless that is asked for."""
        for block in self.best or ():
            if self.best and self.problem.gain_of(block) < 1e-6 * slack(self.value):
                rest = tuple(other for other in self.best if other != block)
                if block not in self.goal.keep:
                    self.prefer(rest)

    def prefer(self, plan: Plan) -> None:
        """Take a plan in place of the best, if it is valid and as good."""
        is_as_good = self.goal.value(self.problem, plan) >= self.value - 1e-6 * slack(self.value)
        if is_as_good and not check(self.problem, plan):
            self.best = plan

    @property
    def best_placements(self) -> list[Placement]:
        """Those of the best plan's blocks that are not over."""
        return self.space.placements(block for block in self.best or () if block not in self.problem.finished)

    def tighten(self, bound: float) -> None:
        """Record that no plan is worth more than `bound`. Minus infinity rules out every plan."""
        with self._lock:
            if bound < self.bound:
                self.bound = bound
                self._announce()

    def _announce(self) -> None:
        if self._report and self.best is not None:
            self._report(self.result())

    def result(self) -> Result:
        seconds = self.budget.elapsed
        if self.best is None:
            return Result(status="infeasible" if self.settled else "unknown", seconds=seconds, message=self.message)
        # With a bonus for staying put, the bound is about something other than the objective.
        bounded = self.bound < math.inf and not (self.goal.bonus and self.goal.keep)
        return Result(
            status="optimal" if bounded and self.settled else "feasible",
            blocks=self.best,
            objective=self.goal.objective(self.problem, self.best),
            bound=max(self.bound, self.value) if bounded else None,
            gains=gains(self.problem, self.best),
            appointments=appointments_of(self.problem, self.best),
            seconds=seconds,
            message=self.message,
        )
