"""`solve_week`, the entry point for weeks. The planning itself, and its libraries, are loaded on first use."""

from collections.abc import Callable, Iterable, Mapping

from solver.methods.search import Budget, never
from solver.model.plan import Block
from solver.solving.session import TIME_LIMIT, load
from solver.weeks.week import Week, WeekResult


def solve_week(
    week: Week,
    *,
    time_limit: float = TIME_LIMIT,
    start: Mapping[str, Iterable[Block]] | None = None,
    calm: float = 0,
    on_progress: Callable[[WeekResult], None] | None = None,
    should_stop: Callable[[], bool] = never,
) -> WeekResult:
    """Plan every day so that the weekly doses are met, with the most total gain, within `time_limit` seconds.

    `start` has earlier plans by day. One of their blocks moves only for a dose, or for more gain than `calm`.
    """
    if not time_limit > 0:
        raise ValueError("time_limit must be greater than 0")
    if not 0 <= calm < float("inf"):
        raise ValueError("calm must be a finite number, at least 0")
    load("auto")
    from solver.weeks.planning import plan_week

    return plan_week(week, Budget.of(time_limit, should_stop), start or {}, calm, on_progress)
