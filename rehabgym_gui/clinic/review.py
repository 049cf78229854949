"""The therapist's decisions on a plan. Each takes a gym and gives a new one."""

from collections.abc import Iterable

from rehabgym_gui.clinic.gym import Gym
from solver import check
from solver.rules import Rule
from solver.switches import Decision


def merged(gym: Gym, decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """A new verdict on a switch replaces the old one."""
    new = {decision.switch: decision for decision in decisions}
    kept = (decision for decision in gym.decisions if decision.switch not in new)
    return (*kept, *new.values())


def decide(gym: Gym, decisions: Iterable[Decision]) -> Gym:
    return tightened(gym, gym.changed(decisions=merged(gym, decisions)))


def tightened(old: Gym, new: Gym) -> Gym:
    """If `new` only adds rules, and the plan keeps them, then the plan is still current and its proof still holds."""
    plan = old.current_plan
    added = all(set(getattr(old, key)) <= set(getattr(new, key)) for key in ("pins", "decisions", "removed"))
    if plan and added and not check(new.problem, plan.blocks):
        return new.with_plan(
            plan.blocks, proven=plan.proven, objective=plan.objective, bound=plan.bound, moved=plan.moved
        )
    return new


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
    )
