"""Edits to a session as one day of a week. Each takes a gym and gives a new one."""

from collections.abc import Mapping

from rehabgym_gui.clinic.document.clock import DAY
from rehabgym_gui.clinic.document.entries import Named, WeekPart
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits, verdicts
from solver import check

Parts = Mapping[str, dict[str, WeekPart]]
"""By patient and skill."""
_ALL_DAY = (0, DAY)


def belongs_to_a_week(gym: Gym) -> bool:
    return any(patient.week_parts is not None for patient in gym.patients)


def is_reviewed(gym: Gym) -> bool:
    """Whether the therapist has accepted, rejected or placed anything."""
    return gym.by_hand or bool(verdicts.overrides(gym))


def is_short(gym: Gym) -> bool:
    """Whether the week, as it was planned, falls short of a dose that this day could add to."""
    return any(part.behind > part.minutes for each in gym.patients for part in (each.week_parts or {}).values())


def staying_put(gym: Gym) -> Gym:
    """A week's day with its outdated plan in use again, if that keeps the rules. It may be on the patients' slips."""
    plan = gym.plan
    if plan is None or plan.gym is None or not belongs_to_a_week(gym):
        return gym
    has_newcomers = not gym.patient.keys() <= plan.gym.patient.keys()
    if has_newcomers or plan.gym.step_minutes != gym.step_minutes or check(gym.problem, plan.blocks, share=plan.share):
        return gym
    return gym.with_plan(plan.blocks, share=plan.share, moved=plan.moved)


def with_parts(gym: Gym, parts: Parts) -> Gym:
    """The plan stays. Its proof was for other parts, and goes."""
    new = gym.changed(patients=tuple(each.changed(week_parts=parts[each.id]) for each in gym.patients))
    plan = gym.current_plan
    if plan is None or new.current_plan:
        return new
    return new.with_plan(plan.blocks, share=plan.share, moved=plan.moved)


def without_acceptances(gym: Gym) -> Gym:
    """Rejections and pins still hold."""
    return gym.changed(decisions=tuple(decision for decision in gym.decisions if decision.rejects))


def with_acceptances_of(old: Gym, new: Gym) -> Gym:
    """A switch that is still in the plan needs no second review."""
    for decision in old.decisions:
        if decision not in new.decisions and (accepted := verdicts.decide(new, [decision])).current_plan:
            new = accepted
    return new


def is_out_all_day(gym: Gym, entry: Named) -> bool:
    return any(start <= 0 and end >= gym.minutes for start, end in entry.unavailable)


def set_out_all_day(gym: Gym, record: str, *, out: bool) -> Gym:
    """For the patient or the robot with this record. Pins and decisions about them go."""
    for patient in gym.patients:
        if patient.record == record and is_out_all_day(gym, patient) != out:
            gym = setup_edits.change_patient(gym, patient.id, unavailable=_windows(gym, patient, out))
            gym = _with_overrides_of(setup_edits.remove(gym, patients=[patient.id]), gym) if out else gym
    for robot in gym.robots:
        if robot.record == record and is_out_all_day(gym, robot) != out:
            gym = setup_edits.change_robot(gym, robot.id, unavailable=_windows(gym, robot, out))
            gym = _with_overrides_of(setup_edits.remove(gym, robots=[robot.id]), gym) if out else gym
    return gym


def _windows(gym: Gym, entry: Named, out: bool) -> tuple[tuple[float, float], ...]:
    shorter = tuple((start, end) for start, end in entry.unavailable if start > 0 or end < gym.minutes)
    return (*shorter, _ALL_DAY) if out else shorter


def _with_overrides_of(source: Gym, gym: Gym) -> Gym:
    return gym.changed(pins=source.pins, decisions=source.decisions, removed=source.removed)
