"""Does planning help over a six-week course? Four ways to plan meet the same made-up groups, absences and scores."""

from solver.study.course.reporting import evaluate

__all__ = ["evaluate"]
