"""Kinds of robot, which fill in a new robot's skill, scale and times."""

from dataclasses import dataclass

from rehabgym_gui.clinic.document.entries import RobotEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits


@dataclass(frozen=True)
class RobotKind:
    """Its minutes are placeholders, for a clinic to replace with its own."""

    name: str
    skill: str
    enter_minutes: float
    exit_minutes: float
    min_block_minutes: float = 0


KINDS = (
    RobotKind("Arm robot", "Arm", 4, 2),
    RobotKind("Hand robot", "Hand", 4, 2),
    RobotKind("Gait trainer", "Gait", 7, 3, min_block_minutes=20),
    RobotKind("Balance board", "Balance", 2, 1),
)


def add_robot(gym: Gym, kind: RobotKind) -> Gym:
    names = [robot.label for robot in gym.robots]
    name = setup_edits.unused(f"{kind.name} ", names, 2) if kind.name in names else kind.name
    gym = setup_edits.add_robot(gym)
    robot = gym.robots[-1].id
    gym = setup_edits.change_robot(
        gym,
        robot,
        name=name,
        enter_minutes=kind.enter_minutes,
        exit_minutes=kind.exit_minutes,
        min_block_minutes=kind.min_block_minutes,
    )
    return setup_edits.set_robot_skill(gym, robot, kind.skill)


def has_placeholder_times(robot: RobotEntry) -> bool:
    times = robot.trains, robot.enter_minutes, robot.exit_minutes
    return any(times == (kind.skill, kind.enter_minutes, kind.exit_minutes) for kind in KINDS)
