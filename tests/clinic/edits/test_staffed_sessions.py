"""Running sessions in which getting in and out takes time and hands."""

import datetime
import json
import random
from collections import Counter
from dataclasses import replace

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import live_events, session_clock, setup_edits, verdicts
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.floor import Floor
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block, check, solve
from solver.methods.search import Budget
from solver.model.plan import SetUp
from solver.model.switches import decide, handovers, switches
from solver.solving.soft_rules import with_hard_rules
from tests.clinic.edits.test_events import past, replanned, running
from tests.gyms import made_up

NINE = datetime.datetime(2026, 3, 2, 9).timestamp()


def clinic(seed):
    rng, gym = random.Random(seed), made_up(3, 3, 9, seed, exits=(0, 5, 5))
    robots = tuple(
        robot.changed(enter_minutes=rng.choice((0, 3, 5, 10)), attendants=rng.random() < 0.15, max_block_minutes=15)
        for robot in gym.robots
    )
    patients = tuple(patient.changed(helpers=rng.choice((0, 0, 0, 2))) for patient in gym.patients)
    rules = {"staff": rng.choice((1, 2, 2)), "exit_inside": rng.random() < 0.7, "everyone_minutes": rng.choice((0, 10))}
    return gym.changed(robots=robots, patients=patients, **rules)


def with_a_decision(gym, rng):
    blocks, now = gym.plan.blocks, gym.progress.now
    if moves := [move for move in (*switches(blocks), *handovers(blocks)) if move.leave >= now]:
        gym = verdicts.decide(gym, [decide("accept", rng.choice(moves), blocks)])
    if ahead := [block for block in blocks if block.start > now and block not in gym.pins][: rng.randint(0, 1)]:
        gym = verdicts.tightened(gym, gym.changed(pins=(*gym.pins, *ahead)))
    return gym


def any_event(gym, rng):
    """An event that the Run screen would offer, and whether it corrects the past."""
    patient, robot, now = rng.choice(list(gym.patient)), rng.choice(gym.robots), gym.progress.now
    robot_event = live_events.robot_back if live_events.is_out(gym, robot.unavailable) else live_events.robot_fails
    events = [
        (live_events.away, patient, rng.choice((5, 10))),
        (live_events.patient_back, patient),
        (robot_event, robot.id),
        (live_events.longer, rng.choice((5, -5))),
        *[(live_events.staff_changes, -1 if gym.staff > 1 else 1)] * 2,
    ]
    corrections = []
    for name in gym.patient:
        if set_up := live_events.latest_set_up(gym, name):
            corrections.append((live_events.set_up_takes_longer, name, max(set_up.until + 1, now)))
        if block := live_events.last_left(gym, name):
            corrections.append((live_events.stayed_on, block, rng.choice((None, 1, 2))))
    if not any(block.patient == patient for block in gym.problem.finished):
        corrections.append((live_events.not_arrived, patient, rng.choice((0, 5))))
    event, *arguments = chosen = rng.choice(events + corrections)
    return event(gym, *arguments), chosen in corrections


