"""Mangled files give a result or a clear error, and never a traceback."""

import json
import random
from pathlib import Path

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.clinic.tables.columns.hints import Hints
from rehabgym_gui.clinic.tables.columns.table import Table, at
from rehabgym_gui.clinic.tables.files import spreadsheets
from solver import solve
from tests.clinic.tables.test_tables import CURVES, SCORES, cells
from tests.importing import as_a_command_reads

SAMPLE = Path(__file__).parents[2] / "formats" / "gym-v1.rehabgym"
ODD = [
    None,
    True,
    -1,
    0,
    1,
    1e-320,
    1e308,
    10**14,
    -(10**14),
    10**400,
    float("nan"),
    "",
    "\ud800",
    "p1",
    "x" * 999,
    [],
    [[]],
    {},
]
SPLINTERS = [b'"', b",", b";", b"\n", b"\0", b"\xff", b"1e999", b"-", b"9" * 5000, b"\xd9\xa3", b"=", b"1e-320", b"/"]


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def splintered(rng, content):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(content))
        content = content[:at] + rng.choice([*SPLINTERS, rng.randbytes(2)]) + content[at + rng.choice((0, 1, 4)) :]
    return content


def test_gym_files(rounds=400):
    rng, opened = random.Random(rounds), 0
    for turn in range(rounds):
        fields = json.loads(SAMPLE.read_bytes())
        for key in ("plan", "progress") * (turn % 2):
            fields.pop(key, None)
        owner, key = rng.choice(list(places(fields)))
        owner[key] = rng.choice(ODD)
        content = json.dumps(fields).encode()
        try:
            gym = gym_file.loads(content if turn % 5 else splintered(rng, content), "fuzzed").gym
        except InputError as error:
            assert str(error).encode().startswith(b"fuzzed: ")
            continue
        opened += 1
        assert gym_file.loads(gym_file.dumps(gym), "").gym == gym
        if (result := solve(gym.problem, time_limit=0.05)).has_plan:
            assert spreadsheets.timetable_rows(Timetable.of(gym.with_result(result)))
    assert 0 < opened < rounds / 2


def test_tables(tmp_path, rounds=600):
    rng, path, opened = random.Random(rounds), tmp_path / "fuzzed.csv", 0
    scored = "patient,skill,score now,score after one hour,scale max\nAna,Arm,33,49.5,66"
    clean = [
        CURVES.encode(),
        SCORES.encode(),
        scored.encode(),
        SCORES.encode("utf-16"),
        spreadsheets.as_xlsx(cells(SCORES)),
    ]
    for _ in range(rounds):
        path.write_bytes(splintered(rng, rng.choice(clean)))
        try:
            with at(path):
                opened += bool(as_a_command_reads(Table(path, Hints())))
        except InputError as error:
            assert str(error).startswith(f"{path}: ")
    assert 0 < opened < rounds / 2
