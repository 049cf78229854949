"""Plans a robotic rehabilitation gym, in steps and numbers. Only the names in `__all__` are public."""

from solver.curve import Curve, Tiring
from solver.plan import Block, Share
from solver.problem import Objective, Patient, Problem, Robot, Skill
from solver.result import Result
from solver.rules import check
from solver.solving import METHODS, solve

__all__ = [
    "METHODS",
    "Block",
    "Curve",
    "Objective",
    "Patient",
    "Problem",
    "Result",
    "Robot",
    "Share",
    "Skill",
    "Tiring",
    "check",
    "solve",
]
