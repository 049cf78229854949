"""Made-up groups of patients, like the paper's."""

import math
import random

from solver.model.curve import Curve
from solver.model.participants import Patient, Robot, Skill
from solver.model.problem import Problem

SCENARIOS: list[tuple[int, int, int, int]] = [
    (p, r, steps, e) for p, r in ((5, 5), (6, 5), (5, 7)) for steps, e in ((7, 0), (12, 0), (12, 1))
]
"""The paper's nine, as (patients, robots, steps, exit steps)."""
_MOST_ROBOTS = 7


def group(patients: int, robots: int, steps: int, exit_steps: int, /, seed: int | None = None) -> Problem:
    """Equal curves without a seed. With one, c2 and c3 are log-uniform in the paper's ranges, 0.01-100 and 5-1000.

    A seed gives each patient the same curves in every scenario.
    """
    rng = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def patient(number: int) -> Patient:
        drawn = [Curve(c2=between(0.01, 100), c3=between(5, 1000)) for _ in range(_MOST_ROBOTS)]
        curves = [Curve(c2=1, c3=10)] * robots if seed is None else drawn[:robots]
        return Patient(f"Patient {number}", {f"s{r}": Skill(curve) for r, curve in enumerate(curves)})

    machines = tuple(Robot(f"r{r}", f"s{r}", exit_steps=exit_steps) for r in range(robots))
    return Problem(steps, machines, tuple(patient(number + 1) for number in range(patients)))
