"""A week under construction. Every day always has a valid plan, and is re-planned with the others held still."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from solver.compiling.space import Space
from solver.methods.backends.highs import Floats
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.plan import Block, Plan
from solver.model.problem import Problem
from solver.solving.soft_rules import HardProblem
from solver.weeks.accounts import Accounts, DayCriterion, StepCounts, Worth


@dataclass(frozen=True, eq=False)
class Day:
    """One session, with its rules made hard."""

    name: str
    hard: HardProblem
    keep: frozenset[Block]
    bonus: float
    """For each block of `keep` that stays where it is."""
    heeds_costs: bool = False

    @property
    def problem(self) -> Problem:
        return self.hard.problem

    @property
    def goal(self) -> Criterion:
        """The day's own gain, the bonus and the costs."""
        return replace(Criterion.total(self.problem), keep=self.keep, bonus=self.bonus, heeds_costs=self.heeds_costs)

    def beside_gain(self, plan: Plan) -> float:
        """The bonus for a plan's blocks that stay put, less its costs."""
        return self.bonus * len(self.keep.intersection(plan)) - self.goal.cost(self.problem, plan)

    @cached_property
    def space(self) -> Space:
        return Space(self.problem, self.goal)

    def search(self, accounts: Accounts, worth: Worth, budget: Budget, least: Floats | None = None) -> Search:
        """A search for the day's best plan. `least` has steps that each account must get on this day."""
        weights, tables = Criterion.total(self.problem).weights, accounts.tables(self.problem, worth)
        goal = DayCriterion(weights, keep=self.keep, bonus=self.bonus, heeds_costs=self.heeds_costs, tables=tables)
        if least is not None:
            return Search(self._with_minima(accounts, least), goal, budget)
        search = Search(self.problem, goal, budget)
        search.space = self.space
        return search

    def _with_minima(self, accounts: Accounts, least: Floats) -> Problem:
        patients = []
        for patient in self.problem.patients:
            skills = {
                name: replace(skill, min_steps=max(skill.min_steps, int(least[accounts.account[patient.id, name]])))
                for name, skill in patient.skills.items()
            }
            patients.append(replace(patient, skills=skills))
        return replace(self.problem, patients=tuple(patients))


class WeekDraft:
    """A plan for each day."""

    def __init__(self, accounts: Accounts, plans: dict[Day, Plan]) -> None:
        self._accounts, self.plans = accounts, dict(plans)
        self.training = {day: accounts.training(day.problem, plan) for day, plan in plans.items()}

    @property
    def total(self) -> StepCounts:
        return self._accounts.total(self.training.values())

    def others(self, day: Day) -> StepCounts:
        return self._accounts.total(training for other, training in self.training.items() if other is not day)

    @property
    def value(self) -> float:
        """The gain and the bonus for blocks that stay put, less the costs."""
        beside_gain = sum(day.beside_gain(plan) for day, plan in self.plans.items())
        return float(self._accounts.gains(self.total).sum()) + beside_gain

    def replan(self, day: Day, search: Search, run: Callable[[Search], None]) -> None:
        search.offer(self.plans[day])
        if search.space.slots and not search.over():
            run(search)
        if search.best is not None:
            self.plans[day], self.training[day] = search.best, self._accounts.training(day.problem, search.best)

    def copy(self) -> "WeekDraft":
        return WeekDraft(self._accounts, self.plans)
