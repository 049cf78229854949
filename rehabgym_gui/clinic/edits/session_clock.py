"""The clock of a running session. `wall` is the real time, in seconds since 1970.

The session's time is worked out from the real time and never counted, so it survives sleep and restarts.
"""

import datetime
from typing import Any

from rehabgym_gui.clinic.document.clock import steps_down, steps_up
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.tables import typed_values
from solver import check
from solver.model.time_passing import facts_at


def progressed(gym: Gym, **changes: Any) -> Gym:
    assert gym.progress
    return gym.changed(progress=gym.progress.changed(**changes))


def minutes_past_start(gym: Gym, wall: float) -> float:
    """By the clock on the wall. Negative before the planned start."""
    return typed_values.minutes_into(gym, f"{datetime.datetime.fromtimestamp(wall):%H:%M:%S}")


def started(gym: Gym, wall: float, *, on_time: bool) -> Gym:
    """Run the plan from its own start time, or else move the start to this very moment."""
    assert gym.current_plan
    progress = Progress(
        minutes=minutes_past_start(gym, wall) if on_time else 0, since=wall, planned=gym.current_plan.blocks
    )
    start = gym.start if on_time else f"{datetime.datetime.fromtimestamp(wall):%H:%M}"
    return _with_same_plan(gym, gym.changed(start=start, by_hand=False, progress=progress))


def elapsed(gym: Gym, wall: float) -> float:
    """Minutes into the session."""
    assert gym.progress
    since = gym.progress.since
    return min(gym.minutes, gym.progress.minutes + (0 if since is None else max(0, wall - since) / 60))


def paused(gym: Gym, wall: float) -> Gym:
    return progressed(gym, minutes=elapsed(gym, wall), since=None)


def resumed(gym: Gym, wall: float) -> Gym:
    return progressed(gym, minutes=elapsed(gym, wall), since=wall)


def stepped(gym: Gym, wall: float) -> Gym:
    """Pause at the beginning of the next step."""
    step = max(0, steps_down(elapsed(gym, wall), gym.step_minutes) + 1)
    return caught_up(progressed(gym, minutes=min(step, gym.steps) * gym.step_minutes, since=None), wall)


def caught_up(gym: Gym, wall: float) -> Gym:
    """Take the plan on screen as followed so far. A step that has begun is no longer open to planning."""
    assert gym.progress
    now = steps_up(max(0, elapsed(gym, wall)), gym.step_minutes)
    if now <= gym.progress.now:
        return gym
    facts = gym.progress.facts
    shown = gym.plan.blocks if gym.plan else ()
    if not gym.current_plan:  # of an outdated plan, only the blocks under way are taken to have gone on
        running = {(block.patient, block.start) for block in gym.problem.running.values()}
        going_on = {
            (b.patient, b.start): b for b in shown if (b.patient, b.start) in running and b.end >= gym.progress.now
        }
        shown = tuple(going_on.get((fact.block.patient, fact.block.start), fact.block) for fact in facts)
    later = gym.changed(
        progress=gym.progress.changed(now=now, facts=facts_at(now, shown, facts)),
        pins=tuple(pin for pin in gym.pins if pin.end >= now and (pin.start >= now or pin in shown)),
        decisions=tuple(decision for decision in gym.decisions if decision.rejects or decision.switch.start >= now),
    )
    return _with_same_plan(gym, later)


def _with_same_plan(old: Gym, new: Gym) -> Gym:
    """What is left of the best plan is still the best: the pins and decisions that lapse concern only the past."""
    time_has_passed = new.problem.now > old.problem.now
    return verdicts.with_same_plan(old, new, new.patient if time_has_passed else ())


def reset(gym: Gym, _wall: float) -> Gym:
    """Forget that the session ran. Absences, failures and new scores stay in the setup."""
    planned, fresh = gym.progress.planned if gym.progress else (), gym.changed(progress=None, plan=None)
    return fresh if check(fresh.problem, planned) else fresh.with_plan(planned)
