"""Does learning help? Simulated therapists with hidden tastes review the same sessions with and without it."""

from solver.study.therapists.reporting import evaluate

__all__ = ["evaluate"]
