import json
import os
import subprocess
import sys

import pytest

from rehabgym_gui.cli import main, system
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from solver import Block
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
