"""Edits to a gym's session, robots, patients and curves. Each takes a gym and gives a new one."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import limits, scores, visits
from rehabgym_gui.clinic.document.clock import steps_down, steps_up
from rehabgym_gui.clinic.document.entries import (
    MAX_PATIENTS,
    MAX_ROBOTS,
    MAX_STEPS,
    PatientEntry,
    RobotEntry,
    Scale,
    SkillEntry,
    skill_fields,
)
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.paces import PaceName
from rehabgym_gui.clinic.edits import skill_labels
from solver import Curve
from solver.model.switches import Decision, Switch

NEW_ROBOT_BLOCK_MINUTES = 30


def set_length(gym: Gym, minutes: float) -> Gym:
    return with_share_in_step(gym.changed(steps=_whole_steps(minutes, gym.step_minutes)))


def set_everyone(gym: Gym, minutes: float) -> Gym:
    """How long everyone should train, whatever the session's length. With 0, someone may be left out."""
    return gym.changed(everyone_minutes=minutes, everyone_is_half=False)


def everyone_trains_half(gym: Gym) -> Gym:
    """Everyone should train for half of a usual visit, however long that is made."""
    return gym.changed(everyone_minutes=visits.usual_length(gym) / 2, everyone_is_half=True)


def with_share_in_step(gym: Gym) -> Gym:
    return everyone_trains_half(gym) if gym.everyone_is_half else gym


def set_visit(gym: Gym, patient: str, visit: visits.Times | None, length: float | None = None) -> Gym:
    """With a `length`, the visit is the hours inside which an appointment has yet to be chosen."""
    gym = change_patient(gym, patient, visit=visit, visit_minutes=length)
    return gym if gym.progress else with_share_in_step(gym)


def set_staff_away(gym: Gym, windows: tuple[visits.Times, ...]) -> Gym:
    if windows and gym.staff is None:
        raise InputError("Enter the number of staff first.")
    return gym.changed(staff_away=windows)


def set_staff(gym: Gym, people: float | None) -> Gym:
    """With None, there are always enough."""
    if people is not None and (people < 1 or people != int(people)):
        raise InputError("This must be a whole number of people, at least 1. Leave it empty for no limit.")
    if people is None and gym.staff_away:
        raise InputError("Someone of the staff is away, so their number is needed. See “More rules”.")
    return gym.changed(staff=people)


def set_step(gym: Gym, step_minutes: float) -> Gym:
    """Change the step length. The same minutes still give the same gain, and pins and decisions keep their times."""
    if not 0.01 <= step_minutes <= 1440:
        raise InputError("A step must be longer than 0 minutes, and no longer than a day.")

    if gym.progress:
        raise InputError("The step cannot change while the session runs.")

    def moved(step: int) -> int:
        minutes = step * gym.step_minutes
        if steps_up(minutes, step_minutes) != steps_down(minutes, step_minutes):
            raise InputError(f"The pin or decision at {gym.clock(step)} falls between such steps. Undo it first.")
        return steps_up(minutes, step_minutes)

    return gym.changed(
        step_minutes=step_minutes,
        steps=_whole_steps(gym.minutes, step_minutes),
        patients=tuple(rescaled(patient, step_minutes / gym.step_minutes) for patient in gym.patients),
        pins=tuple(replace(pin, start=moved(pin.start), steps=moved(pin.end) - moved(pin.start)) for pin in gym.pins),
        decisions=tuple(
            Decision(
                d.verdict,
                replace(d.switch, leave=moved(d.switch.leave), start=moved(d.switch.start)),
                moved(d.until),
                moved(d.since),
            )
            for d in gym.decisions
        ),
    )


def rescaled(patient: PatientEntry, factor: float) -> PatientEntry:
    """The patient, for steps that are `factor` times as long."""
    return patient.with_entries({name: _rescaled_skill(entry, factor) for name, entry in patient.all_skills.items()})


def _rescaled_skill(entry: SkillEntry, factor: float) -> SkillEntry:
    expected = entry.expected and _rescaled_skill(entry.expected, factor)
    return entry.changed(**vars(entry.curve.rescaled(factor)), expected=expected)


def _whole_steps(minutes: float, step_minutes: float) -> int:
    steps = steps_down(minutes, step_minutes)
    if steps < 1 or steps != steps_up(minutes, step_minutes):
        raise InputError(f"{minutes:g} minutes is not a whole number of {step_minutes:g}-minute steps.")
    if steps > MAX_STEPS:
        if step_minutes == 1:
            raise InputError(f"A session lasts at most {MAX_STEPS // 60} hours. For more, see “More rules”.")
        raise InputError(f"That makes {steps} steps, and the limit is {MAX_STEPS}. Choose a longer step.")
    return steps


