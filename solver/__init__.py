"""Plans a robotic rehabilitation gym, in steps and numbers. Only the names in `__all__` are public."""

from solver.model.curve import Curve, Tiring
from solver.model.participants import Costs, Patient, Robot, Skill
from solver.model.plan import Block, Share
from solver.model.problem import Objective, Problem
from solver.model.result import Result
from solver.model.rules import check
from solver.solving.session import METHODS, solve
from solver.weeks.solving import solve_week
from solver.weeks.week import Shortfall, Week, WeeklyDose, WeekResult

__all__ = [
    "METHODS",
    "Block",
    "Costs",
    "Curve",
    "Objective",
    "Patient",
    "Problem",
    "Result",
    "Robot",
    "Share",
    "Shortfall",
    "Skill",
    "Tiring",
    "Week",
    "WeekResult",
    "WeeklyDose",
    "check",
    "solve",
    "solve_week",
]
