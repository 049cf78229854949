"""What can happen in a running session. Each event takes a gym and gives a new one, to be re-planned."""

from collections.abc import Callable
from dataclasses import replace

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import scores
from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, PatientEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Observation
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.edits.session_clock import progressed
from solver import Block
from solver.fitting.in_session import observed
from solver.model.plan import Fact
from solver.model.time_passing import cut_short

FOR_GOOD = 24 * 60.0
"""Minutes that outlast the session, even if it is made longer."""


def _now(gym: Gym) -> float:
    return gym.problem.now * gym.step_minutes


def _released(gym: Gym, hit: Callable[[str, str], bool]) -> Gym:
    """Without the pins and the switches to keep that concern a patient or robot. Rejections still stand."""
    decisions = []
    for decision in gym.decisions:
        switch = decision.switch
        if not hit(switch.patient, switch.source) and not hit(switch.patient, switch.target):
            decisions.append(decision)
        elif decision.rejects:  # a rest of no length bans the switch and asks for nothing more
            decisions.append(
                replace(decision, verdict="rest", until=switch.leave) if decision.verdict == "stay" else decision
            )
    return gym.changed(
        pins=tuple(pin for pin in gym.pins if not hit(pin.patient, pin.robot)), decisions=tuple(decisions)
    )


def _interrupted(gym: Gym, hit: Callable[[str, str], bool]) -> Gym:
    facts = cut_short(gym.problem.facts, lambda block: hit(block.patient, block.robot))
    cut = {fact.block.patient for fact in set(facts) - set(gym.problem.facts)}
    return _released(progressed(gym, facts=facts), lambda patient, robot: hit(patient, robot) or patient in cut)


def away(gym: Gym, patient: str, minutes: float) -> Gym:
    """A patient is tired or leaves: they do not train for so many minutes from now."""
    windows = (*gym.patient[patient].unavailable, (_now(gym), _now(gym) + minutes))
    return _interrupted(setup_edits.change_patient(gym, patient, unavailable=windows), lambda who, _: who == patient)


def robot_fails(gym: Gym, robot: str) -> Gym:
    windows = (*gym.robot[robot].unavailable, (_now(gym), _now(gym) + FOR_GOOD))
    return _interrupted(setup_edits.change_robot(gym, robot, unavailable=windows), lambda _, what: what == robot)


def is_out(gym: Gym, windows: tuple[tuple[float, float], ...]) -> bool:
    return any(start <= _now(gym) < end for start, end in windows)


def _ended(gym: Gym, windows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    ended = ((start, _now(gym) if start <= _now(gym) < end else end) for start, end in windows)
    return tuple((start, end) for start, end in ended if start < end)


def robot_back(gym: Gym, robot: str) -> Gym:
    return setup_edits.change_robot(gym, robot, unavailable=_ended(gym, gym.robot[robot].unavailable))


def patient_back(gym: Gym, patient: str) -> Gym:
    return setup_edits.change_patient(gym, patient, unavailable=_ended(gym, gym.patient[patient].unavailable))


def walks_in(gym: Gym, entry: PatientEntry) -> Gym:
    if len(gym.patients) >= MAX_PATIENTS:
        raise InputError(f"A gym has at most {MAX_PATIENTS} patients.")
    new = entry.changed(
        id=setup_edits.add_patient(gym).patients[-1].id, unavailable=((0, _now(gym)),) if _now(gym) else ()
    )
    return gym.changed(patients=(*gym.patients, new))


def longer(gym: Gym, minutes: float) -> Gym:
    """Or with negative minutes shorter, though never shorter than it has run."""
    change = steps_up(abs(minutes), gym.step_minutes) * (1 if minutes > 0 else -1)
    steps = max(gym.steps + change, gym.problem.now, 1)
    late = {pin.patient for pin in gym.pins if pin.end > steps}
    late |= {d.switch.patient for d in gym.decisions if d.switch.start + gym.problem.min_block_steps > steps}
    late |= {d.switch.patient for d in gym.decisions if d.verdict == "stay" and d.until > steps}
    return _released(gym.changed(steps=steps), lambda patient, _: patient in late)


def score_seen(gym: Gym, patient: str, skill: str, score: float) -> Gym:
    assert gym.progress
    scale = gym.scale(skill)
    scores.check_score(score, scale)
    own = (fact.block for fact in gym.problem.facts if fact.block.patient == patient)
    lengths = [block.steps for block in own if gym.robot[block.robot].trains == skill]
    counted_steps = sum(gym.problem.patient[patient].counted(steps) for steps in lengths)
    entry = gym.patient[patient].skills[skill]
    curve = observed(entry.curve, counted_steps, scale.percent(score))
    moved = SkillEntry.of(curve, entry).changed(goal_hours=None)  # it no longer passes through a typed goal
    seen = Observation(patient=patient, skill=skill, minutes=sum(lengths) * gym.step_minutes, score=score)
    return progressed(setup_edits.set_skill(gym, patient, skill, moved), scores=(*gym.progress.scores, seen))


# The app takes the plan as followed. The events below are the therapist saying that it was not.


def last_left(gym: Gym, patient: str) -> Block | None:
    """The latest block that the patient is taken to have left, unless an event ended it."""
    ended = [fact for fact in gym.problem.facts if fact.block.patient == patient and fact.state != "running"]
    last = max(ended, key=lambda fact: fact.block.start, default=None)
    return last.block if last and last.state == "done" else None


def not_arrived(gym: Gym, patient: str, minutes: float) -> Gym:
    """A patient has not come yet, and will not for so many minutes: the block that they are taken to be on is void."""
    facts = tuple(fact for fact in gym.problem.facts if fact.block != gym.problem.running.get(patient))
    windows = (*gym.patient[patient].unavailable, (0, _now(gym) + minutes))
    gym = setup_edits.change_patient(progressed(gym, facts=facts), patient, unavailable=windows)
    return _released(gym, lambda who, _: who == patient)


def stayed_on(gym: Gym, block: Block, steps: int | None) -> Gym:
    """A patient left a block so many steps later than planned; or with None, they are there still."""
    facts = _stayed(gym, list(gym.problem.facts), block, steps)
    moved = {fact.block.patient for fact in set(facts) ^ set(gym.problem.facts)}
    return _released(progressed(gym, facts=tuple(facts)), lambda patient, _: patient in moved)


def _stayed(gym: Gym, facts: list[Fact], source: Block, steps: int | None) -> list[Fact]:
    """Whoever was to follow on that robot had to wait, and so stayed on their own robot too."""
    problem = gym.problem
    end = problem.now if steps is None else min(problem.now, source.end + steps)
    longer = replace(source, steps=end - source.start)
    result, waiting = [Fact(longer, "running" if steps is None else "done")], []
    for fact in facts:
        block, free = fact.block, problem.held(longer)[1]
        if (block.patient == source.patient or block.robot == source.robot) and source.start < block.start < free:
            result += [replace(fact, block=replace(block, start=free, steps=block.end - free))] * (free < block.end)
            before = (f.block for f in facts if f.block.patient == block.patient != source.patient)
            waiting += [other for other in before if problem.held(other)[1] == block.start]
        elif block != source:
            result.append(fact)
    for other in waiting:
        if any(fact.block == other for fact in result):
            result = _stayed(gym, result, other, steps)
    return sorted(result, key=lambda fact: (fact.block.start, fact.block))
