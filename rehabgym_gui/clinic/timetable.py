"""A gym's plan, ready to be drawn, printed or listed."""

from dataclasses import dataclass
from functools import cached_property

from rehabgym_gui.clinic import scores, words
from rehabgym_gui.clinic.gym import Gym, SavedPlan
from solver.objectives import gains
from solver.plan import Block, Plan, by_patient, in_order
from solver.switches import Decision, Switch, switches


@dataclass(frozen=True, eq=False)
class Timetable:
    """A checked plan with the gym that it was made for."""

    gym: Gym
    plan: SavedPlan
    outdated: bool

    @classmethod
    def of(cls, gym: Gym) -> "Timetable | None":
        return cls(gym.plan.gym or gym, gym.plan, gym.plan.gym is not None) if gym.plan else None

    @cached_property
    def blocks(self) -> Plan:
        return in_order(self.plan.blocks)

    @cached_property
    def of_patient(self) -> dict[str, list[Block]]:
        """Every patient's blocks, in the gym's order of patients."""
        found = by_patient(self.blocks)
        return {patient.id: found.get(patient.id, []) for patient in self.gym.patients}

    @cached_property
    def switches(self) -> tuple[Switch, ...]:
        return switches(self.blocks)

    @cached_property
    def unreviewed(self) -> tuple[Switch, ...]:
        return tuple(switch for switch in self.switches if Decision("accept", switch) not in self.gym.decisions)

    @cached_property
    def gains(self) -> dict[str, float]:
        return gains(self.gym.problem, self.blocks)

    @property
    def total_gain(self) -> float:
        return sum(self.gains.values())

    def gain_of(self, block: Block) -> float:
        return self.gym.problem.curve_of(block).gain(block.steps)

    def scores_of(self, block: Block) -> str:
        """Such as `Arm 24 → 27.5 of 66`: a block's predicted effect, in its scale's points."""
        skill, curve = self.gym.robot[block.robot].trains, self.gym.problem.curve_of(block)
        scale = self.gym.scale(skill)
        before, after = (round(scale.points(curve.level(steps)), 1) for steps in (0, block.steps))
        return f"{skill} {before:g} → {after:g} of {scale.max:g}"

    def quality(self) -> str:
        """How good the plan is known to be. It is called the best possible only with a proof."""
        gym, plan = self.gym, self.plan
        if plan.proven:
            return "Best possible plan" + (" with your decisions" if gym.pins or gym.decisions or gym.removed else "")
        if plan.bound is None or plan.objective is None or plan.objective <= 0:
            return "A valid plan, not proven best"
        short = (plan.bound - plan.objective) / plan.bound
        return f"A valid plan, at most {-(-short * 1000 // 1) / 10:g}% short of the best"

    def left_out(self) -> str:
        """Names anyone without training, or is empty."""
        names = []
        for patient in self.gym.patients:
            if not self.of_patient[patient.id]:
                curves = [entry.curve for name, entry in patient.skills.items() if name in self.gym.skills]
                why = " (already at the ceiling)" if all(map(scores.at_ceiling, curves)) else ""
                names.append(patient.label + (why if curves else " (no scores for today’s robots)"))
        return f"No training for {words.listing(names)}." if names else ""

    def reviewed(self) -> str:
        total = len(self.switches)
        return (
            f"{total - len(self.unreviewed)} of {words.counted(total, 'switch', 'switches')} reviewed" if total else ""
        )
