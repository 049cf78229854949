"""Gives the size of a gym's own gains. Thresholds and penalties are set relative to it."""

from solver.model.problem import Problem
from solver.model.visits import visit_of


def typical_gain(problem: Problem) -> float:
    """What the average patient would gain from training their best skill for the whole of their visit.

    It depends on no plan, limit or decision, so it stays put while a plan is reviewed. It is 1 where nobody can gain.
    """
    trained = {skill for robot in problem.robots for skill in robot.trains}
    best_gains = []
    for patient in problem.patients:
        begin, end = visit_of(problem, patient.id)
        steps = end - begin if patient.visit_steps is None else min(end - begin, patient.visit_steps)
        gains = [skill.curve.gain(steps) for name, skill in patient.skills.items() if name in trained]
        if gains:
            best_gains.append(max(gains))
    return sum(best_gains) / len(best_gains) if any(best_gains) else 1.0


def penalty_per_strength(problem: Problem) -> float:
    """The penalty of equation (19) at which more gain is worth nothing to a patient one typical gain above the mean."""
    return max(1, len(problem.patients) - 1) / (2 * max(typical_gain(problem), 1e-12))
