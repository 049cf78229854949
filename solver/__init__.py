"""Plans a robotic rehabilitation gym, in steps and numbers. Only the names in `__all__` are public."""

from solver.model.curve import Curve, Tiring
from solver.model.plan import Block, Share
from solver.model.problem import Objective, Patient, Problem, Robot, Skill
from solver.model.result import Result
from solver.model.rules import check
from solver.solving.session import METHODS, solve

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
