"""The therapist's decisions on a plan. Each takes a gym and gives a new one."""

from collections.abc import Iterable
from functools import partial, reduce

from rehabgym_gui.clinic.document.gym import Gym
from solver import check
from solver.model.rules import Rule
from solver.model.switches import Decision
from solver.preferences import choices


def merged(gym: Gym, decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """A new verdict on a switch replaces the old one."""
    new = {decision.switch: decision for decision in decisions}
    kept = (decision for decision in gym.decisions if decision.switch not in new)
    return (*kept, *new.values())


def decide(gym: Gym, decisions: Iterable[Decision]) -> Gym:
    return tightened(gym, gym.changed(decisions=merged(gym, decisions)))


def tightened(old: Gym, new: Gym) -> Gym:
    """If `new` only adds rules, and the plan keeps them, then the plan is still current and its proof still holds."""
    added = all(set(getattr(old, key)) <= set(getattr(new, key)) for key in ("pins", "decisions", "removed"))
    if not added:
        return new
    new_rules = set(overrides(new)) - set(overrides(old))
    decided = {rule.patient for rule in new_rules if rule.kind != "pin"}
    decided |= {rule.decision.switch.arriving for rule in new_rules if rule.decision}
    return with_same_plan(old, new, decided, keep_marks=True)


def with_same_plan(old: Gym, new: Gym, narrowed: Iterable[str], *, keep_marks: bool = False) -> Gym:
    """`new` with the plan of `old`, if that keeps its rules. `narrowed` are the patients who now have fewer options.

    A patient who can train less may no longer hold a lowered share down, and the plan's proof then lapses.
    """
    plan = old.current_plan
    if plan is None or check(new.problem, plan.blocks, share=plan.share):
        return new
    kept = partial(
        new.with_plan, plan.blocks, objective=plan.objective, share=plan.share, moved=plan.moved if keep_marks else ()
    )
    if plan.share and plan.share.steps < new.problem.everyone_steps:
        trained = (
            new.trained_steps(block for block in plan.blocks if block.patient == patient) for patient in narrowed
        )
        if any(steps <= plan.share.steps for steps in trained):
            return kept()
    return kept(proven=plan.proven, bound=plan.bound)


def overrides(gym: Gym) -> list[Rule]:
    """Everything that the therapist has decided, as the rules that it makes."""
    return [
        *(Rule("decision", decision.switch.patient, decision=decision) for decision in gym.decisions),
        *(Rule("pin", pin.patient, pin.robot, pin=pin) for pin in gym.pins),
        *(Rule("removed", *pair) for pair in gym.removed),
    ]


def can_release(rule: Rule) -> bool:
    """Pins and decisions can be released in one click. A clinical rule is only ever changed in the setup."""
    return rule.kind in ("decision", "pin", "removed")


def release(gym: Gym, rules: Iterable[Rule]) -> Gym:
    gone = tuple(rules)
    kept = [rule for rule in overrides(gym) if rule not in gone]
    return gym.changed(
        decisions=tuple(rule.decision for rule in kept if rule.decision),
        pins=tuple(rule.pin for rule in kept if rule.pin),
        removed=tuple((rule.patient, rule.robot) for rule in kept if rule.kind == "removed"),
        choices=reduce(choices.with_release, gone, gym.choices),
    )
