"""From finished sessions: which preferences to offer, and which are in force. Window and study both call this."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from solver.preferences import evidence
from solver.preferences.evidence import Review
from solver.preferences.preference import MOST_MINUTES, Preference

RECENT_SESSIONS = 8
"""An offer looks at no more than these, of a patient or of a group."""
SWITCH_LEVELS = (2, 3, 5, 8, 12, 20, 30, 45, 60)
"""The thresholds that are offered for a switch, in minutes of training."""
_SESSIONS_TO_LEARN = 3
_SESSIONS_TO_FADE = 3
_ODDS = 2
"""The choices for a preference must weigh this many times as much as those against it."""

State = Literal["agreed", "declined", "off"]


class Answer(NamedTuple):
    """What the therapist said to an offer. One that is `off` was agreed to, and has been switched off since."""

    preference: Preference
    state: State
    since: int
    """The number of the last session that was finished by then."""


class Offer(NamedTuple):
    """She chose this way in `sessions` of the last `out_of`."""

    preference: Preference
    sessions: int
    out_of: int
    support: float
    """The weight of the choices for it, less that of those against it."""


def in_force(reviews: Sequence[Review], answers: Sequence[Answer]) -> list[Preference]:
    """Each session in which she has since acted against a preference takes a third of its strength."""
    found = []
    for preference, state, since in answers:
        later = (review for review in reviews if review.number > since and review.concerns(preference))
        against = sum(any(evidence.acts_against(preference, each) for each in review.choices) for review in later)
        if state == "agreed" and against < _SESSIONS_TO_FADE:
            found.append(replace(preference, strength=1 - against / _SESSIONS_TO_FADE))
    return found


def offers(
    reviews: Sequence[Review], answers: Sequence[Answer], standing: Sequence[Preference], switch_minutes: float
) -> list[Offer]:
    """At most one for each subject: that about switches first, and then the best supported.

    `reviews` are in order. `standing` is what `in_force` gives, and `switch_minutes` what the gym asks of a switch.
    """
    refused = {answer.preference.subject for answer in answers if answer.state != "agreed"}
    best: dict[tuple[str, ...], Offer] = {}
    for candidate in sorted(set(_candidates(reviews, switch_minutes))):
        if candidate.subject in refused or any(_covers(each, candidate) for each in standing):
            continue
        since = max((each.since for each in answers if each.preference.subject == candidate.subject), default=0)
        recent = [review for review in reviews if review.number > since and review.concerns(candidate)]
        others = [each for each in standing if each.subject != candidate.subject]
        offer = _offer(candidate, recent[-RECENT_SESSIONS:], others)
        rival = best.get(candidate.subject)
        if offer and (rival is None or _rank(offer, recent) > _rank(rival, recent)):
            best[candidate.subject] = offer
    return sorted(best.values(), key=lambda offer: (offer.preference.kind != "switch", -offer.support))


def _candidates(reviews: Sequence[Review], switch_minutes: float) -> Iterator[Preference]:
    yield from (Preference("switch", minutes=level) for level in SWITCH_LEVELS if level > switch_minutes)
    for choice in (choice for review in reviews for choice in review.choices):
        if robot := evidence.robot_refused(choice):
            yield Preference("keep_off", choice.patient, robot)
        if robot := evidence.robot_chosen(choice):
            yield Preference("put_on", choice.patient, robot)
        if (change := evidence.change_in_minutes(choice)) and 0 < choice.minutes <= MOST_MINUTES:
            yield Preference("at_most" if change < 0 else "at_least", choice.patient, minutes=choice.minutes)


def _covers(standing: Preference, candidate: Preference) -> bool:
    if standing.subject != candidate.subject:
        return False
    if candidate.kind == "switch":
        return candidate.minutes <= standing.minutes
    return abs(candidate.minutes - standing.minutes) <= evidence.ALIKE_MINUTES


def _offer(candidate: Preference, reviews: Sequence[Review], others: Sequence[Preference]) -> Offer | None:
    """A choice that another preference in force explains is no evidence for this one."""

    def choices_for(review: Review) -> int:
        unexplained = (c for c in review.choices if not any(evidence.supports(other, c, review) for other in others))
        return sum(evidence.supports(candidate, choice, review) for choice in unexplained)

    counts = [choices_for(review) for review in reviews]
    supporting = [index for index, count in enumerate(counts) if count]
    if len(supporting) < _SESSIONS_TO_LEARN:
        return None
    span = reviews[supporting[0] :]
    against = sum(evidence.weight_against(candidate, review) for review in span)
    return (
        Offer(candidate, len(supporting), len(span), sum(counts) - against) if sum(counts) >= _ODDS * against else None
    )


def _rank(offer: Offer, reviews: Sequence[Review]) -> tuple[float, float]:
    """Of equally supported offers, the lowest threshold for a switch wins, or the length nearest to hers."""
    preference = offer.preference
    if preference.kind == "switch":
        return offer.support, -preference.minutes
    chosen = (c for review in reviews for c in review.choices if evidence.supports(preference, c, review))
    return offer.sessions, -sum(abs(choice.minutes - preference.minutes) for choice in chosen)
