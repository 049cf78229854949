"""Warnings about values that are allowed but probably unintended. Each function returns a warning, or ""."""

from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.document.entries import Named, PatientEntry, RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from solver.model.visits import appointments_open


def window_outside(gym: Gym, entry: Named) -> str:
    runs_into_the_start = any(start == 0 for start, _ in entry.unavailable)
    outside = [
        gym.span(start / gym.step_minutes, end / gym.step_minutes)
        if end - start < DAY
        else gym.clock(start / gym.step_minutes)
        for start, end in entry.unavailable
        if start >= gym.minutes and not (end == DAY and runs_into_the_start)
    ]
    if not outside:
        return ""
    return f"{', '.join(outside)} is outside the session, {gym.span(0, gym.steps)}, so it changes nothing."


def visit(gym: Gym, patient: PatientEntry) -> str:
    if patient.visit is None and patient.visit_minutes is None:
        return ""
    comes, leaves = visits.booked(gym, patient)
    session = gym.span(0, gym.steps)
    if patient.visit and patient.visit[0] >= gym.minutes:
        return f"This is outside the session, {session}, so {patient.label} does not train."
    if patient.visit_minutes and not appointments_open(gym.problem, patient.id):
        every = f"Appointments begin every {gym.appointments_every:g} min"
        return f"No visit of {patient.visit_minutes:g} min fits into these hours. {every}."
    length, needed = patient.visit_minutes or leaves - comes, _shortest_stay(gym, patient, leaves)
    if length < needed:
        return f"{length:g} min is too short to train: {patient.label} needs {needed:g}, with getting in and out."
    is_cut = patient.visit and gym.minutes < patient.visit[1] < DAY and not patient.visit_minutes
    return f"The session is {session}, so the rest of this visit is not used." if is_cut else ""


def _shortest_stay(gym: Gym, patient: PatientEntry, leaves: float) -> float:
    """The minutes that the patient's quickest block holds them, or 0 if no robot is open to them."""
    problem, stays = gym.problem, []
    for robot in problem.robots:
        if robot.id not in patient.avoid and patient.skills.keys() & set(robot.trains):
            handling = problem.handling(patient.id, robot.id)
            getting_out = handling.exit if gym.exit_inside or leaves < gym.minutes else 0
            stays.append(handling.enter + max(problem.min_block_steps, robot.min_block_steps) + getting_out)
    return round(min(stays, default=0) * gym.step_minutes, 6)


def _least_above_most(least: float, most: float | None) -> str:
    if most is None or least <= most:
        return ""
    return f"At least {least:g} min is more than at most {most:g} min. No plan can keep both."


def _beyond_the_session(gym: Gym, minutes: float) -> str:
    return f"{minutes:g} min is longer than the session, which lasts {gym.minutes:g}." if minutes > gym.minutes else ""


def session_rules(gym: Gym) -> str:
    for title, minutes in (("Shortest block", gym.min_block_minutes), ("Everyone trains", gym.everyone_minutes)):
        if doubt := _beyond_the_session(gym, minutes):
            return f"{title}: {doubt}"
    return ""


def patients_least(gym: Gym, patient: PatientEntry) -> str:
    return _least_above_most(patient.min_minutes, patient.max_minutes) or _beyond_the_session(gym, patient.min_minutes)


def patients_most(gym: Gym, patient: PatientEntry) -> str:
    in_skills = sum(entry.min_minutes for skill, entry in patient.skills.items() if skill in gym.skills)
    return _least_above_most(max(patient.min_minutes, in_skills), patient.max_minutes) or _below_a_block(
        gym, patient.max_minutes
    )


def skills_dose(gym: Gym, patient: PatientEntry, skill: str) -> str:
    entry = patient.all_skills[skill]
    return (
        _least_above_most(entry.min_minutes, entry.max_minutes)
        or _least_above_most(entry.min_minutes, patient.max_minutes)
        or _beyond_the_session(gym, entry.min_minutes)
        or _below_a_block(gym, entry.max_minutes)
    )


def longest_block(gym: Gym, entry: PatientEntry | RobotEntry) -> str:
    doubt = _below_a_block(gym, entry.max_block_minutes)
    return doubt or (shut_out(gym, entry) if isinstance(entry, PatientEntry) else "")


def shut_out(gym: Gym, patient: PatientEntry) -> str:
    """Warn if a patient's longest block is less than the shortest on a robot that they would use."""
    most = None if patient.break_minutes else patient.max_block_minutes
    for robot in gym.robots:
        is_theirs = robot.id not in patient.avoid and patient.skills.keys() & set(robot.trained_skills)
        if is_theirs and most and most < robot.min_block_minutes:
            needs = f"{robot.label} has a shortest block of {robot.min_block_minutes:g} min"
            return f"{needs}, so with at most {most:g} at a time {patient.label} cannot use it."
    return ""


def shortest_block(_: Gym, robot: RobotEntry) -> str:
    return _least_above_most(robot.min_block_minutes, None if robot.break_minutes else robot.max_block_minutes)


def break_without_limit(_: Gym, entry: PatientEntry | RobotEntry) -> str:
    is_idle = entry.break_minutes and entry.max_block_minutes is None
    return "A break comes after the longest block, so it changes nothing until that is given." if is_idle else ""


def _below_a_block(gym: Gym, most: float | None) -> str:
    """Warn if no block fits within a maximum. A maximum of 0 is deliberate, and gets no warning."""
    shortest = max(gym.min_block_minutes, gym.step_minutes)
    return (
        f"{most:g} min is less than the shortest block, {shortest:g} min, so no block fits."
        if most and most < shortest
        else ""
    )
