"""Changing to another step length, where the gym allows it."""

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits


def with_step_if_it_fits(gym: Gym, step: float) -> Gym:
    """The gym stays as it is if it is running, or if its length, pins or decisions do not fit such steps."""
    try:
        return setup_edits.set_step(gym, step)
    except InputError:
        return gym
