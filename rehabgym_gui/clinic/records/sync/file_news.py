"""What a gym file brings back from another computer: scores that go on record, and minutes to be confirmed."""

from collections import defaultdict
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import gym_scores, patients, skill_writes
from rehabgym_gui.clinic.records.sync import gate


def with_new_scores(db: Connection, gym: Gym) -> list[PatientEntry]:
    """The patients on record who have a score in the gym that their record never had."""
    gym = gate.linked(db, gym)
    return [each for each in gym.patients if each.is_linked and gym_scores.unknown(db, each.record, gym, each)]


def record_scores(db: Connection, gym: Gym) -> None:
    linked = gate.linked(db, gym)
    for patient in with_new_scores(db, gym):
        skill_writes.store(db, patient.record, linked, patient)


def has_other_minutes(db: Connection, gym: Gym) -> bool:
    """Whether the gym was finished with minutes that these records do not have."""
    if gym.done is None:
        return False
    key = finished_sessions.key_of(gym, gym.done.date)
    if finished_sessions.finished_on(db, key) is None:
        return True
    recorded, in_file = finished_sessions.recorded_minutes(db, gym, key), finished_sessions.minutes_in_file(gym)
    return _by_record(db, gym, recorded) != _by_record(db, gym, in_file)


def _by_record(db: Connection, gym: Gym, minutes: finished_sessions.Minutes) -> finished_sessions.Minutes:
    """Two of a gym's patients are one once their records are merged."""
    totals: dict[finished_sessions.Place, float] = defaultdict(float)
    for (patient, *where), trained in minutes.items():
        totals[patients.identify(db, gym.patient[patient]).record or patient, *where] += trained
    return totals
