"""How a choice, and a finished session, bear on a preference."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.preferences.choices import Choice, Choices
from solver.preferences.preference import Preference

ALIKE_MINUTES = 5
"""Lengths that differ by no more than this count as the same wish."""
_LEAST_CHANGE_MINUTES = 2
_MARGIN = 0.9
"""A rejected switch must lie this far below a threshold, since its worth varies from day to day."""
_LITTLE = 0.25
"""The weight of a session in which she only let the opposite stand: by Accept all, or with no review."""


class Review(NamedTuple):
    """One finished session."""

    number: int
    """Later sessions have higher numbers."""
    choices: Choices
    trained: Mapping[tuple[str, str], float]
    """The minutes by patient and robot."""
    is_of_group: bool = True
    """Whether it was a session of the group that is now being planned."""

    def concerns(self, preference: Preference) -> bool:
        if preference.kind == "switch":
            return self.is_of_group
        present = {patient for patient, _ in self.trained} | {choice.patient for choice in self.choices}
        return preference.patient in present


def supports(preference: Preference, choice: Choice, review: Review) -> bool:
    """A choice about a robot counts only if the session then went that way."""
    if preference.kind == "switch":
        is_minor = choice.worth is not None and choice.worth <= _MARGIN * preference.minutes
        return choice.action in ("stay", "rest") and is_minor
    if choice.patient != preference.patient:
        return False
    has_trained_there = (preference.patient, preference.robot) in review.trained
    if preference.kind == "keep_off":
        return not has_trained_there and preference.robot == robot_refused(choice)
    if preference.kind == "put_on":
        return has_trained_there and preference.robot == robot_chosen(choice)
    change = change_in_minutes(choice)
    is_that_way = change < 0 if preference.kind == "at_most" else change > 0
    return is_that_way and abs(choice.minutes - preference.minutes) <= ALIKE_MINUTES


def acts_against(preference: Preference, choice: Choice) -> bool:
    """Whether she overrode a plan to get the opposite. To accept what a dose has forced is not that."""
    if preference.kind == "switch":
        return choice.action == "add" and bool(choice.source)
    if choice.patient != preference.patient:
        return False
    if preference.kind == "keep_off":
        return preference.robot == robot_chosen(choice)
    if preference.kind == "put_on":
        return preference.robot == robot_refused(choice)
    is_her_length = choice.action == "add" or bool(change_in_minutes(choice))
    return is_her_length and _is_beyond(preference, choice.minutes)


def weight_against(preference: Preference, review: Review) -> float:
    """Each contrary override and each contrary acceptance weighs 1."""
    said = sum(acts_against(preference, each) or _accepts_the_opposite(preference, each) for each in review.choices)
    return said or _LITTLE * _lets_the_opposite_stand(preference, review)


def robot_refused(choice: Choice) -> str:
    """The robot that a choice takes its patient off, if any."""
    if choice.source == choice.robot:
        return ""
    if choice.action == "change":
        return choice.source
    return choice.robot if choice.action in ("stay", "avoid", "rest", "delete") else ""


def robot_chosen(choice: Choice) -> str:
    """The robot that a choice puts its patient on, if any."""
    is_moved = choice.action == "change" and choice.source != choice.robot
    return choice.robot if is_moved or choice.action in ("pin", "add") else ""


def change_in_minutes(choice: Choice) -> float:
    """What she added to a block's length. On another robot, that robot's limits may have set it."""
    change = choice.minutes - choice.suggested_minutes
    is_resized = choice.action == "change" and choice.source == choice.robot
    return change if is_resized and abs(change) >= _LEAST_CHANGE_MINUTES else 0


def _accepts_the_opposite(preference: Preference, choice: Choice) -> bool:
    if choice.action != "accept":
        return False
    if preference.kind == "switch":
        return choice.worth is not None and choice.worth < preference.minutes
    return preference.subject == ("keep_off", choice.patient, choice.robot)


def _lets_the_opposite_stand(preference: Preference, review: Review) -> bool:
    if preference.kind == "switch":
        return any(each.action in ("accept", "accept_all") and each.worth is None for each in review.choices)
    if preference.robot:
        return ((preference.patient, preference.robot) in review.trained) == (preference.kind == "keep_off")
    own = (minutes for (patient, _), minutes in review.trained.items() if patient == preference.patient)
    return any(_is_beyond(preference, minutes) for minutes in own)


def _is_beyond(preference: Preference, minutes: float) -> bool:
    excess = minutes - preference.minutes
    return (excess if preference.kind == "at_most" else -excess) > ALIKE_MINUTES
