"""Explains why a plan misses weekly doses. Each figure is a true bound, found by counting."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import person
from rehabgym_gui.clinic.reports import clashes, words
from rehabgym_gui.clinic.reports.doses import Dose
from solver import Patient, Robot
from solver.model.breaks import training_cap
from solver.model.visits import visit_of


class _BlockMinutes(NamedTuple):
    """The minutes that one block of a patient's skill can last, and that its handling takes."""

    longest: float
    handling: float
    """The minutes to get in and out, as far as they must lie inside the session."""
    staff: float
    """The handling minutes, times the number of people needed."""


def obstacles(doses: Sequence[Dose], days: Sequence[Gym]) -> list[str]:
    """Return a sentence for each obstacle to the doses. `days` are the sessions to come."""
    short = [dose for dose in doses if dose.owed]
    if not short:
        return []
    if not days:
        return ["No session of this group is left this week."]
    capacity = _Capacity([dose for dose in doses if dose.needed], days)
    found: list[str] = []
    has_unexplained = False
    for dose in short:
        causes = [capacity.on_robots(dose.skill), capacity.for_dose(dose) or capacity.for_patient(dose)]
        causes = causes if any(causes) else [capacity.for_staff()]
        has_unexplained |= not any(causes)
        found += filter(None, causes)
    return [*dict.fromkeys(found), *([_in_general(days)] if has_unexplained else [])]


class _Capacity:
    def __init__(self, doses: Sequence[Dose], days: Sequence[Gym]) -> None:
        self._doses, self._days = doses, days
        self._turns = {dose: [turn for gym in days if (turn := _best_turn(gym, dose))] for dose in doses}
        begun = any(dose.done or dose.elsewhere for dose in doses)
        self._when, self._need = ("left this week", "still need") if begun else ("this week", "need")

    def for_dose(self, dose: Dose) -> str:
        turns = self._turns[dose]
        if not any(_attends(gym, dose) for gym in self._days):
            return f"{dose.label} is in no session {self._when}."
        if not any(dose.skill in gym.skills for gym in self._days):
            return ""  # `on_robots` says so
        if not turns:
            return f"No robot for {dose.skill} is open to {dose.label} in the sessions {self._when}."
        most = sum(turn.longest for turn in turns)
        if most >= dose.needed:
            return ""
        sessions = words.counted(len(turns), "session")
        room = f"{most:g} minutes of {dose.skill} in {sessions}"
        return f"{dose.label} can do at most {room}, but the dose {self._need}s {dose.needed:g}."

    def on_robots(self, skill: str) -> str:
        robots = [(gym, robot) for gym in self._days for robot in gym.problem.robots if skill in robot.trains]
        names = list(dict.fromkeys(gym.robot[robot.id].label for gym, robot in robots))
        if not names:
            return f"No robot of this group trains {skill}."
        minutes = sum(_free_minutes(gym, robot) for gym, robot in robots)
        subject = f"{words.listing(names)} {'has' if len(names) == 1 else 'have'}"
        return self._overbooked(subject, minutes, [dose for dose in self._doses if dose.skill == skill])

    def for_patient(self, dose: Dose) -> str:
        present = [(gym, patient) for gym in self._days if (patient := _attends(gym, dose))]
        own = [each for each in self._doses if each.person == dose.person and self._turns[each]]
        allowed = sum(min(_free_minutes(gym, patient), _limit(gym, patient.max_steps)) for gym, patient in present)
        needed = sum(each.needed for each in own)
        if needed > allowed:
            return f"{dose.label} can train {allowed:g} minutes {self._when}, but the doses {self._need} {needed:g}."
        return self._overbooked(f"{dose.label} has", sum(_free_minutes(*each) for each in present), own)

    def for_staff(self) -> str:
        if any(gym.staff is None for gym in self._days):
            return ""
        minutes = sum((gym.staff or 0) * gym.minutes for gym in self._days)
        needed = sum(self._least_handling(dose).staff for dose in self._doses)
        if needed <= minutes:
            return ""
        return (
            f"The staff have only {minutes:g} minutes {self._when}, but getting everyone in and out takes {needed:g}."
        )

    def _overbooked(self, subject: str, minutes: float, doses: Sequence[Dose]) -> str:
        needed = sum(dose.needed for dose in doses)
        handling = sum(self._least_handling(dose).handling for dose in doses)
        sentence = f"{subject} only {minutes:g} minutes {self._when}, but the doses {self._need} {needed:g}"
        if needed > minutes:
            return f"{sentence}."
        return f"{sentence}, plus {handling:g} to get in and out." if needed + handling > minutes else ""

    def _least_handling(self, dose: Dose) -> _BlockMinutes:
        """Return the totals for the fewest blocks that could give the dose."""
        turns = self._turns[dose]
        if not turns:
            return _BlockMinutes(0, 0, 0)
        blocks = math.ceil(round(dose.needed / max(turn.longest for turn in turns), 6))
        return _BlockMinutes(dose.needed, blocks * min(t.handling for t in turns), blocks * min(t.staff for t in turns))


