"""A week in the records, planned without a window."""

import datetime
from dataclasses import replace

import pytest

from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from rehabgym_gui.clinic.edits import live_events, setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.sessions import discharge, groups, stored_sessions
from rehabgym_gui.clinic.records.store import prescriptions
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.sync import discharging
from rehabgym_gui.clinic.records.weeks import week_plans, week_rosters, weeks
from rehabgym_gui.planning.week_jobs import WeekJob
from solver import Block

NOW = datetime.datetime(2026, 3, 2, 8)
TODAY = NOW.date()
SKILLS = {"Gait": SkillEntry(c2=50, c3=100, week_minutes=30)}
GYM = Gym(
    step_minutes=5,
    steps=6,
    days=("Mon", "Tue", "Wed"),
    robots=(RobotEntry(id="gait", name="Gait trainer", skill="Gait"),),
    patients=(PatientEntry(id="a", name="Ana", skills=SKILLS), PatientEntry(id="b", name="Ben", skills=SKILLS)),
)


def read(db):
    return weeks.read(db, "Morning", TODAY, NOW)


def plan(db):
    week = read(db)
    request = week_plans.request(db, week, week_plans.dates_to_fill(week), reviewed_too=False)
    job, reports = WeekJob(request.question(), request.start(), request.calm, 10), []
    planned = job.run(reports.append, stop=lambda: bool(reports) and not reports[-1].result.shortfalls)
    week_plans.store(db, request, planned.result, NOW)
    return read(db)


@pytest.fixture
def db(tmp_path):
    with Database(tmp_path).work(writing=True) as db:
        groups.save_gym(db, GYM, "Morning")
        assert not plan(db).has_fallen_behind
        yield db


def test_an_impossible_day_does_not_hold_up_the_others(db):
    monday = read(db).days[0].gym
    stored_sessions.save(db, monday.changed(pins=(Block("p1", "r1", 0, 4), Block("p2", "r1", 2, 4))))
    week = plan(db)
    assert [week_sheet.state(week, day) for day in week.days] == ["Needs a plan", "Planned", "Planned"]
    assert [dose.planned for dose in week.doses] == [30, 30]


def test_patients_keep_their_doses_where_days_number_them_differently(db):
    group = groups.called(db, "Morning")
    ana, ben = group.patients
    tuesday = read(db).days[1]
    stored_sessions.delete(db, tuesday.session.key)
    stored_sessions.save(db, groups.session_of(db, group, tuesday.date, [ben, ana]))
    prescriptions.set_weekly_minutes(db, {(ana, "Gait"): 80, (ben, "Gait"): 10})
    assert read(db).has_fallen_behind
    assert {dose.label: dose.planned for dose in plan(db).doses} == {"Ana": 80, "Ben": 10}


def test_planned_days_follow_the_groups_rules_robots_and_patients(db):
    group, monday = groups.called(db, "Morning"), read(db).days[0].gym
    ana, ben = group.patients
    with week_rosters.following(db, TODAY):
        groups.save_gym(db, monday.changed(min_block_minutes=15, days=()), "Morning")
    assert [gym.min_block_minutes for gym in plan(db).coming.values()] == [15] * 3

    clinic = gyms.gym_of(db, Gym.new(5), [], gyms.robots(db))
    gyms.set_robots(db, setup_edits.change_robot(clinic, "r1", max_block_minutes=15))
    assert read(db).has_fallen_behind
    assert {block.steps for day in plan(db).days for block in day.table.blocks} == {3}

    week_rosters.save_group(db, replace(groups.called(db, "Morning"), patients={ana: ("Tue",), ben: ()}), TODAY)
    assert [len(gym.patients) for gym in plan(db).coming.values()] == [2, 1, 2]
    discharge.discharge(db, ben, TODAY)
    assert list(read(db).labels.values()) == ["Ana"]


def test_a_robot_that_failed_is_mentioned_until_the_next_day_knows(db):
    monday = read(db).days[0].gym
    stored_sessions.finish(db, live_events.robot_fails(monday.changed(progress=Progress()), "r1"), {})
    assert "Gait trainer was out of use on Mon 2 Mar" in week_sheet.remarks(read(db))[0]


def test_a_discharge_frees_time_for_doses_that_are_short(db):
    ana, ben = groups.called(db, "Morning").patients
    prescriptions.set_weekly_minutes(db, {(ana, "Gait"): 90, (ben, "Gait"): 90})
    week = read(db)
    request = week_plans.request(db, week, [], reviewed_too=False)
    week_plans.store(
        db, request, WeekJob(request.question(), {}, 0, 0.5).run(lambda _: None, lambda: False).result, NOW
    )
    assert not read(db).has_fallen_behind and week_sheet.shortfalls(read(db))
    discharging.discharge_patient(db, ben, TODAY, TODAY)
    assert read(db).has_fallen_behind
    assert [dose.planned for dose in plan(db).doses] == [90]
