"""The date of a stroke: in goals, in the records, and in who gets a robot's time. The patients are made up."""

import datetime
import re

import pytest

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import RobotEntry, Scale
from rehabgym_gui.clinic.document.goals import Scoring
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import goal_dates, notes
from rehabgym_gui.clinic.records.sessions import merging
from rehabgym_gui.clinic.records.store import measurements, patients, prescriptions
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.sync import refresh
from rehabgym_gui.clinic.reports.papers import as_text
from rehabgym_gui.clinic.tables.meaning.assessments import Assessment
from solver import solve
from tests.importing import gym66, into_gym, into_records

TODAY = datetime.date.today()


def days_ago(days):
    return TODAY - datetime.timedelta(days)


@pytest.fixture
def db(private_home):
    with Database(private_home).work(writing=True) as connection:
        yield connection


def with_goal(goal=50):
    gym = gym66()
    who = gym.patients[0].id
    return setup_edits.set_goal(setup_edits.set_score_now(gym, who, "Arm", 24), who, "Arm", goal, 20), who


def parts(gym):
    """The score after training alone, and the goal."""
    patient = gym.patients[0]
    scoring, entry = Scoring.of(gym, "Arm", patient), patient.all_skills["Arm"]
    return round(scoring.after(entry, 20), 1), round(scoring.goal(entry, 20), 1)


def test_a_typed_goal_stays_and_plans_use_only_its_part_from_training():
    gym, who = with_goal()
    early = setup_edits.set_onset(gym, who, days_ago(14))
    assert (parts(gym), parts(early)[1]) == ((50, 50), 50) and 28 < parts(early)[0] < 33
    assert parts(setup_edits.set_goal(early, who, "Arm", 50, 20)) == parts(early)
    assert parts(setup_edits.set_score_now(early, who, "Arm", 30))[1] == 50
    assert parts(setup_edits.set_scale(early, "Arm", Scale(max=57)))[1] == 50
    assert (
        parts(setup_edits.set_onset(early, who, days_ago(900)))
        == parts(setup_edits.set_onset(early, who, None))
        == (50, 50)
    )
    assert gym_file.loads(gym_file.dumps(early), "saved").gym == early


def test_a_filled_in_goal_gains_the_usual_recovery_and_its_curve_stays():
    gym = setup_edits.set_pace(with_goal()[0], who := gym66().patients[0].id, "Arm", "typical")
    early = setup_edits.set_onset(gym, who, days_ago(14))
    assert early.question == gym.question and parts(early)[1] > parts(gym)[1] + 15


def test_a_goal_on_record_follows_a_date_that_is_entered_later_and_says_which_part_is_time(db):
    gym, who = with_goal()
    record = gyms.store(db, gym)[who]
    prescriptions.set_weekly_minutes(db, {(record, "Arm"): 150})
    patients.set_onset(db, record, days_ago(14))
    expected = parts(setup_edits.set_onset(gym, who, days_ago(14)))
    assert (
        parts(refresh.up_to_date(db, gym)) == parts(gyms.gym_of(db, Gym.new(), [record], gyms.robots(db))) == expected
    )
    (sentence,) = goal_dates.sentences(db, record, TODAY)
    found = re.search(
        r"goal of 50 is predicted in about (\d+) weeks.* ([\d.]+) points .* training and ([\d.]+) with time", sentence
    )
    weeks, trained, timed = map(float, found.groups())
    assert 6 <= weeks <= 12 and timed > 2 * trained and trained + timed == pytest.approx(26, abs=2)
    gyms.store(db, refresh.up_to_date(db, gym), replace=True)
    patients.set_onset(db, record, None)
    assert parts(gyms.gym_of(db, Gym.new(), [record], gyms.robots(db))) == (50, 50)


def test_a_table_brings_the_date_and_a_merge_keeps_it_with_the_measures(db):
    table = "name,date of stroke,date,ARAT,TUG\nIda Vos,2026-02-13,2026-03-02,12,38\nIda Vos,,2026-03-16,20,18"
    assert into_gym(gym66(), table).result.patients[-1].onset == datetime.date(2026, 2, 13)
    into_records(db, table, minutes_a_week="150")
    merging.merge(db, kept := patients.add(db, "Ida Voss"), patients.called(db, "Ida Vos"))
    report = as_text([notes.progress_report(db, kept, notes.Period())])
    assert "Stroke: 2026-02-13" in report and re.search(
        "Timed Up and Go +38 s on 2026-03-02 +18 s on 2026-03-16 +-20 s, better", report
    )
    assert re.search("2026-03-16 +Timed Up and Go +18 s", as_text([notes.treatment_note(db, kept, notes.Period())]))
    patients.delete(db, kept)
    assert measurements.in_use(db) == []


def minutes_over_a_course(db, *, knows_onsets):
    """Two patients share one robot for six weeks of five hours. Training closes the same share of each one's gap.

    Early's stroke was a week before, and she recovers as a published group does: 89% with a time constant of 2.7 weeks.
    """
    start, arm = days_ago(60), RobotEntry(id="arm", name="Arm robot", skill="Arm")
    gyms.store_robots(db, Gym.new().changed(robots=(arm,), scales={"Arm": Scale(max=66)}), replace=True)
    records = {name: patients.add(db, name) for name in ("Early", "Late")}
    trained, like = (
        dict.fromkeys(records, 0.0),
        Gym(step_minutes=5, steps=12, everyone_minutes=15, robots=(), patients=()),
    )
    for name, days in (("Early", 7), ("Late", 700)) if knows_onsets else ():
        patients.set_onset(db, records[name], start - datetime.timedelta(days))
    for week in range(6):
        left_by_time = {
            "Early": (0.11 + 0.89 * 2.718 ** (-(week + 1) / 2.7)) / (0.11 + 0.89 * 2.718 ** (-1 / 2.7)),
            "Late": 1,
        }
        for name, record in records.items():
            score = round(66 - 42 * left_by_time[name] * 5670 / (5670 + trained[name]))
            patients.assess(
                db, Assessment(record, "Arm", trained[name], score, 66, start + datetime.timedelta(weeks=week))
            )
            prescriptions.prescribe(db, record, "Arm", trains=True)
        gym = gyms.gym_of(db, like, records.values(), gyms.robots(db))
        for block in solve(gym.problem).blocks:
            trained[gym.patient[block.patient].name] += 5 * block.steps * gym.step_minutes
    return trained


def test_a_patient_who_recovers_anyway_is_not_favoured(db):
    minutes = minutes_over_a_course(db, knows_onsets=True)
    assert sum(minutes.values()) == 1800 and minutes["Early"] <= minutes["Late"]


def test_without_the_dates_she_would_be(db):
    minutes = minutes_over_a_course(db, knows_onsets=False)
    assert minutes["Early"] > 1.5 * minutes["Late"]
