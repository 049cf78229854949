"""Times to get in and out that whole steps make longer, and a step that would lose less."""

from dataclasses import dataclass

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits

_STEPS_TO_OFFER = (2, 3, 1)
"""In minutes, by preference: two divides most doses, and one plans slowest."""
_NEGLIGIBLE_MINUTES = 1


@dataclass(frozen=True)
class Rounding:
    """So many `minutes` to get into or out of a robot are `counted` as more."""

    robot: str
    getting_in: bool
    minutes: float
    counted: float

    @property
    def lost(self) -> float:
        return round(self.counted - self.minutes, 6)


def worst_rounding(gym: Gym) -> Rounding | None:
    """The time that loses most, unless that is negligible."""
    worst = max(_roundings(gym, gym.step_minutes), key=lambda rounding: rounding.lost, default=None)
    return worst if worst and worst.lost > _NEGLIGIBLE_MINUTES else None


def finer_step(gym: Gym) -> float | None:
    """A step that the gym can take, and that loses at most half as much."""

    def lost(step: float) -> float:
        return sum(rounding.lost for rounding in _roundings(gym, step))

    finer = (step for step in _STEPS_TO_OFFER if step < gym.step_minutes)
    return next((step for step in finer if lost(step) <= lost(gym.step_minutes) / 2 and _can_take(gym, step)), None)


def with_step_if_it_fits(gym: Gym, step: float) -> Gym:
    """For the rules that a next session takes over, which are an empty gym: a step once chosen is kept."""
    return setup_edits.set_step(gym, step) if _can_take(gym, step) else gym


def _roundings(gym: Gym, step: float) -> list[Rounding]:
    extras = sorted({patient.extra_minutes for patient in gym.patients} or {0})
    return [
        Rounding(robot.id, getting_in, minutes + extra, steps_up(minutes + extra, step) * step)
        for extra in extras
        for robot in gym.robots
        for getting_in, minutes in ((True, robot.enter_minutes), (False, robot.exit_minutes))
    ]


def _can_take(gym: Gym, step: float) -> bool:
    try:
        setup_edits.set_step(gym.changed(patients=(), pins=(), decisions=(), removed=(), plan=None), step)
    except InputError:
        return False
    return True
