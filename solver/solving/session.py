"""`solve`, the entry point to every method."""

import importlib
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, get_args

from solver.methods.placing.baselines import NO_BASELINE
from solver.methods.search import Budget, Search, never
from solver.model.curve import LARGEST
from solver.model.objectives import Criterion, alone, gains
from solver.model.plan import Block
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.yardstick import typical_gain

if TYPE_CHECKING:
    from solver.solving.soft_rules import HardProblem

Method = Literal["auto", "time-indexed", "disjunctive", "best-robot", "switch-halfway"]
METHODS: tuple[Method, ...] = get_args(Method)
DEFAULT_METHOD: Method = "auto"
BASELINES: tuple[Method, ...] = ("best-robot", "switch-halfway")
TIME_LIMIT = 10.0
_ENTRY_POINTS: dict[Method, tuple[str, str]] = {
    "auto": ("auto", "run"),
    "time-indexed": ("paper.time_indexed", "run"),
    "disjunctive": ("paper.disjunctive", "run"),
    "best-robot": ("placing.baselines", "best_robot"),
    "switch-halfway": ("placing.baselines", "switch_halfway"),
}
_CLASH_SECONDS = 2.0
_APPROXIMATE = "The objective is approximate: there was no time to prove each patient's best gain alone."


def load(method: Method) -> Callable[[Search], None]:
    """Import a method and the libraries behind it. This takes about a second, once, and is no part of a solve.

    The first time ever, `auto` is also compiled. To wait for that makes the first plan as good as any later one.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}")
    for module in ("solver.solving.clash", "solver.solving.soft_rules"):
        importlib.import_module(module)
    if method == "auto":
        importlib.import_module("solver.methods.auto.warming").warm_up()
    module, function = _ENTRY_POINTS[method]
    run: Callable[[Search], None] = getattr(importlib.import_module(f"solver.methods.{module}"), function)
    return run


def solve(
    problem: Problem,
    method: Method = DEFAULT_METHOD,
    *,
    time_limit: float = TIME_LIMIT,
    start: Iterable[Block] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] = never,
) -> Result:
    """Find the best plan within `time_limit` seconds.

    The result is never worse than `start`, if that is a valid plan. `on_progress` is given each better plan or
    bound, and `should_stop` is asked often whether to end early; both may be called from another thread.
    """
    if not time_limit > 0:
        raise ValueError("time_limit must be greater than 0")
    run = load(method)
    if method in BASELINES:
        problem = problem.without_wished_minima()
    if problem.everyone_steps or problem.soft_minima or problem.wished_minima or problem.objective.kind == "relative":
        load("auto")
    from solver.solving.soft_rules import with_hard_rules

    budget = Budget.of(time_limit, should_stop)
    start = None if start is None else tuple(start)
    goal, exact = goal_of(problem, budget)

    def search_of(hard: "HardProblem") -> Search:
        search = Search(
            hard.problem, goal, budget, on_progress and (lambda result: on_progress(qualified(hard, result)))
        )
        for plan in (start, None if method in BASELINES else hard.plan):
            if plan is not None:
                search.offer(plan)
        return search

    def qualified(hard: "HardProblem", result: Result) -> Result:
        if method in BASELINES and result.status == "infeasible":
            return replace(result, status="unknown", message=NO_BASELINE)  # a baseline proves nothing
        if result.has_plan and not exact:
            result = replace(result, status="feasible", bound=None, message=_APPROXIMATE)
        return hard.qualified(result)

    hard = with_hard_rules(problem, budget, start, meanwhile=search_of)
    search = search_of(hard)
    run_method(search, run)
    return explained(hard.problem, qualified(hard, search.result()), budget)


def run_method(search: Search, run: Callable[[Search], None]) -> None:
    """Run a method, unless there is nothing to choose."""
    if search.space.hopeless:
        search.tighten(-math.inf)
    elif not search.space.slots:
        search.offer(search.space.plan(()))
        search.tighten(search.value)
    else:
        run(search)
        search.drop_idle_blocks()


def goal_of(problem: Problem, budget: Budget) -> tuple[Criterion, bool]:
    """The problem's goal, and whether it is exact. Equation (20) first needs each patient's best gain alone."""
    solo, exact = {}, True
    if problem.objective.kind == "relative":
        share = budget.at_most(budget.left / 2)
        for done, patient in enumerate(problem.patients):
            seconds = share.left / math.sqrt(len(problem.patients) - done)
            own = alone(problem, patient.id)
            scale = 1 / max(typical_gain(own), 1 / LARGEST)  # or a proof would not tell very small gains apart
            search = Search(own, Criterion((scale,)), share.at_most(seconds))
            run_method(search, load("auto"))
            solo[patient.id], exact = gains(own, search.best or ())[patient.id], exact and search.settled
    return Criterion.of(problem, solo), exact


def explained(problem: Problem, result: Result, budget: Budget) -> Result:
    """The result, with the reason if it has no plan."""
    if result.status == "infeasible":
        from solver.solving.clash import find_clash

        clash = find_clash(problem, Budget.of(min(_CLASH_SECONDS, budget.left + 0.3), budget.stop))
        return replace(result, clash=clash, message="No plan keeps all the rules.", seconds=budget.elapsed)
    if result.status == "unknown" and not result.message:
        return replace(result, message="No plan was found in the time allowed, and none was ruled out.")
    return result
