import json

import pytest

from rehabgym_gui.cli import main

GYM = {
    "format": "rehabgym",
    "version": 2,
    "step_minutes": 5,
    "steps": 6,
    "days": ["Mon", "Thu"],
    "robots": [{"id": "gait", "name": "Gait trainer", "skill": "Gait"}],
    "patients": [
        {"id": "a", "name": "Ana", "skills": {"Gait": {"c2": 50, "c3": 100, "week_minutes": 20}}},
        {"id": "b", "name": "Ben", "skills": {"Gait": {"c2": 50, "c3": 900, "week_minutes": 42}}, "misses": ["Mon"]},
    ],
}


def test_a_week_has_a_session_for_each_day_and_names_its_shortfalls(tmp_path, capsys):
    path, without_days = tmp_path / "week.rehabgym", tmp_path / "day.rehabgym"
    path.write_text(json.dumps(GYM))
    without_days.write_text(json.dumps(GYM | {"days": []}))
    assert main(["week", str(path), str(without_days), "--json"]) == 2
    week, refused = map(json.loads, capsys.readouterr().out.splitlines())
    assert week["sessions"] == [
        {"day": "Mon", "blocks": [{"patient": "a", "robot": "gait", "start": 0, "steps": 6}]},
        {"day": "Thu", "blocks": [{"patient": "b", "robot": "gait", "start": 0, "steps": 6}]},
    ]
    assert week["shortfalls"] == [{"patient": "b", "skill": "Gait", "minutes": 12}]
    assert (refused["status"], "day.rehabgym: days:" in refused["message"]) == ("error", True)
    assert main(["week", str(path)]) == 0
    assert "Ben misses 12 of 42 minutes of Gait" in capsys.readouterr().out


def test_a_week_asks_for_appointments_to_be_fixed_first(tmp_path, capsys):
    path, ana = tmp_path / "week.rehabgym", GYM["patients"][0] | {"visit_minutes": 20}
    path.write_text(json.dumps(GYM | {"version": 3, "patients": [ana]}))
    assert main(["week", str(path)]) == 2
    assert "patients[0] (“a”).visit_minutes: a week cannot choose an appointment" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("ana", "robot", "obstacle"),
    [
        ({}, {}, "Gait trainer has only 60 minutes this week, but the doses need 62"),
        ({}, {}, "Ben can do at most 30 minutes of Gait in 1 session, but the dose needs 42."),
        ({"avoid": ["gait"]}, {}, "No robot for Gait is open to Ana in the sessions this week."),
        ({"misses": ["Mon", "Thu"]}, {}, "Ana is in no session this week."),
        ({}, {"skill": "Arm"}, "No robot of this group trains Gait."),
    ],
)
def test_the_text_says_what_is_in_the_way(tmp_path, capsys, ana, robot, obstacle):
    gym = GYM | {"robots": [GYM["robots"][0] | robot], "patients": [GYM["patients"][0] | ana, GYM["patients"][1]]}
    (path := tmp_path / "week.rehabgym").write_text(json.dumps(gym))
    assert main(["week", str(path)]) == 0
    assert obstacle in capsys.readouterr().out
