"""Keeps the day plans found so far, and combines them into weeks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.methods.backends import highs
from solver.methods.backends.highs import Constraint, Floats, Program
from solver.methods.search import Budget
from solver.model.plan import Plan
from solver.weeks.accounts import Accounts, StepCounts, dose_credits
from solver.weeks.days import Day, WeekDraft

_MOST_PLANS = 500
"""Of each kind of day: the latest."""
_ROUNDING = 1e-9
_SEARCH = {"mip_max_nodes": 200, "mip_rel_gap": 1e-4}


class _Entry(NamedTuple):
    plan: Plan
    training: StepCounts
    beside_gain: float


class PlanPool:
    """Days that are alike share their plans. Gains are taken along each curve's tangent, so that they add up."""

    def __init__(self, accounts: Accounts, days: list[Day]) -> None:
        self._accounts = accounts
        self.kinds: dict[Day, list[Day]] = {}
        """The first day of each kind, with all of that kind."""
        for day in days:
            alike = (first for first in self.kinds if (first.problem, first.keep) == (day.problem, day.keep))
            self.kinds.setdefault(next(alike, day), []).append(day)
        self._entries: dict[Day, dict[bytes, _Entry]] = {first: {} for first in self.kinds}

    def add(self, day: Day, plan: Plan) -> None:
        entries = next(self._entries[first] for first, alike in self.kinds.items() if day in alike)
        training = self._accounts.training(day.problem, plan)
        beside_gain = day.beside_gain(plan)
        key = np.append(training.steps, beside_gain).tobytes()
        entries.pop(key, None)
        entries[key] = _Entry(plan, training, beside_gain)
        if len(entries) > _MOST_PLANS:
            del entries[next(iter(entries))]

    def dose_prices(self, best: WeekDraft, budget: Budget) -> Floats | None:
        """The price of each of the `dose_credits` of each account, if plans could be mixed in any proportion."""
        duals = highs.relax(self._program(best, whole=False), budget).duals
        if duals is None:
            return None
        return np.maximum(-duals[len(self.kinds) :], 0).reshape(-1, len(self._accounts.curves))

    def recombined(self, best: WeekDraft, budget: Budget) -> WeekDraft:
        """A good week that gives no less of any dose than `best`, which it may be."""
        solver = self._program(best, whole=True).load()
        for name, setting in _SEARCH.items():
            solver.setOptionValue(name, setting)
        solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent()))
        highs.run(solver, budget)
        solution = solver.getSolution()
        if not solution.value_valid:
            return best
        chosen: dict[Day, list[Plan]] = {first: [] for first in self.kinds}
        for (first, entry), times in zip(self._columns(), solution.col_value, strict=True):
            chosen[first] += [entry.plan] * round(times)
        if any(len(chosen[first]) != len(alike) for first, alike in self.kinds.items()):
            return best
        plans = {
            day: plan for first, alike in self.kinds.items() for day, plan in zip(alike, chosen[first], strict=True)
        }
        return WeekDraft(self._accounts, {day: plans[day] for day in best.plans})

    def _columns(self) -> Iterator[tuple[Day, _Entry]]:
        return ((first, entry) for first, entries in self._entries.items() for entry in entries.values())

    def _program(self, best: WeekDraft, *, whole: bool) -> Program:
        """How often to use each plan. There is a row for each kind of day, and then the rows of the doses."""
        for day, plan in best.plans.items():
            self.add(day, plan)
        columns, slopes = list(self._columns()), self._accounts.slopes(best.total)
        costs = [slopes @ entry.training.counted + entry.beside_gain for _, entry in columns]
        count, steps = len(columns), np.array([entry.training.steps for _, entry in columns])
        program = Program(np.array(costs), np.zeros(count), np.full(count, math.inf), np.full(count, whole))
        for first, alike in self.kinds.items():
            of_kind = np.flatnonzero([day is first for day, _ in columns])
            program.rows.append(Constraint(of_kind, 1, len(alike), len(alike)))
        targets = np.minimum(self._accounts.needed, best.total.steps)
        for credits in dose_credits(steps, targets):
            for of_account, target in zip(credits.T, targets, strict=True):
                giving = np.flatnonzero(of_account * target)
                program.rows.append(Constraint(giving, of_account[giving], lower=min(target, 1) - _ROUNDING))
        return program
