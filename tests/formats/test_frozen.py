"""What a released version stored, or offered to programs, keeps working. Never edit the samples; add new ones.

The patients in them are made up.
"""

import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

import solver
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records import curves, gyms, patients, sessions
from rehabgym_gui.clinic.records.database import Database

HERE = Path(__file__).parent


def test_gym_file_version_1_opens_whole():
    opened = gym_file.read(HERE / "gym-v1.rehabgym")
    gym = opened.gym
    assert (opened.remark, gym.progress.now, gym.current_plan.fingerprint) == ("", 2, gym.fingerprint(gym.plan.blocks))
    assert json.loads(gym_file.dumps(gym)) == json.loads((HERE / "gym-v1.rehabgym").read_bytes()) | {"version": 2}


def test_records_version_1_open_whole(tmp_path):
    shutil.copy(HERE / "records-v1.sqlite3", tmp_path / "records.sqlite3")
    with Database(tmp_path).work() as db:
        assert (len(patients.search(db)), list(patients.search(db, archived=True).values())) == (6, ["Ben Okafor"])
        ana, esther, gita = (patients.called(db, name) for name in ("Ana Ruiz", "Esther Nowak", "Gita Made-Up"))
        gym = gyms.gym_of(db, Gym.new(), [ana, esther], gyms.robots(db))
        assert gym.scale("Arm").points(gym.patients[0].skills["Arm"].curve.level(0)) == pytest.approx(31, abs=0.01)
        assert [gym.robot[robot].label for robot in gym.patients[1].avoid] == ["Gait trainer"]
        assert sessions.training(db, esther) == [("sample", "2026-03-02", "Arm", 25, esther, "", "")]
        assert curves.Curves(db).minutes(esther, "Arm") == 25
        assert [each.score for each in patients.assessments(db, gita, "Arm").values()] == [20, 23, 26, 29]


def test_the_public_api_keeps_its_names_and_arguments():
    promised = {
        "Curve": "c1 c2 c3 c4 u",
        "Skill": "curve min_steps max_steps",
        "Robot": "id skill exit_steps unavailable",
        "Patient": "id skills priority avoid unavailable min_steps max_steps max_blocks",
        "Objective": "kind penalty",
        "Problem": "steps robots patients min_block_steps max_starts_at_once objective pins",
        "Block": "patient robot start steps",
        "Result": "status blocks objective bound gains seconds message",
        "solve": "problem method time_limit start on_progress should_stop",
        "check": "problem blocks",
    }
    assert set(solver.__all__) == {
        *promised,
        "METHODS",
        "Share",
        "Tiring",
        "Week",
        "WeeklyDose",
        "WeekResult",
        "Shortfall",
        "solve_week",
    }
    for name, arguments in promised.items():
        assert list(inspect.signature(getattr(solver, name)).parameters)[: len(arguments.split())] == arguments.split()


def test_the_documented_example_prints_what_it_says(capsys):
    page = (HERE.parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    code, output = re.findall(r"```\w+\n(.*?)```", page, re.S)[:2]
    exec(code, {})
    assert capsys.readouterr().out == output
