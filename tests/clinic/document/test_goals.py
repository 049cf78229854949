"""Scores, goals and the rules of a new gym, from typing them to the sessions that follow. The patients are made up."""

import datetime

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import goals, gym_file, scores
from rehabgym_gui.clinic.document.entries import Scale
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import live_events, session_clock, setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import record_export
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.tables.files import typed_values
from solver import Block, solve
from solver.model.switches import switches
from tests.gyms import example
from tests.importing import into_gym

FUGL_MEYER, ARAT, BERG = (scores.usual_scale(skill) for skill in ("Arm", "Hand", "Balance"))
DAY = datetime.date(2026, 3, 2)


def scored(score, skill="Arm"):
    """A new gym of one robot, and one patient with this score."""
    gym = setup_edits.set_robot_skill(setup_edits.add_patient(setup_edits.add_robot(Gym.new(5))), "r1", skill)
    return setup_edits.set_score_now(gym, "p1", skill, score)


def entry_of(gym):
    return gym.patients[0].skills[gym.skills[0]]


def after(gym, hours):
    return Scoring.of(gym, gym.skills[0]).after(entry_of(gym), hours)


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        yield connection


def next_session(db, step_minutes=5):
    return gyms.gym_of(db, setup_edits.set_step(Gym.new(5), step_minutes), patients.search(db), gyms.robots(db))


def finish(db, gym, minutes=30):
    finished_sessions.finish(db, gym, gym.session or "first", {("p1", gym.robots[0].id): minutes}, DAY)


@pytest.mark.parametrize(("skill", "score", "trial_gain"), [("Arm", 40, 4.4), ("Hand", 27, 5.3)])
def test_a_score_alone_predicts_what_the_trial_measured(skill, score, trial_gain):
    assert after(scored(score, skill), 18) - score == pytest.approx(trial_gain, abs=0.3)


def test_a_filled_in_goal_follows_its_score_and_scale():
    gym = setup_edits.set_score_now(setup_edits.set_pace(scored(40), "p1", "Arm", "fast"), "p1", "Arm", 16)
    assert after(gym, 18) == pytest.approx(16 + 0.23 * 50)
    assert after(setup_edits.set_scale(gym, "Arm", BERG), 18) == pytest.approx(16 + 0.23 * 40)
    assert after(setup_edits.set_scale(gym, "Arm", scores.TASK_SCORE), 1) == pytest.approx(16 + 0.32 * 84)
    assert after(setup_edits.set_scale(gym, "Arm", Scale(clinical=True)), 18) == pytest.approx(16 + 0.23 * 84)


def test_a_typed_goal_stays_until_the_score_reaches_it():
    gym = setup_edits.set_goal(scored(24), "p1", "Arm", *typed_values.goal("34 in 15 h", scored(24).scale("Arm")))
    gym = setup_edits.set_step(setup_edits.set_scale(setup_edits.set_score_now(gym, "p1", "Arm", 28), "Arm", ARAT), 2)
    gym = gym_file.loads(gym_file.dumps(gym.changed(goal_hours=10)), "saved").gym
    assert (after(gym, 0), after(gym, 15), entry_of(gym).goal_hours) == pytest.approx((28, 34, 15))
    assert entry_of(setup_edits.set_score_now(gym, "p1", "Arm", 34)).pace == "typical"


@pytest.mark.parametrize(
    ("goal", "hours", "cause"), [(20, 20, "below the score"), (67, 20, "outside"), (30, 0, "least")]
)
def test_an_impossible_goal_is_refused(goal, hours, cause):
    with pytest.raises(InputError, match=cause):
        setup_edits.set_goal(scored(24), "p1", "Arm", goal, hours)


@pytest.mark.parametrize(("goal", "doubtful"), [(36, False), (55, True), (66, True)])
def test_only_a_goal_far_beyond_fast_is_doubted(goal, doubtful):
    gym = setup_edits.set_goal(scored(24), "p1", "Arm", goal, 20)
    assert ("far beyond Fast" in Scoring.of(gym, "Arm").caution(entry_of(gym), 20)) == doubtful
    assert after(gym, 20) == pytest.approx(goal, abs=0.05)


def test_a_score_seen_in_a_session_does_not_pass_a_filled_in_goal_off_as_typed():
    running = session_clock.started(scored(24).with_plan([Block("p1", "r1", 0, 6)]), 0, on_time=False)
    gym = live_events.score_seen(running, "p1", "Arm", 26)
    assert (after(gym, 0), entry_of(gym).pace) == (pytest.approx(26, abs=0.1), "typical")