def unused(pattern: str, taken: Collection[str], first: int = 1) -> str:
    return next(name for number in count(first) if (name := f"{pattern}{number}") not in taken)


def add_robot(gym: Gym, like: RobotEntry | None = None) -> Gym:
    """A new robot, or a twin of `like` that the same patients avoid."""
    if len(gym.robots) >= MAX_ROBOTS:
        raise InputError(f"A gym has at most {MAX_ROBOTS} robots.")
    names, new_id = [robot.label for robot in gym.robots], unused("r", gym.robot)
    if like is None:
        name, skill = unused("Robot ", names), unused("Skill ", gym.skills)
        robot = RobotEntry(id=new_id, name=name, skill=skill, max_block_minutes=NEW_ROBOT_BLOCK_MINUTES)
        return gym.changed(robots=(*gym.robots, robot))
    robot = like.changed(id=new_id, record="", name=unused(f"{like.label[:190]} ", names, 2), **like.skill_fields)
    patients = tuple(p.changed(avoid=(*p.avoid, new_id)) if like.id in p.avoid else p for p in gym.patients)
    return gym.changed(robots=(*gym.robots, robot), patients=patients)


def add_patient(gym: Gym, like: PatientEntry | None = None) -> Gym:
    if len(gym.patients) >= MAX_PATIENTS:
        raise InputError(f"A gym has at most {MAX_PATIENTS} patients.")
    names, new_id = [patient.label for patient in gym.patients], unused("p", gym.patient)
    if like is None:
        patient = PatientEntry(id=new_id, name=unused("Patient ", names), skills={})
    else:
        like = like.with_entries({skill: entry.changed(measured=None) for skill, entry in like.all_skills.items()})
        name = unused(f"{like.plain_name[:190]} ", names, 2)
        patient = like.changed(id=new_id, record="", tag="", identifier="", today_only=(), liftings_seen=(), name=name)
    return gym.changed(patients=(*gym.patients, patient))


def remove(gym: Gym, *, patients: Collection[str] = (), robots: Collection[str] = ()) -> Gym:
    """Remove patients and robots, and whatever refers to them."""

    def stays(patient: str, robot: str = "") -> bool:
        return patient not in patients and robot not in robots

    def switch_stays(switch: Switch) -> bool:
        return stays(switch.patient, switch.source) and stays(switch.arriving, switch.target)

    def of_other_robots(settings: dict[str, str]) -> dict[str, str]:
        return {robot: text for robot, text in settings.items() if robot not in robots}

    set_ups = tuple(each for each in gym.problem.set_ups if stays(each.patient, each.robot))
    notes = {
        patient: note.changed(settings=of_other_robots(note.settings))
        for patient, note in (gym.progress.notes.items() if gym.progress else ())
        if stays(patient)
    }
    return gym.changed(
        progress=gym.progress and gym.progress.changed(set_ups=set_ups, notes=notes),
        robots=tuple(robot for robot in gym.robots if robot.id not in robots),
        patients=tuple(
            p.changed(
                avoid=tuple(r for r in p.avoid if r not in robots), robot_settings=of_other_robots(p.robot_settings)
            )
            for p in gym.patients
            if stays(p.id)
        ),
        pins=tuple(pin for pin in gym.pins if stays(pin.patient, pin.robot)),
        decisions=tuple(d for d in gym.decisions if switch_stays(d.switch)),
        removed=tuple(pair for pair in gym.removed if stays(*pair)),
        choices=tuple(each for each in gym.choices if stays(each.patient, each.robot) and each.source not in robots),
        preferences=tuple(each for each in gym.preferences if stays(each.patient, each.robot)),
    )


def change_patient(gym: Gym, patient: str, **changes: Any) -> Gym:
    return gym.changed(patients=tuple(p.changed(**changes) if p.id == patient else p for p in gym.patients))


def replace_patient(gym: Gym, entry: PatientEntry) -> Gym:
    return gym.changed(patients=tuple(entry if patient.id == entry.id else patient for patient in gym.patients))


def append_patient(gym: Gym, entry: PatientEntry) -> Gym:
    """Under an id that is free in this gym."""
    return gym.changed(patients=(*gym.patients, entry.changed(id=add_patient(gym).patients[-1].id)))


def change_robot(gym: Gym, robot: str, **changes: Any) -> Gym:
    return gym.changed(robots=tuple(r.changed(**changes) if r.id == robot else r for r in gym.robots))


