"""Negotiates a whole week at once: within each day over its cells, and between the days over the weekly doses.

It is the method of multipliers once more. A day sees the doses in what its options are worth, given the other days.
"""

import numpy as np

from solver.methods.auto.kernels.arrays import NONE, OPTION
from solver.methods.auto.negotiator import Negotiator
from solver.methods.auto.options import Options
from solver.methods.backends.highs import Floats
from solver.methods.search import Budget
from solver.model.plan import Plan
from solver.weeks.accounts import Accounts, StepCounts
from solver.weeks.days import Day, WeekDraft

# In units of what a typical step gains.
_FIRST_FINE, _FIRM_FINE, _HIGHEST_FINE = 0.03, 3, 1000
"""The pressure of the doses grows no further from the firm fine on, so that the days become valid in any case."""
_DOSE_FINE, _DOSE_PRICE_STEP = 2.0, 0.5
"""The fine on a dose as a multiple of that on a cell, and the move of its price as a share of its fine."""
_FIRST_RISE, _LEAST_RISE, _CALMING = 0.06, 0.02, 0.8
"""The fine rises by this share in a round, and more slowly after each valid week."""
_FIRM_RISE = 0.3
_CELL_PRICE_STEP = 1.0
_DROP = 0.3
_SWEEPS = 3


class _DayNegotiator:
    """One day's negotiator, and the account of each of its options."""

    def __init__(self, accounts: Accounts, day: Day, plan: Plan, seed: int) -> None:
        space, patients = day.space, day.problem.patients
        self.options = options = Options(space, day.goal)
        self.negotiator = Negotiator(options, seed, space.placements(plan), _CELL_PRICE_STEP)
        self.account = np.array([accounts.account[patients[s.patient].id, s.skill] for s in space.slots])[options.slot]
        self.beside_gain = np.array([slot.bonus for slot in space.slots])[options.slot] - options.cost
        options.tables.patients["idle_cost"] = np.array(space.costs.idle) / accounts.typical_gain
        pairs = zip(options.patient.tolist(), options.trained.tolist(), strict=True)
        self.counted = np.array([patients[patient].counted(steps) for patient, steps in pairs], dtype=float)
        self.training = accounts.training(day.problem, plan)

    def replan(self, worth: Floats, fine: float) -> None:
        self.options.tables.options["worth"] = worth
        self.negotiator.sweep(fine, _SWEEPS)
        used = self.negotiator.current.itineraries[..., OPTION]
        used, count = used[used != NONE], len(self.training.steps)
        amounts = self.options.trained[used], self.counted[used]
        self.training = StepCounts(*(np.bincount(self.account[used], each, count).astype(float) for each in amounts))

    def plan(self) -> Plan:
        return self.options.space.plan(self.options.placements(self.negotiator.current.itineraries))


class WeekNegotiation:
    """It goes on from where it left off, beginning with a valid week."""

    def __init__(self, accounts: Accounts, first: WeekDraft) -> None:
        self._accounts, self._first = accounts, first
        open_days = ((day, plan) for day, plan in first.plans.items() if day.space.slots)
        self._days = {day: _DayNegotiator(accounts, day, plan, seed) for seed, (day, plan) in enumerate(open_days)}
        self._unit = accounts.typical_gain
        longest = max(day.problem.steps for day in first.plans)
        self._stiffness = _DOSE_FINE / np.maximum(1, accounts.dose / longest)
        self._prices = np.zeros(len(accounts.curves))
        self._fine, self._rise = _FIRST_FINE, _FIRST_RISE

    def next_week(self, targets: Floats, budget: Budget) -> WeekDraft | None:
        """Raise the fine until every day is valid, and the targets are met or out of reach. None if that fails."""
        while not budget.spent() and self._fine < _HIGHEST_FINE:
            missing = self._round(targets)
            is_met = bool((missing <= 0).all())
            if (is_met or self._fine > _FIRM_FINE) and all(day.negotiator.is_valid for day in self._days.values()):
                self._loosen(restart=not is_met)
                return WeekDraft(
                    self._accounts, self._first.plans | {day: own.plan() for day, own in self._days.items()}
                )
            self._fine *= 1 + (self._rise if self._fine < _FIRM_FINE else _FIRM_RISE)
        self._loosen(restart=True)
        return None

    def _loosen(self, *, restart: bool) -> None:
        self._fine, self._rise = max(self._fine * _DROP, _FIRST_FINE / 10), max(self._rise * _CALMING, _LEAST_RISE)
        if restart:
            self._fine, self._prices[:] = _FIRST_FINE, 0
            for day in self._days.values():
                day.negotiator.current.prices[:] = 0

    def _round(self, targets: Floats) -> Floats:
        """Each day re-plans, and then the prices of the doses move. Gives the steps that are missing."""
        fines = min(self._fine, _FIRM_FINE) * self._stiffness
        total = self._accounts.total(day.training for day in self._days.values())
        for day in self._days.values():
            others = total.minus(day.training)
            day.replan(self._worth(day, others, self._prices + fines * (targets - others.steps), fines), self._fine)
            total = others.plus(day.training)
        missing: Floats = targets - total.steps
        if self._fine < _FIRM_FINE:
            self._prices = np.maximum(0, self._prices + _DOSE_PRICE_STEP * fines * missing) * (targets > 0)
        return missing

    def _worth(self, day: _DayNegotiator, others: StepCounts, pressure: Floats, fines: Floats) -> Floats:
        """What each option gains beside the other days, and what it saves of its dose's augmented Lagrangian."""
        gain = self._accounts.further_gains(others, day.account, day.counted) + day.beside_gain
        before, fine = np.maximum(pressure[day.account], 0), fines[day.account]
        after = np.maximum(before - fine * day.options.trained, 0)
        worth: Floats = gain / self._unit + (before - after) * (before + after) / (2 * fine)
        return worth
