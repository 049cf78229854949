import pytest

from rehabgym_gui.cli import main
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import prescriptions, recorded_limits
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example


@pytest.mark.parametrize("command", [["solve", "--json"], ["week", "--json"], ["export", "--out", "plan.csv"]])
def test_a_stricter_record_is_said_and_nothing_is_said_without_one(
    command, private_home, tmp_path, capsys, monkeypatch
):
    def said():
        assert main([*command, "gym.rehabgym", "--time-limit", "2"]) == 0
        return capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    gym = setup_edits.remove(example(), patients=["p2", "p3", "p4", "p5", "p6"]).changed(days=("Mon",))
    gym_file.write(tmp_path / "gym.rehabgym", gym)
    assert said() == "" and not private_home.exists()
    with Database(private_home).work(writing=True) as db:
        records = gyms.store(db, gym)
    gym_file.write(tmp_path / "gym.rehabgym", gyms.linked(gym, records))
    assert said() == ""
    with Database(private_home).work(writing=True) as db:
        recorded_limits.tighten(db, records["p1"], {Key("max_minutes"): 20})
        prescriptions.prescribe(db, records["p1"], "Hand", trains=False)
    assert "Ana Ruiz’s record is stricter than this file: at most 20 minutes, Hand is not prescribed." in said()