def set_robot_skills(gym: Gym, robot: str, skills: Sequence[str]) -> Gym:
    """Let a robot train these skills. One name in place of another may be a renaming, as in `set_robot_skill`."""
    had = gym.robot[robot].trained_skills
    known = {name.casefold(): name for name in (*(n for each in gym.patients for n in each.all_skills), *gym.skills)}
    if len(had) == len(skills) == 1:
        return set_robot_skill(gym, robot, skills[0])
    names = list(dict.fromkeys(known.setdefault(skill.casefold(), skill) for skill in skills))
    lost, gained = [each for each in had if each not in names], [each for each in names if each not in had]
    is_trained_elsewhere = any(set(lost) & set(each.trained_skills) for each in gym.robots if each.id != robot)
    if len(lost) == len(gained) == 1 and not is_trained_elsewhere and not _curves_in(gym, gained[0]):
        gym = rename_skill(gym, lost[0], gained[0])
    gym = _with_skills_of_robot(gym, robot, names)
    for skill in gained:
        gym = _with_usual_scale(gym, skill)
    return gym


def _with_skills_of_robot(gym: Gym, robot: str, skills: Sequence[str]) -> Gym:
    """A block names its skill only on a robot with several, so pins and the past are renamed to match."""
    first = gym.robot[robot].trains

    def label(on: str, skill: str) -> str:
        return skill if on != robot else (skill or first) if len(skills) > 1 else ""

    robots = tuple(each.changed(**skill_fields(skills)) if each.id == robot else each for each in gym.robots)
    return gym.changed(robots=robots, **skill_labels.relabelled(gym, label))


def score_each_side(gym: Gym, patient: str, skill: str) -> Gym:
    """The robots of a skill also train its left and its right side, for a patient who then trains those instead."""
    sides = [f"{side} {skill.lower()}" for side in ("Left", "Right")]
    for robot in (each for each in gym.robots if skill in each.trained_skills):
        gym = set_robot_skills(gym, robot.id, [*robot.trained_skills, *sides])
    gym = gym.changed(scales=gym.scales | dict.fromkeys(sides, gym.scale(skill)))
    return prescribe(gym, patient, skill, trains=False) if skill in gym.patient[patient].skills else gym


def set_robot_skill(gym: Gym, robot: str, skill: str) -> Gym:
    """Where this only renames a skill, the patients' curves and the scale follow it.

    A skill that has no scale yet gets the one that its name suggests.
    """
    known = [*gym.skills, *(name for patient in gym.patients for name in patient.all_skills)]
    old = gym.robot[robot].trains
    skill = next((name for name in known if name.casefold() == skill.casefold() and name != old), skill)
    still_trained = any(old in each.trained_skills for each in gym.robots if each.id != robot)
    is_free = skill not in known or (bool(_curves_in(gym, old)) and not _curves_in(gym, skill))
    if still_trained or not is_free or skill == old:
        return _with_usual_scale(change_robot(gym, robot, skill=skill, skills=()), skill)
    if gym.scales.get(old) == scores.usual_scale(old) and not _curves_in(gym, old):  # it was only a guess
        gym = gym.changed(scales={name: scale for name, scale in gym.scales.items() if name != old})
    return _with_usual_scale(rename_skill(gym, old, skill), skill)


def rename_skill(gym: Gym, old: str, new: str) -> Gym:
    """With its robots, curves, limits, scale and the scores seen in the session. Nobody may have `new` already."""

    def renamed(patient: PatientEntry) -> PatientEntry:
        today_only = tuple(limits.renamed(limits.Key(*key), {old: new}) for key in patient.today_only)
        parts = patient.week_parts and _renamed(patient.week_parts.items(), old, new)
        skills, others = (_renamed(each.items(), old, new) for each in (patient.skills, patient.other_skills))
        return patient.changed(skills=skills, other_skills=others, today_only=today_only, week_parts=parts)

    labels = skill_labels.relabelled(gym, lambda _, skill: new if skill == old else skill)
    if progress := labels["progress"]:
        seen = tuple(each.changed(skill=new) if each.skill == old else each for each in progress.scores)
        progress = progress.changed(scores=seen)
    return gym.changed(
        robots=tuple(robot.with_skill_renamed(old, new) for robot in gym.robots),
        patients=tuple(map(renamed, gym.patients)),
        scales=_renamed(((name, scale) for name, scale in gym.scales.items() if name != new), old, new),
        **labels | {"progress": progress},
        for_today=tuple((topic, who, new if skill == old else skill) for topic, who, skill in gym.for_today),
    )


def _with_usual_scale(gym: Gym, skill: str) -> Gym:
    usual, entries = scores.usual_scale(skill), _curves_in(gym, skill).values()
    if usual is None or skill in gym.scales or not all(entry.pace for entry in entries):
        return gym
    return set_scale(gym, skill, usual) if scores_fit(gym, skill, usual) else gym


def scores_fit(gym: Gym, skill: str, scale: Scale) -> bool:
    """Whether every score and typed goal of a skill would keep its points on that scale."""
    same_top = scale.max == gym.scale(skill).max
    return same_top or Scoring.of(gym, skill).all_fit(list(_curves_in(gym, skill).values()), scale)