def test_a_skill_without_a_scale_asks_for_one_and_does_not_take_over():
    gym = scored(24, "Reach")
    assert goals.without_scale(gym) == ["Reach"]
    assert after(gym, 1) < 25
    assert not goals.without_scale(example("paper-5x5x12"))


def test_a_guessed_scale_follows_the_name_and_never_changes_a_score():
    renamed = setup_edits.set_robot_skill(scored(24, "Reach"), "r1", "arm")
    assert (renamed.scale("arm"), after(renamed, 0)) == (FUGL_MEYER, pytest.approx(24))
    assert not setup_edits.set_robot_skill(scored(80, "Reach"), "r1", "Arm").scales
    unscored = setup_edits.set_skill(scored(24), "p1", "Arm", None)
    assert setup_edits.set_robot_skill(unscored, "r1", "Balance").scales == {"Balance": BERG}


def test_an_imported_one_hour_score_keeps_its_meaning():
    gym = into_gym(Gym.new(5), "patient,skill,score now,score after one hour,scale max\nA,Arm,24,36,66").result
    assert (after(gym, 0), after(gym, 1), entry_of(gym).goal_hours) == pytest.approx((24, 36, 1))
    assert (gym.everyone_minutes, gym.robots[0].max_block_minutes) == (30, 30)


def test_the_share_is_half_the_session_until_it_is_typed_over():
    gym = setup_edits.set_length(Gym.new(5), 90)
    assert gym.everyone_minutes == 45
    gym = setup_edits.set_length(setup_edits.set_everyone(gym, 45), 60)
    assert gym.everyone_minutes == 45
    assert setup_edits.set_length(setup_edits.everyone_trains_half(gym), 40).everyone_minutes == 20


@pytest.mark.parametrize("step_minutes", [2, 5])
def test_a_goal_typed_in_one_session_comes_nearer_in_the_next(db, step_minutes):
    finish(db, scored(24))
    second = next_session(db, step_minutes)
    assert entry_of(second).pace == "typical"
    second = setup_edits.set_goal(second, "p1", "Arm", 34, 2)
    for _ in range(2):  # finishing again corrects the first
        finish(db, second)
    finish(db, next_session(db, step_minutes))
    fourth = next_session(db, step_minutes)
    assert (entry_of(fourth).pace, entry_of(fourth).goal_hours) == (None, 1)
    assert after(fourth, 1) == pytest.approx(34)
    finish(db, fourth, 60)
    assert (after(next_session(db), 0), entry_of(next_session(db)).goal_hours) == (pytest.approx(34), None)


def test_a_scale_chosen_a_session_late_keeps_the_points_on_record(db):
    finish(db, scored(24, "Reach"))
    finish(db, setup_edits.set_scale(next_session(db), "Reach", FUGL_MEYER))
    assert next_session(db).scale("Reach") == FUGL_MEYER
    assert after(next_session(db), 0) == pytest.approx(24.4, abs=0.1)


def test_longest_blocks_and_tiring_reach_duplicates_later_sessions_and_walk_ins(db):
    gym = setup_edits.change_patient(scored(24), "p1", max_block_minutes=20, tires_after_minutes=15)
    gym = setup_edits.change_robot(
        setup_edits.change_patient(gym, "p1", extra_minutes=3, helpers=2), "r1", enter_minutes=4
    )
    gym = setup_edits.set_skill(gym, "p1", "Arm", entry_of(gym).changed(week_minutes=90))
    finish(db, setup_edits.add_robot(setup_edits.add_patient(gym, gym.patients[0]), gym.robots[0]))
    later = next_session(db, 2)
    walk_in = gyms.patient_entry(db, later.patients[0].record, gym)
    assert [robot.max_block_minutes for robot in later.robots] == [30, 30]
    assert [(p.max_block_minutes, p.tires_after_minutes) for p in (*later.patients, walk_in)] == [(20, 15)] * 3
    assert (walk_in.extra_minutes, walk_in.helpers, walk_in.skills["Arm"].week_minutes) == (3, 2, 90)
    assert later.robots[1].enter_minutes == 4
    details = [row[-1] for row in record_export.export_rows(db, walk_in.record)]
    assert {"max_block_minutes 20", "tires_after_minutes 15"} <= set(details)


def test_the_clinic_example_has_believable_goals_and_switches_to_review():
    gym = example("morning-group")
    for skill, entry in (each for patient in gym.patients for each in patient.skills.items()):
        scoring = Scoring.of(gym, skill)
        assert 1 < scoring.after(entry, 20) - scoring.now(entry) < 12
        assert not scoring.caution(entry, 20)
    blocks = solve(gym.problem).blocks
    assert len(switches(blocks)) >= 4
    assert all(sum(block.steps for block in blocks if block.patient == patient) >= 6 for patient in gym.patient)
