"""What can happen in a running session. Each event takes a gym and gives a new one, to be re-planned."""

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import scores, visits
from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.document.entries import MAX_PATIENTS, PatientEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Observation
from rehabgym_gui.clinic.edits import past, setup_edits
from rehabgym_gui.clinic.edits.releasing import Hit, released, with_what_can_hold
from rehabgym_gui.clinic.edits.session_clock import progressed
from solver import Block, Problem
from solver.fitting.in_session import observed
from solver.model.plan import SetUp
from solver.model.time_passing import cut_short, resting
from solver.model.under_way import UnderWay

FOR_GOOD = 24 * 60.0
"""Minutes that outlast the session, even if it is made longer."""
_CORRECTION = 5
"""A second score within these minutes of training corrects the first."""
_JUST_BEGUN = 15
"""Minutes of presumed training within which a set-up can be said to be going on still."""


def _now(gym: Gym) -> float:
    return gym.problem.now * gym.step_minutes


def _interrupted(gym: Gym, hit: Hit) -> Gym:
    """The solver calls off a set-up that can no longer lead to training."""
    problem = gym.problem
    facts = cut_short(problem.facts, lambda block: hit(block.patient, block.robot))
    stopped = {fact.block.patient for fact in set(facts) - set(problem.facts)}
    stopped |= {set_up.patient for set_up in problem.set_ups if hit(set_up.patient, set_up.robot)}
    return released(progressed(gym, facts=facts), lambda patient, robot: hit(patient, robot) or patient in stopped)


def away(gym: Gym, patient: str, minutes: float) -> Gym:
    """A patient is tired or leaves: they do not train for so many minutes from now."""
    windows = (*gym.patient[patient].unavailable, (_now(gym), _now(gym) + minutes))
    return _interrupted(setup_edits.change_patient(gym, patient, unavailable=windows), lambda who, _: who == patient)


def rests_in_robot(gym: Gym, patient: str, minutes: float) -> Gym:
    """A tired patient rests where they are, without being unstrapped. With 0 minutes, their rest ends."""
    if patient not in gym.problem.running:
        raise InputError(f"{gym.patient[patient].label} is not on a robot.")
    facts = resting(gym.problem, patient, steps_up(minutes, gym.step_minutes))
    return released(progressed(gym, facts=facts), lambda who, _: who == patient)


def is_resting(gym: Gym, patient: str) -> bool:
    own = (fact for fact in gym.problem.facts if fact.block.patient == patient and fact.state == "running")
    return any(end > gym.problem.now for fact in own for _, end in fact.pauses)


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


def comes_early(gym: Gym, patient: str) -> Gym:
    """Their visit begins now, and still ends when it was to."""
    return setup_edits.set_visit(gym, patient, (_now(gym), visits.booked(gym, gym.patient[patient])[1]))


def walks_in(gym: Gym, entry: PatientEntry) -> Gym:
    if len(gym.patients) >= MAX_PATIENTS:
        raise InputError(f"A gym has at most {MAX_PATIENTS} patients.")
    new = entry.changed(
        id=setup_edits.add_patient(gym).patients[-1].id, unavailable=((0, _now(gym)),) if _now(gym) else ()
    )
    return gym.changed(patients=(*gym.patients, new))


def longer(gym: Gym, minutes: float) -> Gym:
    """Or with negative minutes shorter."""
    return with_what_can_hold(gym.changed(steps=end_after(gym, minutes)))


def end_after(gym: Gym, minutes: float) -> int:
    """The step at which a session ends that is made so much longer or shorter. It never ends in the past."""
    change = steps_up(abs(minutes), gym.step_minutes) * (1 if minutes > 0 else -1)
    return max(gym.steps + change, gym.problem.now, 1)


def staff_changes(gym: Gym, people: int) -> Gym:
    """So many helpers arrive, or with a negative number leave."""
    assert gym.staff is not None
    changed = setup_edits.set_staff(gym, gym.staff + people)
    return with_what_can_hold(progressed(changed, staff_at_start=gym.usual_staff))


