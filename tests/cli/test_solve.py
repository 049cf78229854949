import json
import os
import subprocess
import sys

import pytest

from rehabgym_gui.cli import main, system
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.entries import PatientEntry, RobotEntry, SkillEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.progress import Progress
from solver import Block, solve
from solver.model.time_passing import facts_after
from tests.gyms import example

linux = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="about X11 and Linux packages")


@pytest.fixture
def saved(tmp_path):
    def save(gym, name="gym"):
        gym_file.write(path := tmp_path / f"{name}.rehabgym", gym)
        return str(path)

    return save


def test_one_json_line_for_each_file_and_the_highest_exit_code(saved, capfd):
    clashing = example().changed(pins=(Block("p5", "gait", 2, 2),))
    assert main(["solve", saved(example()), "absent.rehabgym", "--json", saved(clashing, "clash")]) == 2
    good, bad, clash = map(json.loads, capfd.readouterr().out.splitlines())
    assert (good["status"], bad["status"], clash["status"]) == ("optimal", "error", "infeasible")
    assert good["objective"] == pytest.approx(sum(good["gains"].values())) == pytest.approx(good["bound"])
    assert set(good["blocks"][0]) == {"patient", "robot", "start", "steps"}
    assert "absent.rehabgym" in bad["message"]
    assert "Esther Nowak’s pin at 09:10 is on a robot that they must avoid" in clash["message"]


def test_a_line_has_the_appointments_and_names_a_skill_only_on_a_robot_with_several(saved, capfd):
    curve = SkillEntry(c2=50, c3=100)
    robots = (
        RobotEntry(id="both", skills=("Arm", "Hand")),
        RobotEntry(id="gait", skill="Gait", max_block_minutes=10, break_minutes=3),
    )
    patients = (
        PatientEntry(id="ana", skills={"Hand": curve}, visit=(10, 45), visit_minutes=29),
        PatientEntry(id="ben", skills={"Gait": curve}, visit=(1, 26)),
    )
    path = saved(Gym(step_minutes=2, steps=30, robots=robots, patients=patients))
    assert main(["solve", path, "--json"]) == 0
    line = json.loads(capfd.readouterr().out)
    assert line["appointments"] == {"ana": [15, 44]}
    assert line["blocks"] == [
        {"patient": "ben", "robot": "gait", "start": 1, "steps": 12},
        {"patient": "ana", "robot": "both", "start": 8, "steps": 14, "skill": "Hand"},
    ]
    assert main(["solve", path]) == 0
    text = capfd.readouterr().out
    assert "appointment 09:15–09:44" in text
    assert "09:02–09:26  gait, with a break 09:12–09:16" in text


def test_a_gym_without_the_new_keys_is_saved_without_them():
    plan = solve(example().problem).blocks
    gym = example().with_plan(plan).changed(progress=Progress(now=2, facts=facts_after(example().problem, plan, 2)))
    saved = json.loads(gym_file.dumps(gym))
    assert {key for block in saved["plan"]["blocks"] for key in block} == {"patient", "robot", "start", "steps"}
    assert {key for fact in saved["progress"]["facts"] for key in fact} == {"block", "state"}


def test_a_timetable_for_people_without_loading_qt(saved):
    code = "import sys; from rehabgym_gui.cli import main; main(sys.argv[1:]); assert 'PySide6' not in sys.modules"
    text = subprocess.check_output([sys.executable, "-c", code, "solve", saved(example())], encoding="utf-8")
    assert "Best possible plan" in text
    assert "09:00–09:40  Arm robot 2" in text


@linux
def test_without_a_display_it_says_what_to_do():
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    run = subprocess.run([sys.executable, "-m", "rehabgym_gui"], env=environment, capture_output=True, text=True)
    assert run.returncode == 2
    assert "install" in run.stderr


@linux
def test_a_missing_library_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(system._ALWAYS, "libabsent.so.0", ("absent",) * 3)
    with pytest.raises(InputError, match=r"sudo .* absent"):
        system.require_qt(window=False)
