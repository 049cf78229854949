"""The flags, JSON keys, columns and file keys that scripts rely on. Add to these lists, and never take from them."""

import json
import re

import pytest

from rehabgym_gui.cli import main
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from tests.clinic_gyms import clinic
from tests.importing import INPUTS

TABLE_FLAGS = "encoding decimal sheet dates column scale minutes minutes-a-week skill hidden-rows ids"
FLAGS = {
    "solve": "method time-limit start json",
    "week": "time-limit json",
    "export": "out paper initials therapist-copy time-limit",
    "import": f"out {TABLE_FLAGS}",
    "fit": f"predict json {TABLE_FLAGS}",
    "notes": "patient from to out",
    "study": "out runs time-limit",
}
PLAN_KEYS = "status objective total_gain bound seconds gains share_minutes"
KEYS = {
    "solve": f"{PLAN_KEYS} blocks points",
    "week": f"{PLAN_KEYS} sessions shortfalls",
    "fit": "patient skill c1 c2 c3 c4 u step_minutes scale_max predicted low high finding remark",
}
COLUMNS = (
    "Start,End,Minutes,Patient,Robot,Skill,Predicted gain,Switch,Predicted gain (points),Scale,"
    "Predicted gain (% of scale),Set-up from,Out by,People to get in and out,People while training,"
    "Handed over by,Handover"
)
IN_NO_FROZEN_SAMPLE = "by_hand called_off clinical done fast gym moved recorded slow typed u"


@pytest.fixture
def gym(tmp_path):
    gym_file.write(path := tmp_path / "gym.rehabgym", clinic(2, 2, 6, days=1))
    return str(path)


@pytest.mark.parametrize("command", FLAGS)
def test_each_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(re.findall(r"^  --([a-z-]+)", capsys.readouterr().out, re.M)) >= set(FLAGS[command].split())


@pytest.mark.parametrize("command", KEYS)
def test_each_json_line_keeps_its_keys(command, gym, capfd):
    assert main([command, str(INPUTS / "one-score.csv") if command == "fit" else gym, "--json"]) == 0
    assert json.loads(capfd.readouterr().out).keys() >= set(KEYS[command].split())


def test_the_timetable_keeps_its_columns_in_their_order(gym, tmp_path):
    assert main(["export", gym, "--out", str(out := tmp_path / "plan.csv")]) == 0
    assert out.read_text(encoding="utf-8-sig").startswith(COLUMNS)


def test_the_gym_file_keeps_the_keys_and_values_that_no_frozen_sample_holds():
    schema = json.dumps(Gym.model_json_schema())
    assert [word for word in IN_NO_FROZEN_SAMPLE.split() if f'"{word}"' not in schema] == []
