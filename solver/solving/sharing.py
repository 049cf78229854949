"""Rule 11: the share of training that everyone can be given."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ortools.sat.python import cp_model

from solver.methods import auto
from solver.methods.auto.greedy import offer_greedy
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Budget, Search
from solver.model.objectives import Goal
from solver.model.plan import Block, Plan, Share, in_order
from solver.model.problem import Objective, Problem
from solver.model.rules import check


@dataclass(frozen=True)
class Shared:
    """The largest share found, a plan that gives it if one is known, and whether no larger share is possible."""

    share: Share
    plan: Plan | None
    proven: bool


def with_floors(problem: Problem, share: Share) -> Problem:
    """The problem in which each patient's floor is an ordinary minimum."""
    patients = (replace(p, min_steps=max(p.min_steps, share.floors.get(p.id, 0))) for p in problem.patients)
    return replace(problem, patients=tuple(patients), everyone_steps=0)


def find_share(problem: Problem, budget: Budget, known: Iterable[Block] | None = None) -> Shared:
    """Try the whole share first, since most gyms can give it. Otherwise bisect. `known` may be a valid plan."""
    plan = None if known is None or check(problem, known) else in_order(known)
    most, proven = _most_of_each(problem, budget, plan or ())

    def share(steps: int) -> Share:
        return Share(steps, {patient: min(steps, limit) for patient, limit in most.items()})

    def given(plan: Plan) -> int:
        trained = {patient: _trained(plan, patient) for patient in most}
        return min(
            (steps for patient, steps in trained.items() if steps < most[patient]), default=problem.everyone_steps
        )

    reached = 0 if plan is None else given(plan)
    highest = wanted = max(most.values(), default=0)
    while reached < highest:
        search = Search(with_floors(problem, share(wanted)), Goal.total(problem), budget.at_most(budget.left / 2))
        auto.find_plan(search)
        if search.best is None:
            highest, proven = wanted - 1, proven and search.settled
        else:
            plan, reached = search.best, given(search.best)
        wanted = (reached + highest + 1) // 2
    return Shared(share(problem.everyone_steps if reached >= max(most.values(), default=0) else reached), plan, proven)


def _trained(plan: Iterable[Block], patient: str) -> int:
    return sum(block.steps for block in plan if block.patient == patient)


def _most_of_each(problem: Problem, budget: Budget, plan: Plan) -> tuple[dict[str, int], bool]:
    """What each patient could train alone, up to `everyone_steps`; and whether all of that is proven."""
    most, proven = dict.fromkeys(problem.patient, problem.everyone_steps), True
    for patient in problem.patient:
        if _trained(plan, patient) < problem.everyone_steps:
            most[patient], exact = _most(_alone(problem, patient), problem.everyone_steps, budget)
            proven = proven and exact
    return most, proven


def _alone(problem: Problem, patient: str) -> Problem:
    """One patient with their past and the decisions about them, but without pins."""
    decisions = (d for d in problem.decisions if d.rejects or not d.switch.successor)
    return replace(
        problem,
        patients=(problem.patient[patient],),
        objective=Objective(),
        pins=(),
        decisions=tuple(d.without_others() for d in decisions if d.concerns == patient),
        removed=tuple(pair for pair in problem.removed if pair[0] == patient),
        facts=tuple(fact for fact in problem.facts if fact.block.patient == patient),
        set_ups=tuple(set_up for set_up in problem.set_ups if set_up.patient == patient),
    )


def _most(alone: Problem, enough: int, budget: Budget) -> tuple[int, bool]:
    patient = alone.patients[0]
    search = Search(alone, Goal.total(alone), budget)
    space = search.space
    if space.hopeless:
        return 0, True
    offer_greedy(search)
    plans = [search.best or ()]
    if _trained(plans[0], patient.id) >= enough:
        return enough, True
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    counted = intervals.model.new_int_var(
        0, max(0, min(enough - _trained(alone.finished, patient.id), alone.steps)), ""
    )
    intervals.model.add(counted <= sum(choice.trained for choice in intervals.choices.values()))
    intervals.model.maximize(counted)
    status = intervals.solve(budget, plans.append)
    most = max(_trained(plan, patient.id) for plan in plans)
    return min(most, enough), status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