def _in_general(days: Sequence[Gym]) -> str:
    """Return the general explanation, for when no single count exceeds its bound."""
    gym = days[0]
    rivals = ["the other doses"]
    rivals += [f"{gym.everyone_minutes:g} minutes for everyone in each session"] if gym.everyone_minutes else []
    rivals += [f"what {words.people(gym.staff)} can set up"] if gym.staff else []
    if others := clashes.sessions(booking for day in days for booking in day.bookings):
        rivals.insert(0, f"what is booked for {others}")
    rivals += ["your decisions"] if any(day.pins or day.decisions or day.removed for day in days) else []
    return (
        f"No plan was found that fits more into {words.counted(len(days), 'session')}, given {words.listing(rivals)}."
    )


def _attends(gym: Gym, dose: Dose) -> Patient | None:
    found = (gym.problem.patient[each.id] for each in gym.patients if person(gym, each) == dose.person)
    return next((patient for patient in found if _free_minutes(gym, patient)), None)


def _free_minutes(gym: Gym, *entries: Patient | Robot) -> float:
    closed = [window for entry in entries for window in entry.unavailable]
    for comes, leaves in (visit_of(gym.problem, entry.id) for entry in entries if isinstance(entry, Patient)):
        closed += [(0, comes), (leaves, gym.steps)]
    busy = gym.problem.mask(closed)
    return (gym.steps - busy.bit_count()) * gym.step_minutes


def _limit(gym: Gym, *steps: int | None) -> float:
    return min((each for each in steps if each is not None), default=gym.steps) * gym.step_minutes


def _best_turn(gym: Gym, dose: Dose) -> _BlockMinutes | None:
    """Return the best of each figure over the robots. A session has one block of a skill for each patient."""
    patient = _attends(gym, dose)
    if patient is None or dose.skill not in patient.skills or patient.max_blocks == 0:
        return None
    robots = (robot for robot in gym.problem.robots if dose.skill in robot.trains and robot.id not in patient.avoid)
    turns = [turn for robot in robots if (turn := _turn(gym, patient, robot, dose.skill)).longest > 0]
    if not turns:
        return None
    return _BlockMinutes(max(t.longest for t in turns), min(t.handling for t in turns), min(t.staff for t in turns))


def _turn(gym: Gym, patient: Patient, robot: Robot, skill: str) -> _BlockMinutes:
    needs = gym.problem.handling(patient.id, robot.id)
    exit_counts = gym.exit_inside and not (patient.unavailable or patient.visit or robot.unavailable)
    handling = (needs.enter + (needs.exit if exit_counts else 0)) * gym.step_minutes
    limits = patient.max_steps, training_cap(patient), training_cap(robot), patient.skills[skill].max_steps
    longest = min(_free_minutes(gym, patient, robot) - handling, _limit(gym, *limits))
    if longest < max(gym.problem.min_block_steps, robot.min_block_steps) * gym.step_minutes:
        longest = 0
    return _BlockMinutes(longest, handling, handling * needs.helpers)
