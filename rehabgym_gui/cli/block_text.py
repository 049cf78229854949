"""How `solve` and `week` show a block to people."""

from rehabgym_gui.clinic.document.gym import Gym
from solver import Block


def robot_and_skill(gym: Gym, block: Block) -> str:
    """Such as `Armeo (Hand), with a break 09:25–09:30`. The skill is named only on a robot with several."""
    label = gym.place_of(block.robot, block.skill)
    pauses = [gym.span(*pause) for pause in gym.problem.pauses(block)]
    if not pauses:
        return label
    return f"{label}, with {'a break' if len(pauses) == 1 else 'breaks'} {' and '.join(pauses)}"
