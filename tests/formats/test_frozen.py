"""What a released version stored, or offered to programs, keeps working. Never edit the samples; add new ones.

The patients in them are made up.
"""

import datetime
import inspect
import json
import shutil
from pathlib import Path

import pytest

import solver
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.reports import notes
from rehabgym_gui.clinic.records.sessions import discharge, finished_sessions, groups, stored_sessions
from rehabgym_gui.clinic.records.store import (
    curves,
    history,
    patients,
    preferences,
    prescriptions,
    protection,
    recorded_limits,
    skill_names,
)
from rehabgym_gui.clinic.records.store.database import Database
from rehabgym_gui.clinic.records.store.keyring import Keyring
from rehabgym_gui.clinic.records.weeks import weeks
from rehabgym_gui.clinic.reports.papers import as_text

HERE = Path(__file__).parent


@pytest.mark.parametrize(("version", "now"), [(1, 2), (2, 3), (3, 35)])
def test_a_gym_file_of_each_version_opens_whole(version, now):
    path = HERE / f"gym-v{version}.rehabgym"
    opened = gym_file.read(path)
    gym = opened.gym
    assert (opened.remark, gym.progress.now) == ("", now)
    assert gym.current_plan.fingerprint == gym.fingerprint(gym.plan.blocks)
    assert json.loads(gym_file.dumps(gym)) == json.loads(path.read_bytes()) | {"version": gym_file.VERSION}


def test_a_gym_file_of_version_2_keeps_an_outdated_plan_and_how_its_scores_were_given():
    path = HERE / "gym-v2-outdated.rehabgym"
    gym = gym_file.read(path).gym
    assert gym.current_plan is None and len(gym.plan.blocks) == len(json.loads(path.read_bytes())["plan"]["blocks"])
    assert json.loads(gym_file.dumps(gym)) == json.loads(path.read_bytes()) | {"version": gym_file.VERSION}


def test_records_version_1_open_whole(tmp_path):
    shutil.copy(HERE / "records-v1.sqlite3", tmp_path / "records.sqlite3")
    with Database(tmp_path).work() as db:
        assert (len(patients.search(db)), list(patients.search(db, archived=True).values())) == (6, ["Ben Okafor"])
        ana, esther, gita = (patients.called(db, name) for name in ("Ana Ruiz", "Esther Nowak", "Gita Made-Up"))
        gym = gyms.gym_of(db, Gym.new(5), [ana, esther], gyms.robots(db))
        assert gym.scale("Arm").points(gym.patients[0].skills["Arm"].curve.level(0)) == pytest.approx(31, abs=0.01)
        assert [gym.robot[robot].label for robot in gym.patients[1].avoid] == ["Gait trainer"]
        assert finished_sessions.training(db, esther) == [("sample", "2026-03-02", "Arm", 25, esther, "", "")]
        assert curves.Curves(db).minutes(esther, "Arm") == 25
        assert [each.score for each in patients.assessments(db, gita, "Arm").values()] == [20, 23, 26, 29]


@pytest.fixture
def version_2(tmp_path):
    shutil.copy(HERE / "records-v2.sqlite3", tmp_path / "records.sqlite3")
    with Database(tmp_path).work() as db:
        yield db


def test_records_version_2_keep_their_patients(version_2):
    db = version_2
    ana, chloe = patients.called(db, "Ana Ruiz (MADE-UP-1)"), patients.called(db, "Chloe Martin")
    (namesake,) = patients.search(db, archived=True)
    assert (len(patients.search(db)), discharge.status(db, namesake)) == (6, "Discharged on 2026-02-28")
    entry = gyms.gym_of(db, Gym.new(5), [ana], gyms.robots(db)).patients[0]
    assert entry.cautions == "Left side affected; Falls risk; no weight on left wrist"
    assert entry.tires_after_minutes == 30
    scores = {skill: (each.score, each.top, str(each.date)) for skill, each in patients.last_measured(db, ana).items()}
    assert scores == {"Arm": (28, 66, "2026-02-27"), "Hand": (17, 57, "2026-02-27"), "Standing": (44, 56, "2026-02-27")}
    assert prescriptions.weekly_minutes(db, [ana]) == {(ana, "Arm"): 60}
    assert [gyms.robots(db)[each.key.about].name for each in recorded_limits.liftings(db, chloe)] == ["Arm robot 2"]
    assert patients.namesakes(db, "David Chen") == [patients.called(db, "David Cheng")]
    assert skill_names.present(db) == {"Balance": "Standing"}


