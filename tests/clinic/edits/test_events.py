import datetime
import random

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import chart_edits, live_events, session_clock, verdicts
from solver import Block, check, solve
from solver.methods.search import Budget
from solver.model.switches import decide, switches
from solver.solving.replanning import replan
from tests.gyms import made_up


def replanned(gym):
    result = replan(gym.problem, gym.plan.blocks, 0.25, Budget.of(60))
    assert result.has_plan, (result.status, result.clash, gym.problem.now, gym.problem.facts)
    return gym.with_result(result)


def running(gym):
    nine = datetime.datetime(2026, 3, 2, 9).timestamp()
    return session_clock.paused(session_clock.started(gym.with_result(solve(gym.problem)), nine, on_time=True), nine)


def past(gym, now):
    return {(b.patient, b.robot, b.start, min(b.end, now)) for b in gym.plan.blocks if b.start < now}


@pytest.mark.parametrize("seed", range(12))
def test_the_past_is_unchanged_and_the_future_keeps_the_rules(seed):
    rng, gym = random.Random(seed), running(made_up(4, 3, 10, seed, rules=True, exits=(0, 0, 5)))
    while gym.progress.now < gym.steps:
        if open_ones := [s for s in switches(gym.plan.blocks) if s.leave >= gym.progress.now][: rng.randint(0, 1)]:
            gym = verdicts.decide(gym, [decide("accept", open_ones[0], gym.plan.blocks)])
        gym = session_clock.stepped(gym, 0)
        now, patient, robot = gym.progress.now, rng.choice(gym.patients), rng.choice(gym.robots)
        before = past(gym, now)
        event, *arguments = rng.choice(
            [
                (live_events.away, patient.id, rng.choice((5, 10, live_events.FOR_GOOD))),
                (live_events.patient_back, patient.id),
                (
                    live_events.robot_back if live_events.is_out(gym, robot.unavailable) else live_events.robot_fails,
                    robot.id,
                ),
                (live_events.walks_in, patient),
                (live_events.longer, rng.choice((5, -10))),
                (live_events.score_seen, patient.id, robot.trains, rng.choice((0, 40, 100))),
            ]
        )
        gym = replanned(event(gym, *arguments))
        assert past(gym, now) == before
        assert not check(gym.problem, gym.current_plan.blocks)
        for block in (b for b in gym.plan.blocks if b.end > now):
            entry, skill = gym.patient[block.patient], gym.robot[block.robot].trains
            same = [b for b in gym.plan.blocks if b.patient == block.patient and gym.robot[b.robot].trains == skill]
            assert block.robot not in entry.avoid
            assert 5 * sum(b.steps for b in same) <= (entry.skills[skill].max_minutes or 1e9)
            for start, end in (*entry.unavailable, *gym.robot[block.robot].unavailable):
                assert end <= 5 * max(now, block.start) or start >= 5 * block.end
        assert gym_file.loads(gym_file.dumps(gym), "").gym == gym


@pytest.fixture
def swapped():
    """Two patients who were to swap robots at step 3, two steps on."""
    blocks = [Block(f"p{p}", f"r{(p + half) % 2}", 3 * half, 3 + 2 * half) for p in (0, 1) for half in (0, 1)]
    return session_clock.advanced(
        session_clock.started(made_up(2, 2, 8, exits=(0,)).with_plan(blocks), 1e9, on_time=False), 1e9 + 25 * 60
    )


def test_a_switch_that_never_happened_keeps_both_patients_where_they_were(swapped):
    gym = replanned(live_events.stayed_on(swapped, live_events.last_left(swapped, "p0"), None))
    assert set(gym.problem.running.values()) == {Block("p0", "r0", 0, 5), Block("p1", "r1", 0, 5)}


def test_a_late_switch_delays_whoever_was_to_follow(swapped):
    gym = replanned(live_events.stayed_on(swapped, live_events.last_left(swapped, "p0"), 1))
    assert {(f.block.start, f.block.end, f.state) for f in gym.problem.facts} == {(0, 4, "done"), (4, 5, "running")}


def test_the_past_cannot_be_edited_but_a_running_block_can_be_ended(swapped):
    done, going = Block("p0", "r0", 0, 3), Block("p0", "r1", 3, 5)
    for old, new in (
        (done, Block("p0", "r0", 0, 2)),
        (going, Block("p0", "r1", 4, 4)),
        (going, Block("p0", "r1", 3, 1)),
    ):
        with pytest.raises(InputError, match="cannot be changed"):
            chart_edits.place(swapped, [old], [new])
    for steps in (2, 3):
        assert (
            Block("p0", "r1", 3, steps)
            in replanned(chart_edits.place(swapped, [going], [Block("p0", "r1", 3, steps)])).plan.blocks
        )


def test_a_patient_who_should_be_resting_can_be_reported_as_still_training():
    plan = Block("p0", "r0", 0, 2), Block("p0", "r1", 6, 2)
    gym = session_clock.advanced(
        session_clock.started(made_up(1, 2, 8, exits=(0,)).with_plan(plan), 1e9, on_time=False), 1e9 + 20 * 60
    )
    assert live_events.stayed_on(gym, live_events.last_left(gym, "p0"), None).problem.running == {
        "p0": Block("p0", "r0", 0, 4)
    }


def test_a_tiring_patients_score_lies_at_the_counted_steps_and_is_recorded_in_real_minutes():
    gym = made_up(1, 1, 10, 0)
    patient, skill = gym.patients[0].changed(tires_after_minutes=10), gym.robots[0].trains
    gym = session_clock.stepped(session_clock.stepped(running(gym.changed(patients=(patient,))), 0), 0)
    counted = gym.problem.patient[patient.id].counted(2)
    gym = live_events.score_seen(gym, patient.id, skill, 70)
    assert counted > 3
    assert gym.patients[0].skills[skill].curve.level(counted) == pytest.approx(70)
    assert gym.progress.scores[0].minutes == 10
