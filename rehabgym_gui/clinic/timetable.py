"""A gym's plan, ready to be drawn, printed or listed."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from rehabgym_gui.clinic import scores, words
from rehabgym_gui.clinic.gym import Gym, SavedPlan
from solver.objectives import gains
from solver.plan import Block, Fact, Plan, by_patient, in_order
from solver.rules import UNFINISHED, Violation, check, shortfalls
from solver.switches import Switch, switches


@dataclass(frozen=True, eq=False)
class Timetable:
    """A checked plan with the gym that it was made for."""

    gym: Gym
    plan: SavedPlan
    outdated: bool = False
    unfinished: tuple[Violation, ...] = ()
    """What blocks placed by hand still lack. Until that is nothing they are only pins, and no plan."""

    @classmethod
    def of(cls, gym: Gym) -> "Timetable | None":
        if gym.by_hand and not gym.current_plan:
            broken = check(gym.problem, gym.pins)
            if broken and all(each.rule.kind in UNFINISHED for each in broken):
                return cls(gym, SavedPlan(blocks=gym.pins), unfinished=broken)
        return cls(gym.plan.gym or gym, gym.plan, gym.plan.gym is not None) if gym.plan else None

    @property
    def current(self) -> bool:
        return not self.outdated and not self.unfinished

    @property
    def editable(self) -> bool:
        return not self.outdated and bool(self.gym.patients and self.gym.robots)

    def with_initials(self) -> "Timetable":
        """Patients who share initials are numbered."""
        seen: Counter[str] = Counter()
        patients = []
        for patient in self.gym.patients:
            initials = "".join(word[0].upper() + "." for word in re.findall(r"\w[\w’']*", patient.label)[:4]) or "?"
            seen[initials] += 1
            patients.append(patient.changed(name=initials + f" ({seen[initials]})" * (seen[initials] > 1)))
        return replace(self, gym=self.gym.changed(patients=tuple(patients)))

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
    def upcoming(self) -> tuple[Switch, ...]:
        """In the order in which they next need the therapist."""
        now = self.gym.problem.now
        ahead = (switch for switch in self.switches if switch.start >= now)
        return tuple(sorted(ahead, key=lambda switch: switch.leave if switch.leave >= now else switch.start))

    @cached_property
    def accepted(self) -> frozenset[Switch]:
        return frozenset(decision.switch for decision in self.gym.decisions if not decision.rejects)

    @cached_property
    def after_accepted(self) -> frozenset[Block]:
        """The blocks that an accepted switch leads to."""
        starts = {(switch.patient, switch.start) for switch in self.accepted}
        return frozenset(block for block in self.blocks if (block.patient, block.start) in starts)

    @cached_property
    def unreviewed(self) -> tuple[Switch, ...]:
        return tuple(switch for switch in self.upcoming if switch not in self.accepted)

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

    def warning(self) -> str:
        """What a therapist must not overlook."""
        if self.unfinished:
            more = f" And {len(self.unfinished) - 2} more." * (len(self.unfinished) > 2)
            return " ".join(words.violation(self.gym, each) for each in self.unfinished[:2]) + more
        short = (
            f"{words.rule(self.gym, each.rule)}, and can now get only {steps * self.gym.step_minutes:g} minutes."
            for each in shortfalls(self.gym.problem, self.blocks)
            for steps in [sum(block.steps for block in each.blocks)]
        )
        return " ".join([*islice(short, 4), self.left_out()]).strip()

    def whereabouts(self, patient: str, step: float) -> str:
        """Where a patient is at a moment of the session."""
        gym, problem, own = self.gym, self.gym.problem, self.of_patient[patient]
        for block in own:
            if block.start <= step < problem.held(block)[1]:
                leaving = step >= block.end or Fact(block, "cut") in problem.facts
                stops = f" to {gym.clock(block.end)}" * (block == own[-1] and block.end < gym.steps)
                return f"Leaving {gym.robot[block.robot].label}" if leaving else gym.robot[block.robot].label + stops
        away = any(start <= step < end for start, end in problem.patient[patient].unavailable)
        if following := next((block for block in own if block.start > step), None):
            return f"{'Away' if away else 'Rest'} until {gym.clock(following.start)}"
        return "Away" if away else "Done" if own else "No robot planned"

    def heading(self) -> str:
        return f"Session plan {self.gym.span(0, self.gym.steps)}"

    def draft_mark(self) -> str:
        return (
            f"DRAFT: {words.counted(len(self.unreviewed), 'switch', 'switches')} not reviewed"
            if self.unreviewed
            else ""
        )

    def reviewed(self) -> str:
        total = len(self.upcoming)
        return (
            f"{total - len(self.unreviewed)} of {words.counted(total, 'switch', 'switches')} reviewed" if total else ""
        )


def minutes_by_skill(gym: Gym, blocks: Iterable[Block]) -> dict[tuple[str, str], float]:
    """By patient and skill."""
    steps: Counter[tuple[str, str]] = Counter()
    for block in blocks:
        steps[block.patient, gym.robot[block.robot].trains] += block.steps
    return {key: count * gym.step_minutes for key, count in steps.items()}
