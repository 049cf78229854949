"""A gym with `days`, as the solver's week."""

from dataclasses import replace

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.entries import Day
from rehabgym_gui.clinic.document.gym import Gym
from solver import Problem, Week, WeeklyDose


def week_of(gym: Gym) -> Week:
    """Pins and decisions hold on every day. How far a session has run plays no part."""
    if not gym.days:
        raise InputError('days: a week needs the days on which the group meets, such as ["Mon", "Wed", "Fri"].')
    doses = (
        WeeklyDose(patient.id, name, skill.week_minutes / gym.step_minutes)
        for patient in gym.patients
        for name, skill in patient.skills.items()
        if skill.week_minutes
    )
    return Week({day: _session(gym, day) for day in gym.days}, tuple(doses))


def _session(gym: Gym, day: Day) -> Problem:
    problem, present = gym.problem, {patient.id for patient in gym.patients if day not in patient.misses}
    return replace(
        problem,
        patients=tuple(patient for patient in problem.patients if patient.id in present),
        pins=tuple(pin for pin in problem.pins if pin.patient in present),
        decisions=tuple(d for d in problem.decisions if {d.switch.patient, d.switch.arriving} <= present),
        removed=tuple(pair for pair in problem.removed if pair[0] in present),
        now=0,
        facts=(),
        set_ups=(),
        soft_minima=False,
    )
