"""Rewrites the skills that blocks, switches and set-ups name. They name one only on a robot that trains several."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rehabgym_gui.clinic.document.gym import Gym
from solver import Block
from solver.model.switches import Decision

Label = Callable[[str, str], str]
"""Takes a robot's id and the skill that is named on it, and gives the skill to name."""


def relabelled(gym: Gym, label: Label) -> dict[str, Any]:
    """The gym's `pins`, `decisions` and `progress`, with their skills named anew."""

    def block(old: Block) -> Block:
        return replace(old, skill=label(old.robot, old.skill))

    def decision(old: Decision) -> Decision:
        switch = old.switch
        source, target = label(switch.source, switch.source_skill), label(switch.target, switch.target_skill)
        return replace(old, switch=replace(switch, source_skill=source, target_skill=target))

    progress = gym.progress and gym.progress.changed(
        facts=tuple(replace(fact, block=block(fact.block)) for fact in gym.progress.facts),
        set_ups=tuple(replace(each, skill=label(each.robot, each.skill)) for each in gym.progress.set_ups),
        planned=tuple(map(block, gym.progress.planned)),
    )
    return {"pins": tuple(map(block, gym.pins)), "decisions": tuple(map(decision, gym.decisions)), "progress": progress}