def _curves_in(gym: Gym, skill: str) -> dict[str, SkillEntry]:
    return {patient.id: patient.all_skills[skill] for patient in gym.patients if skill in patient.all_skills}


def _renamed(items: Iterable[tuple[str, Any]], old: str, new: str) -> dict[str, Any]:
    return {new if key == old else key: value for key, value in items}


def set_skill(gym: Gym, patient: str, skill: str, entry: SkillEntry | None) -> Gym:
    """Replace a skill's entry, or with None take the skill off the patient's list. A first entry prescribes it."""
    who = gym.patient[patient]
    field = "other_skills" if skill in who.other_skills else "skills"
    skills = {**getattr(who, field), skill: entry and Scoring.of(gym, skill, who).divided(entry)}
    return change_patient(gym, patient, **{field: {name: kept for name, kept in skills.items() if kept}})


def set_onset(gym: Gym, patient: str, onset: datetime.date | None) -> Gym:
    return replace_patient(gym, with_onset(gym, gym.patient[patient], onset))


def with_onset(gym: Gym, patient: PatientEntry, onset: datetime.date | None) -> PatientEntry:
    """The patient with this date of their stroke. Typed goals stay, and are divided anew between time and training."""
    if onset == patient.onset:
        return patient
    patient, entries = patient.changed(onset=onset), {}
    for skill, entry in patient.all_skills.items():
        scoring = Scoring.of(gym, skill, patient)
        entries[skill] = scoring.divided(scoring.undivided(entry))
    return patient.with_entries(entries)


def prescribe(gym: Gym, patient: str, skill: str, *, trains: bool) -> Gym:
    """The skill keeps its score, goal and limits either way."""
    _listed(gym, patient, skill)
    who = gym.patient[patient]
    return replace_patient(gym, who.with_prescription({*who.skills, skill} if trains else who.skills.keys() - {skill}))


def set_beside(gym: Gym, patient: str, skill: str, *, beside: bool) -> Gym:
    """Say whether someone must stay beside a patient while they train a skill."""
    entry = _listed(gym, patient, skill)
    return set_skill(gym, patient, skill, entry.changed(attendants=int(beside), trains_alone=not beside))


def set_curve(gym: Gym, patient: str, skill: str, curve: Curve) -> Gym:
    """A curve as such, which neither follows a pace nor keeps to a goal."""
    return copy_curve(gym, patient, skill, SkillEntry.of(curve))


def copy_curve(gym: Gym, patient: str, skill: str, source: SkillEntry) -> Gym:
    """The patient keeps their dose, and a filled-in goal takes this skill's pace."""
    entry = _with_dose_of(gym.patient[patient].all_skills.get(skill), Scoring.of(gym, skill).undivided(source))
    return set_skill(gym, patient, skill, Scoring.of(gym, skill).with_pace(entry, entry.pace) if entry.pace else entry)


def _with_dose_of(old: SkillEntry | None, source: SkillEntry) -> SkillEntry:
    """A score that was typed goes with the curve that it began. One from the records was measured all the same."""
    measured = old.measured if old and old.measured and not old.measured.typed else None
    marks = {"pace": source.pace, "goal_hours": source.goal_hours, "measured": measured, "expected": None}
    return SkillEntry.of(source.curve, old).changed(**marks, recovery=None)


def set_score_now(gym: Gym, patient: str, skill: str, score: float, date: datetime.date | None = None) -> Gym:
    """As measured on that date, or else today."""
    old, scoring = gym.patient[patient].all_skills.get(skill), Scoring.of(gym, skill)
    return set_skill(gym, patient, skill, scoring.with_measured(old, score, date or datetime.date.today()))


def set_goal(gym: Gym, patient: str, skill: str, score: float, hours: float) -> Gym:
    return set_skill(gym, patient, skill, Scoring.of(gym, skill).with_goal(_listed(gym, patient, skill), score, hours))


def set_pace(gym: Gym, patient: str, skill: str, pace: PaceName) -> Gym:
    return set_skill(gym, patient, skill, Scoring.of(gym, skill).with_pace(_listed(gym, patient, skill), pace))


def _listed(gym: Gym, patient: str, skill: str) -> SkillEntry:
    if entry := gym.patient[patient].all_skills.get(skill):
        return entry
    raise InputError("Enter the score now first.")


def set_scale(gym: Gym, skill: str, scale: Scale) -> Gym:
    """Scores keep their points if they all fit the new scale, and otherwise their share of it."""
    entries = _curves_in(gym, skill)
    carried = Scoring.of(gym, skill).carried_to(scale, list(entries.values()))
    gym = gym.changed(scales={**gym.scales, skill: scale})
    for patient, entry in zip(entries, carried, strict=True):
        gym = set_skill(gym, patient, skill, entry)
    return gym
