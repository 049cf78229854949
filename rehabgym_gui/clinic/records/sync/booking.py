"""Keeps a robot or a patient from being booked twice: a session plans around what the others hold."""

import datetime
from collections.abc import Iterator
from sqlite3 import Connection
from typing import NamedTuple

from rehabgym_gui.clinic.document.bookings import Booking
from rehabgym_gui.clinic.document.clock import DAY, read_time
from rehabgym_gui.clinic.document.gym import Gym, SavedPlan
from rehabgym_gui.clinic.records.sessions import finished_sessions, holds
from rehabgym_gui.clinic.records.sessions.holds import Hold, Holder
from rehabgym_gui.clinic.records.store.clinic_robots import ClinicRobots
from solver import check


class Displaced(NamedTuple):
    """Another session whose plan needs something that this one holds."""

    other: Holder
    label: str
    """The robot or the patient."""


def around_others(db: Connection, gym: Gym) -> Gym:
    """The gym with the other sessions' bookings. A plan that runs into one is outdated, and any other stays."""
    if gym.done or finished_sessions.finished_on(db, gym.session):
        return gym
    bookings = tuple(dict.fromkeys(_bookings(db, gym)))
    return _with_plan_if_it_fits(gym if bookings == gym.bookings else gym.changed(bookings=bookings))


def displaced(db: Connection, gym: Gym) -> list[Displaced]:
    """The sessions that have to give way to this one's plan."""
    others = [each for each in _others(db, gym) if not each.is_finished] if gym.current_plan else []
    own = holds.of_gym(gym, ClinicRobots(db), ahead_only=True) if others else []
    return [
        Displaced(other, label)
        for other in others
        for theirs in other.holds
        for mine in own
        for label in mine.shared_with(theirs)
    ]


def _day_of(gym: Gym) -> datetime.date | None:
    return gym.day_of_run if gym.progress else gym.date


def _others(db: Connection, gym: Gym) -> list[Holder]:
    """A finished session counts if it was run, since its times are then known. A group may repeat its own."""
    if (day := _day_of(gym)) is None:
        return []
    key, reach = finished_sessions.key_of(gym, day), read_time(gym.start) + gym.minutes - DAY
    others = (each for each in holds.around(db, day, max(0, reach)) if each.key != key)
    return [each for each in others if not each.is_finished or (each.began is not None and each.name != gym.group)]


def _bookings(db: Connection, gym: Gym) -> Iterator[Booking]:
    if not (others := _others(db, gym)):
        return
    known = ClinicRobots(db)
    own = holds.of_gym(gym, known) if gym.progress else []
    robots = [(known.record_of(each), each.id) for each in gym.robots]
    for other in others:
        for hold in (each for each in other.holds if not _gives_way(gym, own, other, each)):
            if times := _inside(gym, hold, margin=0):
                yield from (Booking(robot=key, times=times, by=other.name) for of, key in robots if of == hold.robot)
            for patient in (each for each in gym.patients if hold.patient and each.record == hold.patient):
                if times := _inside(gym, hold, margin=max(hold.rest, holds.rest_of(gym, patient))):
                    yield Booking(patient=patient.id, times=times, by=other.name)


def _inside(gym: Gym, hold: Hold, margin: float) -> tuple[float, float] | None:
    """A hold's times in minutes from the gym's start, or None if they lie outside it."""
    start = read_time(gym.start)
    begin, end = max(0, round(hold.begin - margin - start, 6)), round(hold.end + margin - start, 6)
    return (begin, end) if begin < min(end, gym.minutes) else None


def _gives_way(gym: Gym, own: list[Hold], other: Holder, hold: Hold) -> bool:
    """A session under way keeps all that it holds, and any time by which it is made longer. Of two, the first does."""
    if gym.progress is None or (other.began is not None and other.began <= (gym.progress.began or 0)):
        return False
    planned_end = max((block.end for block in gym.progress.planned), default=gym.steps) * gym.step_minutes
    is_in_added_time = other.began is None and hold.begin >= read_time(gym.start) + planned_end
    return is_in_added_time or any(map(hold.clashes_with, own))


def _with_plan_if_it_fits(gym: Gym) -> Gym:
    """A plan outlasts a change of bookings alone. So does its proof, unless time has been freed."""
    plan = gym.plan
    if plan is None or plan.gym is None or plan.gym.bookings == gym.bookings:
        return gym
    if plan.gym.changed(bookings=gym.bookings).question != gym.question:
        return gym
    if check(gym.problem, plan.blocks, share=plan.share):
        return gym
    has_proof = set(plan.gym.bookings) <= set(gym.bookings) and _asks_the_same(gym, plan)
    return gym.with_plan(
        plan.blocks,
        proven=plan.proven and has_proof,
        objective=plan.objective,
        bound=plan.bound if has_proof else None,
        moved=plan.moved,
        share=plan.share,
    )


def _asks_the_same(gym: Gym, plan: SavedPlan) -> bool:
    """Bookings may lower what a patient could get alone, on which a lowered share and the other aims depend."""
    has_full_share = plan.share is None or plan.share.steps >= gym.problem.everyone_steps
    return gym.objective.kind == "total" and has_full_share