def assert_can_be_carried_out(gym):
    """Counted from the gym's own minutes, without the checker."""
    now, people, holders = gym.progress.now, Counter(), Counter()
    begun = {(each.patient, each.robot, each.until) for each in gym.progress.set_ups}
    for block in gym.plan.blocks:
        robot = gym.robot[block.robot]
        begin, end = block.start - int(-(-robot.enter_minutes // 5)), block.end + int(robot.exit_minutes // 5)
        if (block.patient, block.robot, block.start) in begun:
            begin = now
        assert begin >= now or block.start < now
        assert end <= gym.steps or block.end <= now or not gym.exit_inside
        for step in range(max(begin, now), min(end, gym.steps)):
            training = block.start <= step < block.end
            people[step] += robot.attendants if training else max(1, gym.patient[block.patient].helpers)
            holders.update([(block.patient, step), (block.robot, step)] if block.end > now else [])
    assert max(holders.values(), default=0) <= 1
    warning = Floor(Timetable.of(gym)).too_few_hands(now)
    assert warning or max(people.values(), default=0) <= gym.staff
    return warning


@pytest.mark.parametrize("seed", range(16))
def test_whatever_happens_there_is_a_plan_that_the_staff_can_carry_out_or_a_warning(seed):
    rng, gym = random.Random(seed), running(clinic(seed))
    while gym.progress.now < gym.steps:
        gym = session_clock.stepped(with_a_decision(gym, rng), 0)
        assert gym.current_plan, "time alone never outdates a plan"
        before = past(gym, gym.progress.now)
        gym, corrected = any_event(gym, rng)
        gym = replanned(gym)
        assert corrected or past(gym, gym.progress.now) == before
        assert not check(gym.problem, gym.current_plan.blocks)
        assert_can_be_carried_out(gym)
        assert gym_file.loads(gym_file.dumps(gym), "").gym == gym


def one_therapist(minutes, *blocks, staff=1):
    """Two patients and two robots that take a step to get into and a step to get out of, so many minutes in."""
    gym = made_up(2, 2, 12, exits=(5,))
    gym = gym.changed(staff=staff, robots=tuple(robot.changed(enter_minutes=5) for robot in gym.robots))
    gym = gym.with_plan(blocks or (Block("p0", "r0", 1, 8), Block("p1", "r1", 2, 8)))
    return session_clock.advanced(session_clock.started(gym, NINE, on_time=True), NINE + 60 * minutes)


def test_a_longer_set_up_takes_back_the_training_and_keeps_the_next_patient_waiting():
    gym = one_therapist(7)
    assert (gym.progress.set_ups, len(gym.progress.facts)) == ((SetUp("p1", "r1", 2),), 1)
    gym = replanned(live_events.set_up_takes_longer(gym, "p0", 3))
    assert (gym.progress.set_ups, gym.progress.facts) == ((SetUp("p0", "r0", 3),), ())
    assert [own[0].start for own in Timetable.of(gym).of_patient.values()] == [3, 4]


def test_with_a_helper_a_longer_set_up_delays_nobody_else():
    gym = live_events.set_up_takes_longer(one_therapist(7, staff=2), "p0", 3)
    assert set(gym.progress.set_ups) == {SetUp("p0", "r0", 3), SetUp("p1", "r1", 2)}


def test_someone_who_never_came_is_not_taken_off_but_someone_tired_is():
    gym = one_therapist(2)
    absent, tired = (event(gym, "p0", live_events.FOR_GOOD) for event in (live_events.not_arrived, live_events.away))
    absent, tired = (Floor(Timetable.of(replanned(each))) for each in (absent, tired))
    assert (absent.whereabouts("p0", 0.4), absent.table.of_patient["p1"][0].start) == ("Away", 2)
    assert (tired.whereabouts("p0", 0.4), tired.table.of_patient["p1"][0].start) == ("Leaving Robot 0", 3)


def test_an_exit_that_cannot_wait_for_a_set_up_puts_no_third_job_on_top():
    gym = made_up(3, 3, 12, exits=(5,))
    gym = gym.changed(staff=1, robots=tuple(robot.changed(enter_minutes=10) for robot in gym.robots))
    gym = gym.with_plan((Block("p0", "r0", 2, 8), Block("p1", "r1", 4, 4), Block("p2", "r2", 6, 6)))
    gym = session_clock.advanced(session_clock.started(gym, NINE, on_time=True), NINE + 60 * 22)
    gym = live_events.away(gym, "p0", live_events.FOR_GOOD)
    widest, least = replace(gym.problem, soft_minima=False, stretched=True), with_hard_rules(gym.problem, Budget.of(30))
    on_top = (*gym.problem.finished, Block("p1", "r1", 4, 1), Block("p2", "r2", 6, 2))
    assert not check(widest, on_top) and check(least.problem, on_top)
    floor = Floor(Timetable.of(replanned(gym)))
    assert "2 people are needed" in floor.too_few_hands(4.4)
    assert floor.rounds(4.4)[0].actions[0].patient == "p0"


def test_a_late_switch_turns_the_next_block_back_into_a_set_up():
    source = Block("p0", "r0", 1, 2)
    gym = one_therapist(27, source, Block("p0", "r1", 5, 5))
    assert live_events.stayed_on(gym, source, 1).progress.set_ups == (SetUp("p0", "r1", 6),)
    assert live_events.stayed_on(gym, source, None).progress.set_ups == ()


def test_a_helper_who_leaves_is_warned_of_and_is_back_for_the_next_run():
    gym = one_therapist(2, Block("p0", "r0", 1, 8), Block("p1", "r1", 1, 8), staff=2)
    for patient in gym.patient:
        gym = live_events.set_up_takes_longer(gym, patient, 2)
    gym = replanned(live_events.staff_changes(gym, -1))
    assert assert_can_be_carried_out(gym).startswith("Too few hands 09:05–09:10")
    fresh = session_clock.reset(gym, 0)
    assert (fresh.staff, fresh.current_plan.blocks) == (2, gym.progress.planned)


def test_a_patient_or_robot_can_be_removed_during_its_set_up():
    for gone in ({"patients": ["p0"]}, {"robots": ["r0"]}):
        assert setup_edits.remove(one_therapist(2), **gone).progress.set_ups == ()


def test_a_set_up_goes_on_while_the_plan_is_outdated():
    gym = session_clock.advanced(one_therapist(2).changed(staff=3), NINE + 12 * 60)
    assert (gym.problem.running, gym.progress.set_ups) == ({"p0": Block("p0", "r0", 1, 2)}, ())


def test_an_absence_keeps_its_clock_times_when_the_session_starts_late():
    gym = setup_edits.change_patient(made_up(1, 1, 12, exits=(0,)), "p0", unavailable=((30, 45),))
    gym = gym.with_result(solve(gym.problem))
    gym = replanned(
        session_clock.started(gym.changed(pins=gym.plan.blocks).with_plan(gym.plan.blocks), NINE + 900, on_time=False)
    )
    assert (gym.start, words.windows(gym, gym.patients[0])) == ("09:15", "09:30–09:45")
    assert [gym.span(block.start, block.end) for block in gym.plan.blocks] == ["09:45–10:15"]
    assert Floor(Timetable.of(gym)).whereabouts("p0", 3.5) == "Away until 09:45"
    assert session_clock.advanced(gym, NINE + 960).progress.planned == gym.plan.blocks


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"until": 1}, "until: must be from `now`"),
        ({"until": 10**13}, "until: must be from `now`"),
        ({"patient": "p0"}, "shares its patient or robot"),
        ({"robot": "r0"}, "shares its patient or robot"),
    ],
)
def test_an_impossible_set_up_in_a_file_is_refused(change, cause):
    content = json.loads(gym_file.dumps(one_therapist(7)))
    content["progress"]["set_ups"][0] |= change
    with pytest.raises(InputError, match=rf"set_ups\[0\].*{cause}"):
        gym_file.loads(json.dumps(content).encode(), "gym")
