"""Rule 11: the share of training that everyone can be given."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ortools.sat.python import cp_model

from solver.methods import auto
from solver.methods.auto.greedy import offer_greedy
from solver.methods.backends.intervals import IntervalModel
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.plan import Block, Plan, Share, in_order
from solver.model.problem import Objective, Problem
from solver.model.rules import check

_THOROUGH_SHARE = 0.6
"""Of the time left. The rest is for making the plan a good one."""


@dataclass(frozen=True)
class ShareFound:
    """The largest share found, a plan that gives it if one is known, and whether no larger share is possible."""

    share: Share
    plan: Plan | None
    proven: bool


def with_floors(problem: Problem, share: Share) -> Problem:
    """The problem in which each patient's floor is an ordinary minimum."""
    patients = (replace(p, min_steps=max(p.min_steps, share.floors.get(p.id, 0))) for p in problem.patients)
    return replace(problem, patients=tuple(patients), everyone_steps=0)


def find_share(
    problem: Problem, budget: Budget, known: Iterable[Block] | None, meanwhile: Callable[[ShareFound], object]
) -> ShareFound:
    """First bisect with quick tries. Then go up step by step, with tries that take as long as a proof needs."""
    shares = _Shares(problem, None if known is None else in_order(known), budget)
    highest = wanted = shares.highest  # most gyms can give the whole share
    while shares.reached < highest and not budget.spent():
        if not shares.try_for(wanted, budget, quickly=True):
            highest = wanted - 1
            if shares.is_impossible(budget):
                return shares.best()
        wanted = (shares.reached + highest + 1) // 2
    thorough = budget.at_most(_THOROUGH_SHARE * budget.left)
    while shares.reached < shares.highest and not thorough.spent():
        meanwhile(shares.best())
        shares.try_for(shares.reached + 1, thorough, quickly=False)
    return shares.best()


class _Shares:
    """The state of the search: some plan gives the share `reached`, and none gives more than `highest`."""

    def __init__(self, problem: Problem, known: Plan | None, budget: Budget) -> None:
        self._problem, self._plan = problem, None if known is None or check(problem, known) else known
        self._most, self._most_proven = _most_of_each(problem, budget, known or ())
        self._has_tried_none = False
        self._whole = self.highest = max(self._most.values(), default=0)

    @property
    def reached(self) -> int:
        trained = {patient: _trained(self._problem, self._plan or (), patient) for patient in self._most}
        return min((steps for patient, steps in trained.items() if steps < self._most[patient]), default=self._whole)

    def _share(self, steps: int) -> Share:
        return Share(steps, {patient: min(steps, most) for patient, most in self._most.items()})

    def try_for(self, steps: int, budget: Budget, *, quickly: bool) -> bool:
        search = Search(with_floors(self._problem, self._share(steps)), Criterion.total(self._problem), budget)
        auto.find_plan(search, quickly=quickly)
        if search.best is not None:
            self._plan = search.best
        elif search.settled:
            self.highest = min(self.highest, steps - 1)
        return search.best is not None

    def is_impossible(self, budget: Budget) -> bool:
        """Whether a quick try proves that there is no plan, even without any share."""
        if self._plan is None and not self._has_tried_none:
            self._has_tried_none = True
            self.try_for(0, budget, quickly=True)
        return self.highest < 0

    def best(self) -> ShareFound:
        steps = self._problem.everyone_steps if self.reached == self._whole else self.reached
        return ShareFound(self._share(steps), self._plan, self._most_proven and self.reached >= self.highest)


def _trained(problem: Problem, plan: Iterable[Block], patient: str) -> int:
    return sum(problem.trained_steps(block) for block in plan if block.patient == patient)


def _most_of_each(problem: Problem, budget: Budget, known: Plan) -> tuple[dict[str, int], bool]:
    """What each patient could train alone, up to `everyone_steps`; and whether all of that is proven.

    `known` need not be a valid plan. Where a patient's own part of it is valid, and enough, no search is needed.
    """
    most, proven = dict.fromkeys(problem.patient, problem.everyone_steps), True
    for patient in problem.patient:
        alone, theirs = _alone(problem, patient), [block for block in known if block.patient == patient]
        if check(alone, theirs) or _trained(alone, theirs, patient) < problem.everyone_steps:
            most[patient], exact = _most(alone, problem.everyone_steps, budget)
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
    search = Search(alone, Criterion.total(alone), budget)
    space = search.space
    if space.hopeless:
        return 0, True
    offer_greedy(search, once=True)
    plans = [search.best or ()]
    longest = (max((space.slots[s].trained(space.slots[s].longest) for s in task), default=0) for task in space.of_task)
    enough = min(enough, _trained(alone, alone.finished, patient.id) + min(sum(longest), space.doses[0].max_steps))
    if _trained(alone, plans[0], patient.id) >= enough:
        return enough, True
    intervals = IntervalModel(space, {s: slot.lengths for s, slot in enumerate(space.slots)})
    counted = intervals.model.new_int_var(
        0, max(0, min(enough - _trained(alone, alone.finished, patient.id), alone.steps)), ""
    )
    intervals.model.add(counted <= sum(choice.trained for choice in intervals.choices.values()))
    intervals.model.maximize(counted)
    status = intervals.solve(budget, plans.append)
    most = max(_trained(alone, plan, patient.id) for plan in plans)
    return min(most, enough), status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
