"""Puts the preferences that are in force into a gym, and finds those that can be offered for it."""

from dataclasses import replace
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import preference_edits
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import preferences
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from rehabgym_gui.clinic.records.store.preferences import Stored
from solver.preferences import learning
from solver.preferences.learning import Offer
from solver.preferences.preference import Preference


class OfferForGym(NamedTuple):
    on_record: Offer
    in_gym: Preference
    """The same preference, with the gym's ids."""


def with_preferences(db: Connection, gym: Gym) -> Gym:
    """A patient who is not on record keeps what a file says of them. A finished session keeps all that it had."""
    stored = [each for each in _answers_for(db, gym) if each.answer.state == "agreed"]
    if not (stored or gym.preferences) or gym.done or finished_sessions.finished_on(db, gym.session):
        return gym
    robots = _robot_ids(db, gym)
    on_record = (_in_gym(gym, robots, preference) for each in stored if (preference := as_in_force(db, each)))
    return preference_edits.with_preferences(gym, {*only_in_file(gym), *filter(None, on_record)})


def only_in_file(gym: Gym) -> list[Preference]:
    """The preferences about which the records have no say."""
    linked = {each.id for each in gym.patients if each.is_linked}
    return [each for each in gym.preferences if not (each.patient in linked if each.patient else linked)]


def as_in_force(db: Connection, stored: Stored) -> Preference | None:
    """With the strength that it has left; or None if it has faded, or is not agreed to."""
    return next(iter(learning.in_force(preferences.overrides_since(db, stored), [stored.answer])), None)


def next_offer(db: Connection, gym: Gym) -> OfferForGym | None:
    """The best offer about this gym's patients and robots. Nothing is offered that a limit has settled."""
    records = [each.record for each in gym.patients if each.is_linked]
    if not records or not preferences.has_choices(db):
        return None
    stored, robots = _answers_for(db, gym), _robot_ids(db, gym)
    standing = [preference for each in stored if (preference := as_in_force(db, each))]
    reviews = preferences.recent_reviews(db, records, gym.group)
    for offer in learning.offers(reviews, [each.answer for each in stored], standing, gym.switch_minutes):
        if (in_gym := _in_gym(gym, robots, offer.preference)) and _has_a_bearing(db, gym, in_gym):
            return OfferForGym(offer, in_gym)
    return None


def _answers_for(db: Connection, gym: Gym) -> list[Stored]:
    records = {each.record for each in gym.patients if each.is_linked}

    def applies(stored: Stored) -> bool:
        patient = stored.answer.preference.patient
        return patient in records if patient else stored.group == gym.group

    return list(filter(applies, preferences.answers(db))) if records else []


def _robot_ids(db: Connection, gym: Gym) -> dict[str | None, str]:
    """The gym's ids by record."""
    known = ClinicRobots(db)
    return {known.record_of(each): each.id for each in reversed(gym.robots)}


def _in_gym(gym: Gym, robots: dict[str | None, str], preference: Preference) -> Preference | None:
    patient = next((each.id for each in gym.patients if each.record == preference.patient), None)
    if not preference.patient:
        return preference
    if patient is None or (preference.robot and preference.robot not in robots):
        return None
    return replace(preference, patient=patient, robot=robots.get(preference.robot, ""))


def _has_a_bearing(db: Connection, gym: Gym, preference: Preference) -> bool:
    if not preference.patient:
        return not gym.group or db.execute("SELECT 1 FROM groups WHERE name = ?", (gym.group,)).fetchone() is not None
    patient = gym.patient[preference.patient]
    if preference.robot:
        is_prescribed = not patient.skills.keys().isdisjoint(gym.robot[preference.robot].trained_skills)
        return is_prescribed and preference.robot not in patient.avoid
    longest = None if patient.break_minutes else patient.max_block_minutes
    return longest is None or preference.minutes < longest