def test_records_version_2_keep_their_group_and_sessions(version_2):
    db = version_2
    (group,) = groups.listed(db)
    assert (group.name, group.rules.days, group.rules.staff) == ("Morning", ("Mon", "Wed", "Fri"), 2)
    assert group.patients[patients.called(db, "Ben Okafor")] == ("Fri",)
    listed = stored_sessions.listed(db, 10)
    states = {each.date.day: each.state(datetime.date(2026, 3, 3)) for each in listed}
    assert states == {2: "Finished", 4: "Prepared", 6: "Prepared"}
    assert all(stored_sessions.load(db, each.key).current_plan for each in listed)
    done = finished_sessions.training(db, patients.called(db, "Ana Ruiz (MADE-UP-1)"))
    assert [(each.date, each.robot_name, each.minutes) for each in done] == [
        ("2026-03-02", "Arm robot 2", 25),
        ("2026-03-02", "Hand robot", 10),
    ]


def test_a_gym_file_of_version_3_keeps_its_visits_bookings_and_minutes():
    path = HERE / "gym-v3-finished.rehabgym"
    gym = gym_file.read(path).gym
    assert json.loads(gym_file.dumps(gym)) == json.loads(path.read_bytes()) | {"version": gym_file.VERSION}
    assert [each.visit for each in gym.patients] == [(0, 60), (0, 60), (30, 90), (60, 120)]
    assert {each.by for each in gym.bookings} == {"Late"}
    assert (gym.robots[0].trained_skills, list(gym.patients[0].other_skills)) == (("Arm", "Hand"), ["Balance"])
    assert sum(row.minutes for row in gym.done.training) == 54


@pytest.mark.parametrize("is_protected", [False, True])
def test_records_version_3_open_whole_with_a_password_or_without(tmp_path, is_protected):
    database = Database(tmp_path)
    if is_protected:
        backup = HERE / "records-v3-protected.sqlite3"
        database.restore(backup, Keyring.of_backup(backup).open("Kim Lee", "made-up password"))
        protection.sign_in(database, "Kim Lee", "made-up password")
    else:
        shutil.copy(HERE / "records-v3.sqlite3", database.path)
    with database.work() as db:
        ana, ben = patients.called(db, "Ana Ruiz"), patients.called(db, "Ben Okafor")
        assert groups.called(db, "Morning").visits[ben] == {"": (0, 60), "Wed": (15, 75)}
        assert prescriptions.of(db, ana) == {"Arm": True, "Hand": True, "Balance": None}
        assert [each.key.kind for each in recorded_limits.liftings(db, ana)] == ["max_minutes"]
        assert (len(preferences.answers(db)), weeks.first_weekday(db)) == (
            1,
            6,
        )
        assert all(stored_sessions.load(db, each.key).current_plan for each in stored_sessions.listed(db, 10))
        assert history.of(db, ana)
        note = as_text([notes.treatment_note(db, ana, notes.Period())])
    for part in (
        "Stroke: 2026-02-02",
        "09:00–09:35",
        "Size M",
        "38 s",
        "Signed by Kim Lee",
        "Pain 2 of 10 afterwards.",
    ):
        assert part in note


def test_the_public_api_keeps_its_names_and_arguments():
    promised = {
        "Curve": "* c1 c2 c3 c4 u",
        "Skill": "curve * min_steps max_steps wished_steps attendants",
        "Robot": "id skill * exit_steps unavailable enter_steps helpers attendants max_block_steps skills "
        "break_steps min_block_steps",
        "Patient": "id skills * priority avoid unavailable min_steps max_steps max_blocks max_block_steps tiring "
        "extra_steps helpers visit visit_steps break_steps costs",
        "Costs": "* on_robot without_robot least_steps step_under most_steps step_over",
        "Tiring": "half_after full_steps",
        "Objective": "kind penalty",
        "Problem": "steps robots patients * min_block_steps max_starts_at_once objective pins everyone_steps staff "
        "exit_inside staff_away appointments_every switch_cost",
        "Block": "patient robot start steps skill",
        "Share": "steps floors",
        "Result": "* status blocks objective bound gains seconds message appointments",
        "Week": "sessions doses",
        "WeeklyDose": "patient skill steps * done",
        "WeekResult": "* status sessions shares shortfalls bound gains seconds message failed_day",
        "Shortfall": "patient skill steps",
        "solve": "problem method * time_limit start on_progress should_stop",
        "solve_week": "week * time_limit start calm on_progress should_stop",
        "check": "problem blocks * share",
    }
    assert set(solver.__all__) == {*promised, "METHODS"}
    for name, arguments in promised.items():
        parameters = inspect.signature(getattr(solver, name)).parameters
        by_position, _, by_keyword = arguments.partition("*")
        positional = [key for key, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
        assert positional[: len(by_position.split())] == by_position.split()
        assert set(by_keyword.split()) <= set(parameters)
