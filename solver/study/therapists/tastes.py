"""The hidden tastes of the simulated therapists. Each is drawn so that the group's first plan goes against it."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.model.plan import Plan, by_patient
from solver.model.problem import Problem
from solver.model.switches import Switch, switches
from solver.preferences.evidence import ALIKE_MINUTES
from solver.preferences.learning import SWITCH_LEVELS
from solver.preferences.preference import Preference
from solver.study.therapists.sessions import STEP_MINUTES

EXPRESSIBLE = ("few switches", "keeps off", "puts on", "block lengths", "several tastes")
OTHERS = ("order of robots", "no late switches", "no taste")
THERAPISTS = (*EXPRESSIBLE, *OTHERS)


@dataclass(frozen=True)
class Taste:
    least_worth: float = 0
    """She rejects a switch that gains less than these minutes of training."""
    off: tuple[tuple[str, str], ...] = ()
    on: tuple[tuple[str, str], ...] = ()
    most_steps: Mapping[str, int] = field(default_factory=dict)
    least_steps: Mapping[str, int] = field(default_factory=dict)
    bad_order: tuple[tuple[str, str], ...] = ()
    """Nobody is to go from the first robot straight to the second. No preference can say that."""
    last_switch: int | None = None
    """Nobody is to leave a robot for another after this step. No preference can say that either."""

    def dislikes(self, switch: Switch, worth: float | None) -> bool:
        is_late = self.last_switch is not None and switch.leave > self.last_switch
        is_minor = worth is not None and worth < self.least_worth
        return is_late or is_minor or (switch.source, switch.target) in self.bad_order

    def has(self, preference: Preference) -> bool:
        """A threshold for switches is hers up to the first level above her own."""
        if preference.kind == "switch":
            highest = min((level for level in SWITCH_LEVELS if level > self.least_worth), default=0)
            return bool(self.least_worth) and preference.minutes <= highest
        if preference.robot:
            return (preference.patient, preference.robot) in (self.off if preference.kind == "keep_off" else self.on)
        steps = (self.most_steps if preference.kind == "at_most" else self.least_steps).get(preference.patient)
        return steps is not None and abs(steps * STEP_MINUTES - preference.minutes) <= ALIKE_MINUTES


def draw_taste(therapist: str, first: Problem, plan: Plan, rng: random.Random) -> Taste:
    blocks_of = by_patient(plan)
    one, other = rng.sample(sorted(blocks_of), 2)

    def used(patient: str) -> tuple[str, str]:
        return patient, rng.choice(blocks_of[patient]).robot

    def least_used(patient: str) -> tuple[str, str]:
        steps = {block.robot: block.steps for block in blocks_of[patient]}
        able = [robot.id for robot in first.robots if robot.skill in first.patient[patient].skills]
        return patient, min(able, key=lambda robot: steps.get(robot, 0))

    def shorter(patient: str) -> dict[str, int]:
        return {patient: max(3, max(block.steps for block in blocks_of[patient]) - 2)}

    def longer(patient: str) -> dict[str, int]:
        return {patient: min(8, min(block.steps for block in blocks_of[patient]) + 2)}

    moves = sorted({(switch.source, switch.target) for switch in switches(plan)})
    return {
        "few switches": Taste(least_worth=rng.uniform(6, 15)),
        "keeps off": Taste(off=(used(one), used(other))),
        "puts on": Taste(on=(least_used(one), least_used(other))),
        "block lengths": Taste(most_steps=shorter(one), least_steps=longer(other)),
        "several tastes": Taste(least_worth=rng.uniform(3, 8), off=(used(one),), most_steps=shorter(other)),
        "order of robots": Taste(bad_order=tuple(rng.sample(moves, min(2, len(moves))))),
        "no late switches": Taste(last_switch=first.steps // 2),
        "no taste": Taste(),
    }[therapist]
