"""The clock of a running session. `wall` is the real time, in seconds since 1970.

The session's time is worked out from the real time and never counted, so it survives sleep and restarts.
"""

import datetime
import uuid
from dataclasses import replace
from typing import Any

from rehabgym_gui.clinic.document import summer_time, visits
from rehabgym_gui.clinic.document.clock import read_time, steps_down, steps_up
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Observation, Progress
from rehabgym_gui.clinic.edits import appointments, releasing, setup_edits, start_time, verdicts
from solver import check
from solver.model.plan import Fact, Plan
from solver.model.time_passing import facts_after, set_ups_at
from solver.model.under_way import UnderWay
from solver.model.visits import visit_of

_CLOCK_SLACK = 1
"""A clock that goes back by less than these minutes is only being synchronised."""


def progressed(gym: Gym, **changes: Any) -> Gym:
    assert gym.progress
    return gym.changed(progress=gym.progress.changed(**changes))


def minutes_past_start(gym: Gym, wall: float) -> float:
    """Real minutes since the clock on the wall showed the planned start. Negative before that."""
    today = datetime.date.fromtimestamp(wall)
    starts = (summer_time.moment_of(today + datetime.timedelta(days), read_time(gym.start)) for days in (-1, 0, 1))
    past = [round((wall - start) / 60, 6) for start in starts if start is not None]
    return min(past, key=lambda minutes: abs(minutes - gym.minutes / 2))


def started(gym: Gym, wall: float, *, on_time: bool, keeps_its_end: bool = False) -> Gym:
    """Run the plan from its own start time, or else move the start to this very moment.

    Appointments and absences keep their clock times, and the plan is outdated if it no longer fits them.
    A session that `keeps_its_end`, as one of appointments does, loses the minutes that are gone.
    """
    gym = appointments.fixed(gym)
    plan = gym.current_plan
    assert plan
    late = minutes_past_start(gym, wall)
    if not on_time and (keeps_its_end or visits.are_staggered(gym)) and abs(late) < gym.minutes:
        return _joined_late(started(gym, wall, on_time=True), late)
    moved = gym if on_time else start_time.moved(gym, f"{datetime.datetime.fromtimestamp(wall):%H:%M}")
    minutes = minutes_past_start(gym, wall) if on_time else 0
    began = round(wall - 60 * minutes) if on_time else wall - wall % 60
    planned_start = None if moved.start == gym.start else gym.start
    progress = Progress(minutes=minutes, since=wall, began=began, planned=plan.blocks, planned_start=planned_start)
    date = gym.date and datetime.date.fromtimestamp(wall)  # whichever day it was prepared for
    session = gym.session if gym.session and not gym.done else uuid.uuid4().hex  # a file may be run on many days
    choices = () if gym.done else gym.choices
    running = moved.changed(by_hand=False, progress=progress, date=date, session=session, done=None, choices=choices)
    if _closed_steps(running) == _closed_steps(gym):
        return _with_same_plan(gym, running)
    if not check(running.problem, plan.blocks, share=plan.share):
        return running.with_plan(plan.blocks, objective=plan.objective, share=plan.share)
    return releasing.with_what_can_hold(progressed(running, planned=()))


def _joined_late(running: Gym, minutes: float) -> Gym:
    """The session keeps its clock times. Nothing has happened in the minutes that are gone."""
    if minutes < running.step_minutes:
        return running
    return releasing.with_what_can_hold(progressed(running, now=steps_up(minutes, running.step_minutes)))


def _closed_steps(gym: Gym) -> list[int]:
    problem = gym.problem
    absences = [problem.mask(each.unavailable) for owners in (problem.patients, problem.robots) for each in owners]
    stays = [problem.mask([visit_of(problem, patient.id)]) for patient in problem.patients]
    return [*absences, *stays, *map(problem.mask, zip(problem.staff_away))]


def elapsed(gym: Gym, wall: float) -> float:
    """Minutes into the session."""
    assert gym.progress
    since = gym.progress.since
    return min(gym.minutes, gym.progress.minutes + (0 if since is None else max(0, wall - since) / 60))


def is_behind_the_run(gym: Gym, wall: float) -> bool:
    """Whether steps count as past that the clock has not reached. The computer's clock was ahead, and was put right."""
    assert gym.progress
    reached = steps_up(max(0, elapsed(gym, wall)) + _CLOCK_SLACK, gym.step_minutes)
    is_clock_running = gym.progress.since is not None and wall >= gym.progress.since
    return is_clock_running and reached < gym.progress.now