def score_seen(gym: Gym, patient: str, skill: str, score: float) -> Gym:
    assert gym.progress
    scale = gym.scale(skill)
    scores.check_score(score, scale)
    own = (fact.block for fact in gym.problem.facts if fact.block.patient == patient)
    lengths = [gym.problem.trained_steps(block) for block in own if gym.skill_of(block) == skill]
    counted_steps = sum(gym.problem.patient[patient].counted(steps) for steps in lengths)
    entry = gym.patient[patient].all_skills[skill]
    curve = observed(entry.curve, counted_steps, scale.percent(score))
    # The curve no longer passes through a typed goal, so that is kept beside it.
    moved = SkillEntry.of(curve, entry).changed(goal_hours=None, expected=entry.expected or entry)
    seen = Observation(patient=patient, skill=skill, minutes=sum(lengths) * gym.step_minutes, score=score)
    kept = tuple(each for each in gym.progress.scores if not _corrects(seen, each))
    return progressed(setup_edits.set_skill(gym, patient, skill, moved), scores=(*kept, seen))


def _corrects(new: Observation, old: Observation) -> bool:
    return (new.patient, new.skill) == (old.patient, old.skill) and new.minutes - old.minutes <= _CORRECTION


# The app takes the plan as followed. The events below are the therapist saying that it was not.


def last_left(gym: Gym, patient: str) -> Block | None:
    """The latest block that the patient is taken to have left, unless an event ended it."""
    ended = [fact for fact in gym.problem.facts if fact.block.patient == patient and fact.state != "running"]
    last = max(ended, key=lambda fact: fact.block.start, default=None)
    return last.block if last and last.state == "done" else None


def not_arrived(gym: Gym, patient: str, minutes: float) -> Gym:
    """A patient has not come yet, and will not for so many minutes: what they are taken to be doing is void."""
    windows = (*gym.patient[patient].unavailable, (0, _now(gym) + minutes))
    gym = setup_edits.change_patient(gym, patient, unavailable=windows)
    return released(_with_past(gym, past.not_begun(gym.problem, patient)), lambda who, _: who == patient)


def stayed_on(gym: Gym, block: Block, steps: int | None) -> Gym:
    """A patient left a block so many steps later than planned; or with None, they are there still."""
    return _corrected(gym, past.stayed_on(gym.problem, block, steps))


def latest_set_up(gym: Gym, patient: str) -> SetUp | None:
    """The patient's set-up that is under way, or that is taken to have ended a moment ago."""
    problem = gym.problem
    if block := UnderWay(problem).going_ahead.get(patient):
        return SetUp(patient, block.robot, block.start, skill=block.skill)
    block = problem.running.get(patient)
    if block and problem.handling(patient, block.robot).enter and (block.steps - 1) * gym.step_minutes < _JUST_BEGUN:
        return SetUp(patient, block.robot, block.start, skill=block.skill)
    return None


def set_up_takes_longer(gym: Gym, patient: str, until: int) -> Gym:
    """The patient will be ready to train only at this step."""
    overdue = latest_set_up(gym, patient)
    if overdue is None:
        raise InputError(f"{gym.patient[patient].label} is not being set up.")
    return _corrected(gym, past.still_setting_up(gym.problem, overdue, max(until, gym.problem.now)))


def _with_past(gym: Gym, corrected: Problem) -> Gym:
    return progressed(gym, facts=corrected.facts, set_ups=corrected.set_ups)


def _corrected(gym: Gym, corrected: Problem) -> Gym:
    moved = {fact.block.patient for fact in set(corrected.facts) ^ set(gym.problem.facts)}
    moved |= {set_up.patient for set_up in set(corrected.set_ups) ^ set(gym.problem.set_ups)}
    return released(_with_past(gym, corrected), lambda patient, _: patient in moved)
