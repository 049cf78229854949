import json
import os

import pytest

from rehabgym_gui.clinic.basics import safe_files
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from solver import Block
from tests.gyms import example

SMALL = """{"format": "rehabgym", "version": 1, "step_minutes": 5, "steps": 12, "min_block_minutes": 6,
"robots": [{"id": "r", "exit_minutes": 6, "unavailable": [[12, 21]]}],
"patients": [{"id": "José", "min_minutes": 11, "max_minutes": 29, "skills": {"r": {"c2": 1, "c3": 10}}}]}"""


def load(text, encoding="utf-8"):
    return gym_file.loads(text.encode(encoding), "my.rehabgym")


def test_minutes_round_to_the_safe_side():
    problem = load(SMALL).gym.problem
    robot, patient = problem.robots[0], problem.patients[0]
    assert (robot.exit_steps, robot.unavailable, problem.min_block_steps) == (2, ((2, 5),), 2)
    assert (patient.min_steps, patient.max_steps) == (3, 5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"max_minutes"', '"max_minuts"', r"patients\[0\] \(“José”\): unknown key “max_minuts”.*“max_minutes”"),
        ('"c3"', '"C3"', r"skills\.r: unknown key “C3”.*“c3”"),
        ('"version"', '"verison"', "unknown key “verison”.*“version”"),
        ('"steps": 12', '"steps": 12, "pins": [{"patient": "José", "robot": "r", "strat": 0, "steps": 1}]', "“start”"),
        ('"c3": 10', '"c3": NaN', r"skills\.r\.c3: must be a finite number"),
        ('"c3": 10', '"c3": 1e999', "finite"),
        ('"c3": 10', '"c3": 0', "c3 must be greater than 0"),
        ('"steps": 12', '"steps": 481', "steps: must be at most 480"),
        ('"steps": 12', '"steps": true', "steps: must be a whole number"),
        ('"steps": 12', '"steps": 12, "steps": 6', "“steps” stands twice"),
        ('"steps": 12', '"steps": 12, "start": "25:00"', "start: .*not a clock time"),
        ('"version": 1', '"version": 4', "newer RehabGym"),
        ("[12, 21]", "[21, 12]", "must end after it starts"),
        ('"min_minutes": 11', '"avoid": ["x"]', "avoid: there is no robot with the id “x”"),
        ('"robots": [', '"robots": [{"id": "r"}, ', "the id “r” is used twice"),
        ('"robots": [', '"robots": [' + "".join(f'{{"id": "{i}"}}, ' for i in range(30)), "robots: .*at most 30"),
        ('"steps": 12,', '"steps": 12', "line 1, column"),
        ('"steps": 12', '"steps": ' + "[" * 100_000, "nested too deeply"),
        ('"steps": 12', '"steps": [' + "[[0]]," * 170_000 + "0]", "limit of 500,000 values"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_input_names_the_file_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=f"my.rehabgym: .*{message}"):
        load(SMALL.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_encoding_gives_the_same_gym(encoding):
    assert load(SMALL.replace("\n", "\r\n"), encoding).gym == load(SMALL).gym


def test_a_gym_survives_saving_with_its_outdated_plan():
    gym = load(SMALL).gym.with_plan([Block("José", "r", 5, 5)], proven=True).changed(steps=6)
    assert gym.current_plan is None
    reopened = gym_file.loads(gym_file.dumps(gym), "").gym
    assert reopened == gym
    assert reopened.changed(steps=12).current_plan.proven


def test_a_plan_is_not_taken_on_trust_after_an_edit_by_hand():
    fields = json.loads(gym_file.dumps(load(SMALL).gym.with_plan([Block("José", "r", 5, 5)], proven=True)))
    assert not load(json.dumps(fields | {"steps": 20})).gym.current_plan.proven
    opened = load(json.dumps(fields | {"steps": 6}))
    assert opened.gym.plan is None
    assert "breaks this gym’s rules" in opened.remark


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "gym.rehabgym"
    gym_file.write(path, example())

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        safe_files.write_bytes(path, b"half")
    assert gym_file.read(path).gym == example()
    assert list(tmp_path.iterdir()) == [path]
