"""One record for each patient: its limits, scores and names, and taking edits back."""

import datetime

import pytest

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file, limits
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, Scale
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from rehabgym_gui.clinic.edits import live_events, setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.sessions import erasure, finished_sessions, stored_sessions
from rehabgym_gui.clinic.records.store import patients, recorded_limits, undoing
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.reports.score_words import ScoreNow
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment

DAY = datetime.date(2026, 3, 2)
FUGL_MEYER = Scale(name="Fugl-Meyer arm", max=66)


def twins(*names, **limits):
    gym = Gym.new(5).changed(
        robots=tuple(RobotEntry(id=f"Arm {number}", skill="Arm") for number in (1, 2)),
        patients=tuple(PatientEntry(id=f"p{n}", name=name, skills={}, **limits) for n, name in enumerate(names, 1)),
        scales={"Arm": FUGL_MEYER},
    )
    for patient in gym.patient:
        gym = setup_edits.set_score_now(gym, patient, "Arm", 24, DAY)
    return gym


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        yield connection


def finish(db, gym, key="first"):
    return finished_sessions.finish(db, gym, key, {("p1", gym.robots[0].id): 60}, DAY)


def next_session(db):
    return gyms.gym_of(db, Gym.new(5), patients.search(db), gyms.robots(db))


def now(gym, days=0):
    return ScoreNow.of(gym, gym.patients[0], gym.skills[0], DAY + datetime.timedelta(days))


def test_a_typed_score_is_kept_once_with_its_date_and_a_prediction_is_marked(db):
    for _ in range(2):
        record = finish(db, twins("Ana"))["p1"]
    assert list(patients.assessments(db, record, "Arm").values()) == [Assessment(record, "Arm", 0, 24, 66, DAY)]
    assert (now(next_session(db), 20).brief, now(next_session(db), 20).weeks_old) == ("24 on 2 Mar", 0)
    assert "3 weeks ago: time to measure again. Predicted now: ≈24." in now(next_session(db), 21).in_full


def test_a_new_score_moves_the_curve_of_a_gym_that_is_open(db):
    record, gym = finish(db, twins("Ana"))["p1"], next_session(db)
    assert refresh.up_to_date(db, gym) == gym
    patients.assess(db, Assessment(record, "Arm", 60, 34, 66, DAY + datetime.timedelta(7)))
    held = refresh.up_to_date(db, gym)
    assert now(held, 7).brief == "34"
    assert Scoring.of(held, "Arm").now(held.patients[0].skills["Arm"]) > 29


def test_a_goal_outlasts_a_score_in_the_session(db):
    gym = setup_edits.set_goal(twins("Ana"), "p1", "Arm", 36, 20).changed(progress=Progress(), date=DAY)
    finish(db, live_events.score_seen(gym, "p1", "Arm", 27))
    later = now(next_session(db))
    assert (later.brief, later.typed_goal.goal_hours) == ("27", 19)
    assert Scoring(FUGL_MEYER, 5).after(later.typed_goal, 19) == pytest.approx(36)


def test_namesakes_are_told_apart_in_a_file_and_on_record(db):
    gym = gym_file.loads(gym_file.dumps(twins("Kim Lee", "Kim Lee", "Kim Lee (no. 1)")), "").gym
    assert [patient.label for patient in gym.patients] == ["Kim Lee (no. 2)", "Kim Lee (no. 3)", "Kim Lee (no. 1)"]
    assert setup_edits.remove(gym, patients=["p1"]).patients[0].label == "Kim Lee"
    records = finish(db, twins("Kim Lee", "Kim Lee"))
    patients.describe(db, records["p2"], "Kim Lee", "A-7", "")
    assert [patient.label for patient in next_session(db).patients] == ["Kim Lee (no. 1)", "Kim Lee (A-7)"]
    assert patients.called(db, "A-7") == patients.called(db, "kim lee (a-7)") == records["p2"]
    recorded_limits.tighten(db, records["p2"], {limits.Key("helpers"): 2})
    undecided = refresh.up_to_date(db, twins("Kim Lee")).patients[0]
    assert (undecided.is_linked, undecided.helpers) == (False, 2)


def test_a_skill_renamed_on_twin_robots_keeps_its_scores_scale_and_history(db):
    def renamed(gym):
        for robot in gym.robot:
            gym = setup_edits.set_robot_skill(gym, robot, "Reach")
        return gym

    old_file = twins("Ana")
    assert (renamed(old_file).scales, now(renamed(old_file)).brief) == ({"Reach": FUGL_MEYER}, "24")
    record = finish(db, old_file)["p1"]
    gyms.set_robots(db, renamed(gyms.gym_of(db, Gym.new(5), [], gyms.robots(db))))
    assert (next_session(db).scales, now(next_session(db)).brief) == ({"Reach": FUGL_MEYER}, "24")
    assert (
        [each.skill for each in finished_sessions.training(db, record)]
        == refresh.up_to_date(db, old_file).skills
        == ["Reach"]
    )


@pytest.mark.parametrize("skill", ["Arm", "arm", "Shoulder"])
def test_a_robot_that_the_records_do_not_know_is_no_way_round(db, skill):
    gyms.store(db, twins("Ana", avoid=("Arm 1",)), replace=False)
    ana = PatientEntry(id="p1", name="Ana", skills={skill: Scoring(FUGL_MEYER, 5).filled_in(24)})
    foreign = Gym.new(5).changed(robots=(RobotEntry(id="Armeo", skill=skill),), patients=(ana,))
    assert refresh.up_to_date(db, foreign).patients[0].avoid == ("Armeo",)
    assert refresh.up_to_date(db, twins("Ana")).patients[0].avoid == ("Arm 1",)


def test_a_robot_removed_and_added_again_is_still_avoided(db):
    gyms.store(db, twins("Ana", avoid=("Arm 1",)), replace=False)
    gyms.set_robots(db, Gym.new(5))
    gyms.set_robots(db, Gym.new(5).changed(robots=(RobotEntry(id="Armeo", skill="Arm"),)))
    assert next_session(db).patients[0].avoid == ("r1",)


def test_an_edit_is_undone_whole_but_never_over_later_work(db):
    with undoing.watching(db) as adding:
        record = gyms.store(db, twins("Ana", max_minutes=30), replace=False)["p1"]
    finish(db, twins("Ana"))
    before = next_session(db).patients
    with undoing.watching(db) as deleting:
        patients.delete(db, record)
    assert undoing.undo(db, deleting).lifted == {}
    assert next_session(db).patients == before
    with pytest.raises(InputError, match="changed there since"):
        undoing.undo(db, adding)


def test_a_name_of_letters_without_a_plain_form_is_found_by_its_plain_spelling(db):
    record = patients.add(db, "Søren Łuk")
    assert patients.namesakes(db, "Soren Luk") == [record]


def test_erasing_reaches_a_plan_into_which_the_patient_was_typed_before_they_were_on_record(db):
    stored_sessions.save(db, twins("Zoë Park", "Ana").changed(session="early", date=DAY))
    record = patients.add(db, "Zoë Park")
    erasure.delete_for_good(db, [record], patients.everyone(db)[0])
    assert [each.label for each in stored_sessions.load(db, "early").patients] == ["Ana"]
