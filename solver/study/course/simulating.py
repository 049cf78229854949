"""One group's course, under one way of planning."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from solver.fitting import CLINICAL_SPREAD, STEP_MINUTES, Evidence, Goal, Prior, fit
from solver.model.curve import Curve
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.study.course.group import DAYS, TYPICAL_PACE, WEEKS, Account, SimulatedGroup
from solver.study.course.policies import Morning, Policy

_WEEKS_BETWEEN_SCORES = 2


class Outcome(NamedTuple):
    """Of the whole course. Gains are true ones, in percent of a scale and summed over a patient's skills."""

    gain_per_patient: float
    doses_met_percent: float
    minutes_per_patient: float
    least_gain: float
    least_minutes: float
    skills_never_trained_percent: float


class Course:
    def __init__(self, group: SimulatedGroup) -> None:
        self._group = group
        self._steps: Counter[Account] = Counter()
        self._counted = dict.fromkeys(group.goals, 0.0)
        self._scores = {account: [(0.0, goal.level(0))] for account, goal in group.goals.items()}
        """The minutes trained before each, and the score."""
        self._believed = {account: (goal, 0) for account, goal in group.goals.items()}
        """Each curve, and the steps trained at which it stands."""
        self._doses_met = 0

    def run(self, policy: Policy, time_limit: float) -> Outcome:
        group = self._group
        for week in range(WEEKS):
            if week and week % _WEEKS_BETWEEN_SCORES == 0:
                self._score_everyone(week)
            before = self._steps.copy()
            for number, day in enumerate(DAYS, week * len(DAYS)):
                absent = frozenset(p.id for p in group.patients if (week, day, p.id) in group.absent)
                curves, done = self._curves(), self._steps - before
                doses = tuple(replace(dose, done=done[dose.patient, dose.skill]) for dose in group.doses)
                today = group.session(curves, absent)
                morning = Morning(day, number, today, group.session(curves), doses, self._steps, time_limit)
                self._train(today, policy(morning))
            done = self._steps - before
            self._doses_met += sum(done[dose.patient, dose.skill] >= dose.steps for dose in group.doses)
        return self._outcome()

    def _curves(self) -> dict[Account, Curve]:
        return {key: curve.advanced(self._steps[key] - steps) for key, (curve, steps) in self._believed.items()}

    def _train(self, session: Problem, plan: Plan) -> None:
        for block in plan:
            account = block.patient, session.robot[block.robot].skill
            self._steps[account] += block.steps
            self._counted[account] += session.patient[block.patient].counted(block.steps)

    def _score_everyone(self, week: int) -> None:
        """Each curve is fitted as in the app: to the noisy scores, around the goal."""
        group = self._group
        for account, scores in self._scores.items():
            seen = group.true_curve(account).level(self._counted[account]) + group.noise[week, account]
            scores.append((self._steps[account], min(max(seen, 0), 100)))
            minutes, percents = zip(*scores, strict=True)
            prior = Prior(TYPICAL_PACE, CLINICAL_SPREAD).centred_on(Goal(group.goals[account].rescaled(STEP_MINUTES)))
            fitted = fit(Evidence(minutes, percents), prior)
            self._believed[account] = fitted.curve.rescaled(1 / STEP_MINUTES), self._steps[account]

    def _outcome(self) -> Outcome:
        group, gains, minutes = self._group, [], []
        for patient in group.patients:
            accounts = [(patient.id, skill) for skill in patient.skills]
            gains.append(sum(group.true_curve(account).gain(self._counted[account]) for account in accounts))
            minutes.append(sum(self._steps[account] for account in accounts))
        return Outcome(
            gain_per_patient=sum(gains) / len(gains),
            doses_met_percent=100 * self._doses_met / (WEEKS * len(group.doses)),
            minutes_per_patient=sum(minutes) / len(minutes),
            least_gain=min(gains),
            least_minutes=min(minutes),
            skills_never_trained_percent=100 * sum(not self._steps[key] for key in group.goals) / len(group.goals),
        )
