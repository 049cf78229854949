"""A made-up group's sessions, and their plans. The therapists of one run share them, so each is solved once."""

import math
import random
from dataclasses import replace

from solver.methods.search import Budget
from solver.model.curve import Curve, Tiring
from solver.model.participants import Patient, Robot, Skill
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.switches import Decision
from solver.model.yardstick import typical_gain
from solver.solving.replanning import replan
from solver.solving.session import solve
from solver.solving.staying import Stay, longest_stay

SESSIONS = 12
STEP_MINUTES = 5
SWITCH_MINUTES = 1
"""As in a new gym, like the shortest block, everyone's share and the calm threshold."""
_CALM = 0.02
_PATIENTS = _ROBOTS = 4
_SKILLS_EACH = 3
_ABSENCE = 0.1
_DAILY_SPREAD = 0.15
"""Of the logarithm of each skill's pace, as new scores would move it."""


def draw_sessions(seed: int) -> list[Problem]:
    """An hour each. Everyone comes to the first."""
    rng = random.Random(f"sessions {seed}")
    robots = tuple(Robot(f"r{r}", f"s{r}", exit_steps=1) for r in range(_ROBOTS))
    paces = {
        f"p{p}": {robot.skill: rng.lognormvariate(0, 0.3) for robot in rng.sample(robots, _SKILLS_EACH)}
        for p in range(_PATIENTS)
    }
    tiring = {patient: Tiring(rng.uniform(15, 40) / STEP_MINUTES, 30 / STEP_MINUTES) for patient in paces}

    def patient(name: str) -> Patient:
        today = {skill: pace * math.exp(rng.gauss(0, _DAILY_SPREAD)) for skill, pace in paces[name].items()}
        skills = {skill: Skill(Curve(c2=400, c3=600, c4=pace)) for skill, pace in sorted(today.items())}
        return Patient(name, skills, tiring=tiring[name])

    def session(number: int) -> Problem:
        present = [name for name in paces if not number or rng.random() > _ABSENCE] or list(paces)
        return Problem(12, robots, tuple(map(patient, present)), min_block_steps=2, everyone_steps=6)

    return [session(number) for number in range(SESSIONS)]


class Plans:
    """Asks the solver what the window would, and remembers the answers."""

    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._results: dict[str, Result] = {}
        self._stays: dict[str, Stay | None] = {}

    def first(self, problem: Problem) -> Result:
        if (key := repr(problem)) not in self._results:
            self._results[key] = solve(problem, time_limit=self._time_limit)
        return self._results[key]

    def after_an_override(self, problem: Problem, previous: Plan) -> Result:
        if (key := repr((problem, previous))) not in self._results:
            self._results[key] = replan(problem, previous, _CALM * typical_gain(problem), Budget.of(self._time_limit))
        return self._results[key]

    def deciding(self, problem: Problem, decision: Decision, previous: Plan) -> Problem | None:
        """The problem with a decision. A stay is made as long as it can be; None means that none is possible."""
        if decision.verdict != "stay":
            return replace(problem, decisions=(*problem.decisions, decision))
        if (key := repr((problem, decision))) not in self._stays:
            self._stays[key] = longest_stay(problem, decision, Budget.of(self._time_limit), previous)
        stay = self._stays[key]
        return replace(problem, decisions=(*problem.decisions, stay.decision)) if stay else None
