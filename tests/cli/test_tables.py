import json

import pytest

from rehabgym_gui.cli import main
from tests.clinic.tables.test_tables import CURVES


def test_import_gives_the_same_gym_each_time_and_it_can_be_solved(tmp_path, capsys):
    (table := tmp_path / "curves.csv").write_text(CURVES, encoding="utf-8")
    assert main(["import", str(table)]) == main(["import", str(table), "--out", str(tmp_path / "gym")]) == 0
    assert capsys.readouterr().out == (tmp_path / "gym").read_text(encoding="utf-8")
    assert main(["solve", str(tmp_path / "gym")]) == 0


def test_an_ambiguous_table_names_the_flag_and_writes_nothing(tmp_path, capsys):
    (table := tmp_path / "curves.csv").write_text("patient;skill;c2;c3\nA;Arm;1;1.200")
    assert main(["import", str(table), "--out", str(tmp_path / "gym")]) == 2
    assert ("--decimal" in capsys.readouterr().err, (tmp_path / "gym").exists()) == (True, False)


def test_fit_predicts_in_the_scales_points(tmp_path, capsys):
    rows = "".join(f"Ana,Arm,01/0{n + 1}/2026,{60 * n},{66 * (n + 1) / (n + 5)},66\n" for n in range(5))
    (table := tmp_path / "scores.csv").write_text("patient,skill,date,minutes,score,scale max\n" + rows)
    assert main(["fit", str(table), "--predict", "120", "--json"]) == 0
    line = json.loads(capsys.readouterr().out)
    assert (line["patient"], line["skill"], line["predicted"]) == ("Ana", "Arm", pytest.approx(42, abs=0.2))
    units = line["c2"] + line["c4"] * (24 + line["u"])
    assert 0.66 * line["c1"] * units / (units + line["c3"]) == pytest.approx(line["predicted"], abs=1e-3)


@pytest.mark.parametrize(("top", "gain"), [(66, 0.48), (57, 0.44), (56, 0.38), (34, 0.15), (100, 14.4)])
def test_fit_takes_the_typical_pace_of_the_scale_for_a_single_score(tmp_path, capsys, top, gain):
    (table := tmp_path / "scores.csv").write_text(f"patient,skill,minutes,score,scale max\nIda,Arm,0,20,{top}")
    assert main(["fit", str(table), "--json"]) == 0
    line = json.loads(capsys.readouterr().out)
    assert line["predicted"] - 20 == pytest.approx(gain, abs=0.01)
    keys = "patient skill c1 c2 c3 c4 u step_minutes scale_max predicted low high finding remark recovery"
    assert (" ".join(line), line["recovery"]) == (keys, 0)


def test_fit_says_which_points_come_with_time_after_a_stroke(tmp_path, capsys):
    onsets = {"Early": "2026-02-20", "Late": "2023-02-20", "Unknown": ""}
    rows = "".join(f"{name},Arm,{onset},2026-03-02,0,20,66\n" for name, onset in onsets.items())
    (table := tmp_path / "scores.csv").write_text("patient,skill,onset,date,minutes,score,scale max\n" + rows)
    assert main(["fit", str(table), "--predict", "450", "--days", "21", "--json"]) == 0
    early, late, unknown = map(json.loads, capsys.readouterr().out.splitlines())
    assert (late["recovery"], late["predicted"]) == (unknown["recovery"], unknown["predicted"])
    assert late["recovery"] == 0 and 15 < early["recovery"] < 25
    assert early["predicted"] - early["recovery"] == pytest.approx(late["predicted"], abs=1e-3)
    assert early["c3"] == pytest.approx(late["c3"]) and "time from therapy" in early["remark"]
