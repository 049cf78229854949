"""What was set in a session from the records and will not be there in the next, so that finishing can say so."""

from collections.abc import Iterator
from sqlite3 import Connection

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import groups
from rehabgym_gui.clinic.records.sync import robot_changes


def in_words(db: Connection, gym: Gym) -> list[str]:
    basis = robot_changes.basis_of(db, gym)
    if basis is None:
        return []
    taken = {patient.record: patient for patient in basis.patients}
    of_patients = [
        f"{patient.label}’s {what}"
        for patient in gym.patients
        if patient.record in taken
        for what in _of_patient(taken[patient.record], patient)
    ]
    rescaled = (skill for skill in gym.skills if basis.scales.get(skill, gym.scale(skill)) != gym.scale(skill))
    robots = ["the choice of robots"] if _has_other_robots(db, gym, basis) else []
    return [*of_patients, *(f"the scale of {skill}" for skill in rescaled), *robots]


def _of_patient(then: PatientEntry, now: PatientEntry) -> Iterator[str]:
    if now.priority != then.priority:
        yield "priority"
    if now.min_minutes != then.min_minutes:
        yield "minimum"
    for skill, old in then.skills.items():
        new = now.skills.get(skill)
        if new is None:
            yield f"day without {skill}"
            continue
        if new.min_minutes != old.min_minutes:
            yield f"minimum of {skill}"
        if new.pace not in (None, old.pace):
            yield f"pace in {skill}"


def _has_other_robots(db: Connection, gym: Gym, basis: Gym) -> bool:
    group, skills = groups.called(db, gym.group), {robot.record: robot.trains for robot in basis.robots}
    retrained = any(skills.get(robot.record, robot.trains) != robot.trains for robot in gym.robots)
    return retrained or (group is not None and {robot.record for robot in gym.robots} != set(group.robots))
