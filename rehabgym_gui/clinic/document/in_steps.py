"""A gym in minutes, as the solver's problem in steps. Minutes round to the safe side."""

from collections.abc import Iterable
from dataclasses import replace

from rehabgym_gui.clinic.document.clock import steps_down, steps_up
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry, WeekPart
from rehabgym_gui.clinic.document.gym_input import GymInput
from rehabgym_gui.clinic.document.progress import Progress
from solver import Objective, Patient, Problem, Robot, Skill, Tiring
from solver.model.yardstick import penalty_per_strength

FULL_MINUTES = 30
"""A block of this length counts in full, however soon the patient tires."""


def problem_of(gym: GymInput) -> Problem:
    step, progress = gym.step_minutes, gym.progress or Progress()
    has_extras = any(patient.extra_minutes for patient in gym.patients)
    problem = Problem(
        gym.steps,
        tuple(_robot(robot, step, rounded=not has_extras) for robot in gym.robots),
        tuple(_patient(patient, step) for patient in gym.patients),
        min_block_steps=max(1, steps_up(gym.min_block_minutes, step)),
        max_starts_at_once=gym.max_starts_at_once,
        objective=Objective(gym.objective.kind, gym.objective.penalty),
        pins=gym.pins,
        everyone_steps=steps_up(gym.everyone_minutes, step),
        staff=gym.staff,
        staff_away=_windows(gym.staff_away, step),
        appointments_every=gym.appointments_every / step,
        exit_inside=gym.exit_inside,
        decisions=gym.decisions,
        removed=gym.removed,
        now=progress.now,
        facts=progress.facts,
        set_ups=progress.set_ups,
        soft_minima=gym.progress is not None,
    )
    if gym.objective.strength is None:
        return problem
    penalty = gym.objective.strength * penalty_per_strength(problem)
    return replace(problem, objective=Objective(gym.objective.kind, penalty))


def tiring_of(patient: PatientEntry, step_minutes: float) -> Tiring | None:
    minutes = patient.tires_after_minutes
    return None if minutes is None else Tiring(minutes / step_minutes, FULL_MINUTES / step_minutes)


def _robot(robot: RobotEntry, step: float, *, rounded: bool) -> Robot:
    """Times to get in and out stay fractions where a patient's extra minutes are still to be added."""

    def handling(minutes: float) -> float:
        return steps_up(minutes, step) if rounded else minutes / step

    return Robot(
        robot.id,
        robot.trains,
        enter_steps=handling(robot.enter_minutes),
        exit_steps=handling(robot.exit_minutes),
        unavailable=_windows(robot.unavailable, step),
        helpers=robot.helpers,
        attendants=robot.attendants,
        max_block_steps=_maximum(robot.max_block_minutes, step),
        skills=robot.skills,
        break_steps=_break(robot.break_minutes, step),
        min_block_steps=steps_up(robot.min_block_minutes, step),
    )


def _patient(patient: PatientEntry, step: float) -> Patient:
    return Patient(
        patient.id,
        {name: _skill(skill, patient.week_part(name), step) for name, skill in patient.skills.items()},
        priority=patient.priority,
        avoid=patient.avoid,
        unavailable=_windows(patient.unavailable, step),
        min_steps=steps_up(patient.min_minutes, step),
        max_steps=_maximum(patient.max_minutes, step),
        max_blocks=patient.max_blocks,
        max_block_steps=_maximum(patient.max_block_minutes, step),
        tiring=tiring_of(patient, step),
        extra_steps=patient.extra_minutes / step,
        helpers=patient.helpers,
        visit=None if patient.visit is None else (patient.visit[0] / step, patient.visit[1] / step),
        visit_steps=None if patient.visit_minutes is None else patient.visit_minutes / step,
        break_steps=_break(patient.break_minutes, step),
    )


def _skill(skill: SkillEntry, part: WeekPart, step: float) -> Skill:
    return Skill(
        skill.curve,
        min_steps=steps_up(skill.min_minutes, step),
        max_steps=_maximum(skill.max_minutes, step),
        wished_steps=steps_up(part.minutes, step),
        attendants=skill.attendants,
    )


def _maximum(minutes: float | None, step: float) -> int | None:
    return None if minutes is None else steps_down(minutes, step)


def _break(minutes: float | None, step: float) -> int:
    return max(1, steps_up(minutes, step)) if minutes else 0


def _windows(windows: Iterable[tuple[float, float]], step: float) -> tuple[tuple[int, int], ...]:
    return tuple((steps_down(start, step), steps_up(end, step)) for start, end in windows)
