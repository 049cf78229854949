"""Learns a curve from scores against minutes trained. Scores are in percent of their scale.

A patient moves along the paper's curve, wanders off it a little between scores, and is scored with error.
`filtering` gives the likelihood of the scores for each pace, noise and ceiling of the `grid`. With a `prior`, what
the scores cannot identify stays near a believable pace instead of running wild, as it does under least squares.
`fits` turns the two into one curve, with a `forecast` of its uncertainty and one of the `findings`.
Where the days since a stroke are known, the part of a rise that is `recovery` with time is kept out of that curve.
`in_session` is the lighter update for a score seen while a session runs.
"""

from solver.fitting.evidence import Evidence
from solver.fitting.findings import Finding
from solver.fitting.fits import Fit, fit
from solver.fitting.prior import CLINICAL_SPREAD, TASK_SPREAD, Goal, Prior, learn_prior
from solver.fitting.recovery import share_left
from solver.fitting.remaining_curve import STEP_MINUTES

__all__ = [
    "CLINICAL_SPREAD",
    "STEP_MINUTES",
    "TASK_SPREAD",
    "Evidence",
    "Finding",
    "Fit",
    "Goal",
    "Prior",
    "fit",
    "learn_prior",
    "share_left",
]
