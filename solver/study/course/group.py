"""A made-up group at a clinic's paces: what is true, what the therapist believes, and what chance has in store."""

import math
import random
from dataclasses import dataclass, replace

from solver.model.curve import Curve, Tiring
from solver.model.participants import Patient, Robot, Skill
from solver.model.problem import Problem
from solver.weeks.week import WeeklyDose

WEEKS = 6
DAYS = ("Mon", "Wed", "Fri")
TYPICAL_PACE = 5670
"""The minutes that cover half of the way to the top of a scale: 16% of it in 18 hours."""

_ROBOTS = (
    Robot("arm 1", "arm", enter_steps=4, exit_steps=2, max_block_steps=30),
    Robot("arm 2", "arm", enter_steps=4, exit_steps=2, max_block_steps=30),
    Robot("hand", "hand", enter_steps=4, exit_steps=2, max_block_steps=30),
    Robot("gait", "gait", enter_steps=7, exit_steps=3, max_block_steps=30),
    Robot("balance", "balance", enter_steps=2, exit_steps=1, max_block_steps=30),
)
"""A step is a minute throughout the course."""
_EMPTY_HOUR = Problem(60, _ROBOTS, (), min_block_steps=10, everyone_steps=20, staff=2, exit_inside=True)
_PATIENTS = 6
_PACE_SPREAD, _GOAL_ERROR = 0.6, 0.7
"""Of the logarithms. Half of all goals are off by more than a factor of 1.6."""
_WEEKLY_MINUTES = (15, 20, 30)
_CHANCE_OF_ABSENCE = 0.1
_SCORE_NOISE = 3.0
"""In percent of the scale: about 2 points on the Fugl-Meyer arm scale."""

Account = tuple[str, str]
"""A patient and one of their skills."""


@dataclass(frozen=True)
class SimulatedGroup:
    patients: tuple[Patient, ...]
    """With their true curves."""
    goals: dict[Account, Curve]
    doses: tuple[WeeklyDose, ...]
    absent: frozenset[tuple[int, str, str]]
    """The week, the day and the patient. It is known on the morning."""
    noise: dict[tuple[int, Account], float]
    """Of the score at the start of a week."""

    def true_curve(self, account: Account) -> Curve:
        return next(p for p in self.patients if p.id == account[0]).skills[account[1]].curve

    def session(self, curves: dict[Account, Curve], without: frozenset[str] = frozenset()) -> Problem:
        present = (patient for patient in self.patients if patient.id not in without)
        patients = (replace(p, skills={name: Skill(curves[p.id, name]) for name in p.skills}) for p in present)
        return replace(_EMPTY_HOUR, patients=tuple(patients))


def _curve(percent: float, pace: float) -> Curve:
    return Curve(c2=pace * percent / 100, c3=pace * (1 - percent / 100), u=0)


def draw_group(seed: int) -> SimulatedGroup:
    rng = random.Random(seed)
    skills = sorted({robot.skill for robot in _ROBOTS})
    patients, goals = [], {}
    noise: dict[tuple[int, Account], float] = {}
    for name in (f"p{number}" for number in range(_PATIENTS)):
        truth = {}
        for skill in rng.sample(skills, rng.choice((2, 3))):
            level, pace = rng.uniform(20, 75), TYPICAL_PACE * math.exp(rng.gauss(0, _PACE_SPREAD))
            noise |= {(week, (name, skill)): rng.gauss(0, _SCORE_NOISE) for week in range(WEEKS)}
            truth[skill] = Skill(_curve(level, pace))
            goals[name, skill] = _curve(level + noise[0, (name, skill)], pace * math.exp(rng.gauss(0, _GOAL_ERROR)))
        tiring = Tiring(rng.choice((15, 20, 30, 45)), 30)
        patients.append(Patient(name, truth, tiring=tiring))
    doses = tuple(WeeklyDose(*account, rng.choice(_WEEKLY_MINUTES)) for account in goals)
    visits = ((week, day, patient.id) for week in range(WEEKS) for day in DAYS for patient in patients)
    absent = frozenset(visit for visit in visits if rng.random() < _CHANCE_OF_ABSENCE)
    return SimulatedGroup(tuple(patients), goals, doses, absent, noise)
