"""What must hold between the parts of a gym. Each check raises a `ValueError` that names the place."""

from collections.abc import Iterator
from typing import NamedTuple

from rehabgym_gui.clinic.basics.input_error import quoted
from rehabgym_gui.clinic.document.gym_input import GymInput
from rehabgym_gui.clinic.document.progress import Progress

_LAST_STEP = 10**12


class _Reference(NamedTuple):
    place: str
    patient: str | None
    robot: str | None


def check(gym: GymInput) -> None:
    _check_ids(gym)
    _check_references(gym)
    _check_pins(gym)
    if gym.progress:
        _check_facts(gym, gym.progress)
        _check_under_way(gym.progress)
        _check_set_ups(gym.progress)


def _check_ids(gym: GymInput) -> None:
    for key, entries in (("robots", gym.robots), ("patients", gym.patients)):
        ids = [entry.id for entry in entries]
        for index, name in enumerate(ids):
            if name in ids[:index]:
                raise ValueError(f"{key}[{index}].id: the id {quoted(name)} is used twice")


def _references(gym: GymInput) -> Iterator[_Reference]:
    for index, patient in enumerate(gym.patients):
        yield from (_Reference(f"patients[{index}].avoid", patient.id, robot) for robot in patient.avoid)
    for index, pin in enumerate(gym.pins):
        yield _Reference(f"pins[{index}]", pin.patient, pin.robot)
    for index, pair in enumerate(gym.removed):
        yield _Reference(f"removed[{index}]", *pair)
    for index, decision in enumerate(gym.decisions):
        yield _Reference(f"decisions[{index}]", decision.switch.patient, decision.switch.source)
        yield _Reference(f"decisions[{index}]", decision.switch.arriving, decision.switch.target)
    for index, choice in enumerate(gym.choices):
        yield _Reference(f"choices[{index}]", choice.patient, choice.robot)
        yield _Reference(f"choices[{index}]", choice.patient, choice.source or None)
    for index, preference in enumerate(gym.preferences):
        yield _Reference(f"preferences[{index}]", preference.patient or None, preference.robot or None)
    for index, set_up in enumerate(gym.progress.set_ups if gym.progress else ()):
        yield _Reference(f"progress.set_ups[{index}]", set_up.patient, set_up.robot)


def _check_references(gym: GymInput) -> None:
    for place, patient, robot in _references(gym):
        if patient is not None and patient not in gym.patient:
            raise ValueError(f"{place}: there is no patient with the id {quoted(patient)}")
        if robot is not None and robot not in gym.robot:
            raise ValueError(f"{place}: there is no robot with the id {quoted(robot)}")


def _check_pins(gym: GymInput) -> None:
    for index, pin in enumerate(gym.pins):
        if pin.start < 0 or pin.steps < 1:
            raise ValueError(f"pins[{index}]: start must be at least 0, and steps at least 1")


def _check_facts(gym: GymInput, progress: Progress) -> None:
    if progress.now > gym.steps:
        raise ValueError("The session cannot end before the time that it has already run")
    for block in (fact.block for fact in progress.facts):
        patient, robot = gym.patient.get(block.patient), gym.robot.get(block.robot)
        if not patient or not robot or gym.skill_of(block) not in patient.all_skills:
            raise ValueError(
                f"The block at {gym.clock(block.start)} has happened, so its patient, robot and score must stay"
            )
        if not 0 <= block.start < block.end <= progress.now:
            raise ValueError("progress.facts: a block must lie before `now`")


def _check_under_way(progress: Progress) -> None:
    running = [fact.block for fact in progress.facts if fact.state == "running"]
    patients, robots = {block.patient for block in running}, {block.robot for block in running}
    shared = len(patients) < len(running) or len(robots) < len(running)
    if shared or any(block.end != progress.now for block in running):
        raise ValueError("progress.facts: running blocks must reach `now`, and share no patient or robot")


def _check_set_ups(progress: Progress) -> None:
    running = [fact.block for fact in progress.facts if fact.state == "running"]
    patients, robots = {block.patient for block in running}, {block.robot for block in running}
    for index, set_up in enumerate(progress.set_ups):
        place = f"progress.set_ups[{index}]"
        if not progress.now:
            raise ValueError(f"{place}: no set-up can be under way while `now` is 0")
        if not progress.now <= set_up.until <= _LAST_STEP:
            raise ValueError(f"{place}.until: must be from `now` ({progress.now}) to {_LAST_STEP}")
        if set_up.patient in patients or set_up.robot in robots:
            raise ValueError(f"{place}: shares its patient or robot with another set-up, or with a running block")
        patients.add(set_up.patient)
        robots.add(set_up.robot)
