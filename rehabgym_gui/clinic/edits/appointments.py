"""Fixing the appointments that a plan has chosen, and turning late arrivals and early leavings into appointments."""

from collections.abc import Collection

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.clock import DAY, steps_up
from rehabgym_gui.clinic.document.entries import MAX_STEPS, PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from solver import check
from solver.model.visits import appointments_of, appointments_open


def still_open(gym: Gym) -> list[PatientEntry]:
    return [patient for patient in gym.patients if patient.visit_minutes]


def fixed(gym: Gym) -> Gym:
    """The appointments that the plan has chosen become ordinary ones, which nothing moves. The plan stays."""
    if not (choosing := still_open(gym)):
        return gym
    if gym.current_plan is None:
        raise InputError(f"The appointment of {choosing[0].label} is not chosen yet. Plan the session first.")
    chosen, new = appointments_of(gym.problem, gym.current_plan.blocks), gym
    for patient in choosing:
        comes, leaves = (round(step * gym.step_minutes, 6) for step in chosen.get(patient.id, (0, 0)))
        new = setup_edits.change_patient(new, patient.id, visit=(comes, leaves), visit_minutes=None)
    return _with_plan_of(gym, new)


def with_room_for_all(gym: Gym) -> Gym:
    """The session lasts until the last patient leaves, if a session may be that long."""
    ends = (each.visit[1] for each in gym.patients if each.visit and each.visit[1] <= MAX_STEPS * gym.step_minutes)
    steps = steps_up(max((end for end in ends if end < DAY / 2), default=0), gym.step_minutes)
    return setup_edits.set_length(gym, steps * gym.step_minutes) if steps > gym.steps else gym


def at_present_times(gym: Gym, present: Gym) -> Gym:
    """What a suggestion is compared with: each patient keeps their appointment, or else comes as early as they can."""
    new = gym
    for patient in still_open(gym):
        before = present.patient.get(patient.id)
        first = next(iter(appointments_open(gym.problem, patient.id)), (0, 0))
        earliest = first[0] * gym.step_minutes, first[1] * gym.step_minutes
        visit = before.visit if before and before.visit and not before.visit_minutes else earliest
        new = setup_edits.change_patient(new, patient.id, visit=visit, visit_minutes=None)
    return new


def from_absences(gym: Gym, patients: Collection[str]) -> Gym:
    """For these patients, an absence at the beginning or the end of the session becomes the edge of an appointment."""
    new = gym
    for patient in (gym.patient[each] for each in patients):
        foreseen = patient.changed(unavailable=_foreseen_absences(gym, patient))
        comes, leaves = visits.present(gym, foreseen)
        if patient.visit is None and 0 < leaves - comes < gym.minutes:
            inside = tuple((start, end) for start, end in patient.unavailable if end > comes and start < leaves)
            new = setup_edits.change_patient(new, patient.id, unavailable=inside)
            new = setup_edits.set_visit(new, patient.id, (comes, leaves))
    return gym if new is gym else _with_plan_of(gym, new)


def _foreseen_absences(gym: Gym, patient: PatientEntry) -> tuple[visits.Times, ...]:
    """An absence that overtook the plan was reported in the run, and says nothing about other days."""
    planned = [block for block in (gym.progress.planned if gym.progress else ()) if block.patient == patient.id]
    step = gym.step_minutes
    return tuple(
        (start, end)
        for start, end in patient.unavailable
        if not any(start < block.end * step and block.start * step < end for block in planned)
    )


def _with_plan_of(old: Gym, new: Gym) -> Gym:
    plan = old.current_plan
    if plan is None or check(new.problem, plan.blocks):
        return new
    share = None if check(new.problem, plan.blocks, share=plan.share) else plan.share
    return new.with_plan(plan.blocks, share=share)