def taken_back_to_the_clock(gym: Gym, wall: float) -> Gym:
    """Forget what was presumed to have happened after this moment. The same blocks stay the plan, if they can."""
    assert gym.progress
    now = steps_up(max(0, elapsed(gym, wall)), gym.step_minutes)
    blocks = gym.current_plan.blocks if gym.current_plan else _only_what_is_under_way(gym)
    facts = tuple(_fact_at(fact, now) for fact in gym.progress.facts if fact.block.start < now)
    rewound = progressed(gym, now=now, facts=facts, set_ups=())
    rewound = progressed(rewound, set_ups=set_ups_at(now, blocks, rewound.problem) if now else ())
    return rewound if check(rewound.problem, blocks) else rewound.with_plan(blocks)


def _fact_at(fact: Fact, now: int) -> Fact:
    if fact.block.end < now:
        return fact
    pauses = tuple((begin, min(end, now)) for begin, end in fact.pauses if begin < now)
    return Fact(replace(fact.block, steps=now - fact.block.start), "running", pauses)


def paused(gym: Gym, wall: float) -> Gym:
    return progressed(gym, minutes=elapsed(gym, wall), since=None)


def resumed(gym: Gym, wall: float) -> Gym:
    return progressed(gym, minutes=elapsed(gym, wall), since=wall)


def stepped(gym: Gym, wall: float) -> Gym:
    """Pause at the beginning of the next step."""
    step = max(0, steps_down(elapsed(gym, wall), gym.step_minutes) + 1)
    return advanced(progressed(gym, minutes=min(step, gym.steps) * gym.step_minutes, since=None), wall)


def advanced(gym: Gym, wall: float) -> Gym:
    """Take the plan on screen as followed so far. A step that has begun is no longer open to planning."""
    assert gym.progress
    if is_behind_the_run(gym, wall):
        return taken_back_to_the_clock(gym, wall)
    now = steps_up(max(0, elapsed(gym, wall)), gym.step_minutes)
    if now <= gym.progress.now:
        return gym
    shown = gym.current_plan.blocks if gym.current_plan else _only_what_is_under_way(gym)
    progress = gym.progress.changed(
        now=now,
        facts=facts_after(gym.problem, shown, now),
        set_ups=set_ups_at(now, shown, gym.problem),
        planned=gym.progress.planned if gym.progress.now else gym.progress.planned or shown,
    )
    later = gym.changed(
        progress=progress,
        pins=tuple(pin for pin in gym.pins if pin.end >= now and (pin.start >= now or pin in shown)),
        decisions=tuple(decision for decision in gym.decisions if decision.rejects or decision.switch.start >= now),
    )
    return _with_same_plan(gym, later)


def _only_what_is_under_way(gym: Gym) -> Plan:
    """Of an outdated plan, only the blocks and the set-ups under way are taken to have gone on."""
    problem = gym.problem
    ahead = (block for block in (gym.plan.blocks if gym.plan else ()) if block.end >= problem.now)
    planned = {(block.patient, block.robot, block.start): block for block in ahead}
    under_way = (*problem.running.values(), *UnderWay(problem).going_ahead.values())
    return (*problem.finished, *(planned.get((each.patient, each.robot, each.start), each) for each in under_way))


def _with_same_plan(old: Gym, new: Gym) -> Gym:
    """What is left of the best plan is still the best: the pins and decisions that lapse concern only the past."""
    time_has_passed = new.problem.now > old.problem.now
    return verdicts.with_same_plan(old, new, new.patient if time_has_passed else ())


def as_score_now(gym: Gym, seen: Observation, date: datetime.date) -> Gym:
    """A score from the run, as if it had been typed in Setup."""
    entry = gym.patient[seen.patient].all_skills.get(seen.skill)
    if entry is None:
        return gym
    given = setup_edits.copy_curve(gym, seen.patient, seen.skill, entry.expected or entry)
    return setup_edits.set_score_now(given, seen.patient, seen.skill, seen.score, date)


def reset(gym: Gym, _wall: float) -> Gym:
    """Forget that the session ran. Absences, failures and new scores stay in the setup."""
    planned = gym.progress.planned if gym.progress else ()
    fresh = gym.changed(progress=None, plan=None, staff=gym.usual_staff)
    for seen in gym.progress.scores if gym.progress else ():
        fresh = as_score_now(fresh, seen, gym.day_of_run)
    return fresh if not planned or check(fresh.problem, planned) else fresh.with_plan(planned)
