"""One therapist through all of a group's sessions."""

from typing import NamedTuple

from solver.model.problem import Problem
from solver.preferences import learning
from solver.preferences.evidence import Review
from solver.preferences.learning import Answer
from solver.preferences.weighing import weighed
from solver.study.therapists.reviewing import Reviewing
from solver.study.therapists.sessions import STEP_MINUTES, SWITCH_MINUTES, Plans
from solver.study.therapists.tastes import Taste


class Session(NamedTuple):
    overrides: int
    wrong_overrides: int
    """Those of the overrides that were her own mistakes."""
    gain: float
    """Of the plan as she left it."""
    offers: int
    wrong_offers: int


def simulate(plans: Plans, problems: list[Problem], taste: Taste, seed: str, *, learns: bool) -> list[Session]:
    reviews: list[Review] = []
    answers: list[Answer] = []
    sessions = []
    for number, problem in enumerate(problems, 1):
        replies = _answer_offers(taste, problem, reviews, answers) if learns else []
        preferring = weighed(problem, learning.in_force(reviews, answers), STEP_MINUTES, SWITCH_MINUTES)
        review = Reviewing(plans, taste, preferring, f"{seed} {number}")
        review.run()
        trained = {(block.patient, block.robot): block.steps * STEP_MINUTES for block in review.result.blocks}
        reviews.append(Review(number, review.choices, trained))
        counts = len(replies), replies.count(False)
        sessions.append(Session(review.overrides, review.wrong_overrides, review.result.total_gain, *counts))
    return sessions


def _answer_offers(taste: Taste, problem: Problem, reviews: list[Review], answers: list[Answer]) -> list[bool]:
    """One offer at a time, about those who have come, as in the window. She agrees only to what is hers."""
    replies: list[bool] = []
    while True:
        offers = learning.offers(reviews, answers, learning.in_force(reviews, answers), SWITCH_MINUTES)
        offered = next((each.preference for each in offers if each.preference.patient in ("", *problem.patient)), None)
        if offered is None:
            return replies
        replies.append(agrees := taste.has(offered))
        if agrees:
            answers[:] = [each for each in answers if each.preference.subject != offered.subject]
        answers.append(Answer(offered, "agreed" if agrees else "declined", len(reviews)))
