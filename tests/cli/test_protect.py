import io
import json

import pytest

from rehabgym_gui.cli import main, signing_in
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.limits import Key
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import history, keyring, recorded_limits
from tests import protecting
from tests.gyms import example
from tests.protecting import KEY, PASSWORD, USER


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*words, typed=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(typed), encoding="cp1252"))
        return main([str(word) for word in words]), *capsys.readouterr()

    return run


def test_protect_prints_the_key_and_notes_then_need_a_password(run, private_home, tmp_path):
    protecting.fill(private_home)
    before = run("notes")
    assert run("notes", "--user", USER) == before
    assert run("protect", "--user", USER, typed=b"short\n")[:2] == run("protect", "--user", USER)[:2] == (2, "")
    code, key, said = run("protect", "--user", USER, typed=" pässword \n".encode())
    assert code == 0 and "Nothing and nobody else can" in said and protecting.files_with_names(private_home) == []
    for typed in (" pässword \r\n", "\ufeff pässword ", key):
        assert run("notes", "--user", USER, typed=typed.encode()) == before
    assert run("notes", "--user", USER, typed=" pässword \r\n".encode("utf-16")) == before
    for words, typed, cause in (
        (["notes"], b"", "--user NAME"),
        (["notes", "--user", USER], b"", "No password"),
        (["notes", "--user", USER], "pässword\n".encode(), "wrong"),
        (["notes", "--user", USER], b"\xff\n", "UTF-8"),
        (["protect", "--user", "Bo"], b"another password\n", "already"),
    ):
        code, printed, said = run(*words, typed=typed)
        assert (code, printed) == (2, "") and cause in said
    assert "no password" in run("notes", "--user", USER, "--out", tmp_path / "n.txt", typed=key.encode())[2]
    with protecting.signed_in(private_home, USER, key).work() as db:
        noted = {(each.who, each.what) for each in history.everything(db)}
    assert {(USER, "Signed in"), (USER, "Signed in with the recovery key"), (USER, "Exported treatment notes")} < noted


@pytest.mark.parametrize(("typed", "is_protected"), [(KEY[-5:].lower(), True), ("yes", False), ("", False)])
def test_on_a_terminal_nothing_is_encrypted_until_the_key_is_confirmed(
    run, private_home, monkeypatch, typed, is_protected
):
    database = protecting.fill(private_home)
    monkeypatch.setattr(signing_in, "has_terminal", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda _prompt: PASSWORD)
    monkeypatch.setattr(keyring, "new_recovery_key", lambda: KEY)
    assert run("protect", "--user", USER, typed=typed.encode())[0] == (0 if is_protected else 2)
    assert database.is_protected == is_protected


def test_solve_needs_no_password_and_says_what_it_could_not_check(run, private_home, tmp_path):
    database, gym = (
        protecting.fill(private_home),
        setup_edits.remove(example(), patients=["p2", "p3", "p4", "p5", "p6"]),
    )
    with database.work(writing=True) as db:
        gym_file.write(path := tmp_path / "gym.rehabgym", gyms.linked(gym, records := gyms.store(db, gym)))
        recorded_limits.tighten(db, records["p1"], {Key("max_minutes"): 20})
    protecting.protected(database)
    code, printed, said = run("solve", path, "--json")
    assert code == 0 and json.loads(printed)["blocks"] and "limits were not checked" in said
    assert "at most 20 minutes" in run("solve", path, "--json", "--user", USER, typed=PASSWORD.encode())[2]
