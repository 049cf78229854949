"""Edits of what a gym holds about the therapist's preferences, and of the choices from which they are learnt."""

from collections.abc import Iterable

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import verdicts, weekly_edits
from solver import Result
from solver.model.objectives import gains
from solver.model.switches import Decision
from solver.preferences import choices
from solver.preferences.preference import Preference
from solver.preferences.weighing import worth_in_minutes


def with_preferences(gym: Gym, preferences: Iterable[Preference]) -> Gym:
    wanted = tuple(sorted(preferences))
    return (
        gym
        if wanted == tuple(sorted(gym.preferences))
        else _with_plan_if_relied_on(gym, gym.changed(preferences=wanted))
    )


def with_switch_minutes(gym: Gym, minutes: float) -> Gym:
    return _with_plan_if_relied_on(gym, gym.changed(switch_minutes=minutes))


def _with_plan_if_relied_on(old: Gym, new: Gym) -> Gym:
    """A preference is no rule. So a plan that is under way, reviewed or on slips stays in use, without its proof."""
    plan = old.current_plan
    is_relied_on = old.progress is not None or weekly_edits.is_reviewed(old) or weekly_edits.belongs_to_a_week(old)
    if plan is None or new.current_plan or not is_relied_on:
        return new
    return new.with_plan(plan.blocks, share=plan.share, moved=plan.moved)


def review(gym: Gym, decision: Decision, without_it: Result | None) -> Gym:
    """The therapist's own verdict on one switch. `without_it` is the re-plan if it is rejected, where that is known.

    To accept a switch that a limit forces says nothing.
    """
    worth, plan = None, gym.current_plan
    if without_it and without_it.status == "infeasible" and not decision.rejects:
        return verdicts.decide(gym, [decision])
    if plan and without_it and without_it.has_plan:
        lost = sum(gains(gym.problem, plan.blocks).values()) - without_it.total_gain
        worth = worth_in_minutes(gym.problem, lost, gym.step_minutes)
    noted = choices.with_verdict(gym.choices, gym.problem, decision, worth)
    return verdicts.decide(gym, [decision]).changed(choices=noted)


def accept_all(gym: Gym, decisions: list[Decision]) -> Gym:
    noted = gym.choices
    for decision in decisions:
        noted = choices.with_verdict(noted, gym.problem, decision, in_bulk=True)
    return verdicts.decide(gym, decisions).changed(choices=noted)
