"""The stages of planning a week."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from solver.methods import auto
from solver.methods.search import Budget, Search
from solver.model.costs import plan_costs
from solver.model.objectives import Criterion
from solver.model.plan import Block, Plan
from solver.model.problem import Objective
from solver.model.result import slack
from solver.solving.session import explained
from solver.solving.soft_rules import HardProblem, with_hard_rules
from solver.weeks.accounts import Accounts
from solver.weeks.balancing import Balancing
from solver.weeks.bounding import WeekBound
from solver.weeks.days import Day, WeekDraft
from solver.weeks.week import Week, WeekResult

# Each stage may take this share of the time that is left when it begins.
_FOR_SHARES, _FOR_DOSES, _FOR_GAIN, _FOR_BOUND = 0.5, 0.7, 0.35, 0.6


def plan_week(
    week: Week,
    budget: Budget,
    start: Mapping[str, Iterable[Block]],
    calm: float,
    report: Callable[[WeekResult], object] | None,
) -> WeekResult:
    accounts, plans = Accounts(week), {}
    for day in _days(week, {name: tuple(blocks) for name, blocks in start.items()}, calm, budget):
        search = _first_plan(day, budget)
        if search.best is None:
            failure = explained(day.problem, search.result(), budget)
            return WeekResult(
                status=failure.status,
                seconds=budget.elapsed,
                message=failure.message,
                failed_day=day.name,
                clash=failure.clash,
            )
        plans[day] = search.best

    def tell(draft: WeekDraft) -> None:
        if report:
            report(_result(accounts, draft, bound.value, budget))

    balancing = Balancing(accounts, WeekDraft(accounts, plans), tell)
    bound = WeekBound(accounts, balancing.pool)
    tell(balancing.best)
    balancing.meet_doses(budget.at_most(_FOR_DOSES * budget.left))
    if any(day.problem.has_costs for day in plans):  # only now, so that no dose gives way to a preference
        heeding = {replace(day, heeds_costs=True): plan for day, plan in balancing.best.plans.items()}
        balancing = Balancing(accounts, WeekDraft(accounts, heeding), tell)
        bound = WeekBound(accounts, balancing.pool)
    _improve(balancing, bound, budget, tell)
    return _result(accounts, balancing.best, bound.value, budget)


def _improve(balancing: Balancing, bound: WeekBound, budget: Budget, tell: Callable[[WeekDraft], object]) -> None:
    """Raise the gain, bound it, and recombine the day plans that both found. Repeat while that brings something."""
    before = None
    while balancing.improvements != before and not budget.spent() and not bound.proves(balancing.best):
        before = balancing.improvements
        balancing.raise_gain(budget.at_most(_FOR_GAIN * budget.left))
        if balancing.meets_doses and not any(day.bonus and day.keep for day in balancing.best.plans):
            bound.lower(balancing.best, budget.at_most(_FOR_BOUND * budget.left))
            tell(balancing.best)
        balancing.finish(budget)


def _is_proven(value: float, bound: float) -> bool:
    return bound <= value + slack(value)


def _days(week: Week, start: Mapping[str, Plan], calm: float, budget: Budget) -> list[Day]:
    """Days that are alike have their share found once."""
    days: list[Day] = []
    sharing, sessions = budget.at_most(_FOR_SHARES * budget.left), list(week.sessions.values())
    for index, (name, session) in enumerate(week.sessions.items()):
        if (first := sessions.index(session)) < index:
            hard = days[first].hard
        else:
            unlike = sum(sessions.index(later) == place for place, later in enumerate(sessions) if place >= index)
            hard = _hard_problem(week, name, start, sharing.at_most(sharing.left / unlike))
        days.append(Day(name, hard, frozenset(start.get(name, ())), calm))
    return days


def _hard_problem(week: Week, day: str, start: Mapping[str, Plan], budget: Budget) -> HardProblem:
    return with_hard_rules(replace(week.sessions[day], objective=Objective()), budget, start.get(day))


def _first_plan(day: Day, budget: Budget) -> Search:
    search = Search(day.problem, Criterion.total(day.problem), budget)
    if not (day.keep and search.offer(day.keep)) and not (day.hard.plan is not None and search.offer(day.hard.plan)):
        auto.find_plan(search)
    return search


def _result(accounts: Accounts, draft: WeekDraft, bound: float, budget: Budget) -> WeekResult:
    gains, shortfalls = accounts.gains_by_patient(draft.total), accounts.shortfalls(draft.total)
    cost = sum(sum(plan_costs(day.problem, plan).values()) for day, plan in draft.plans.items())
    total, bounded = sum(gains.values()) - cost, bound < math.inf and not shortfalls
    proven = bounded and _is_proven(total, bound) and all(day.hard.share_proven for day in draft.plans)
    return WeekResult(
        status="optimal" if proven else "feasible",
        sessions={day.name: plan for day, plan in draft.plans.items()},
        shares={day.name: day.hard.share for day in draft.plans},
        shortfalls=shortfalls,
        bound=max(bound, total) if bounded else None,
        cost=cost,
        gains=gains,
        seconds=budget.elapsed,
    )
