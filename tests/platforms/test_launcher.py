import ast
import os
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import main
from main import System


@pytest.mark.parametrize(
    ("system", "way_out"),
    [
        (System((3, 9), "darwin", "arm64", (15, 1)), "python3.13 main.py"),
        (System((3, 15), "win32", "amd64", ()), "py -3.13 main.py"),
        (System((3, 12), "win32", "32-bit", ()), "64-bit Python"),
        (System((3, 13), "win32", "arm64", ()), "x64 Python"),
        (System((3, 14), "linux", "x86_64", (2, 39), free_threaded=True), "free-threaded"),
        (System((3, 13), "darwin", "arm64", (13, 6)), "macOS 14"),
        (System((3, 11), "darwin", "x86_64", (10, 15)), "macOS 14"),
        (System((3, 14), "darwin", "x86_64", (15, 0)), "Intel Mac"),
        (System((3, 11), "linux", "x86_64", (2, 31)), "glibc 2.34"),
        (System((3, 11), "linux", "aarch64", (2, 36)), "2.39 on ARM"),
        (System((3, 11), "freebsd14", "amd64", ()), "Use Windows"),
    ],
)
def test_an_unsupported_system_is_named_with_the_way_out(system, way_out):
    assert way_out in main.obstacle(system)


def test_supported_systems_pass():
    systems = [
        main.this_system(),
        System((3, 14), "win32", "amd64", ()),
        System((3, 14), "darwin", "arm64", (26, 0)),
        System((3, 11), "darwin", "x86_64", (10, 16)),
    ]
    assert [main.obstacle(system) for system in systems] == [""] * 4


def test_an_old_python_can_read_the_launcher():
    assert ast.parse(Path(main.__file__).read_text(encoding="utf-8"), feature_version=(3, 7)).body


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """What the launcher would do, after a first set-up in a folder of its own."""
    done = []
    monkeypatch.setattr(main, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(main, "STAMP", tmp_path / "ready")
    monkeypatch.setattr(main, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(main, "PREPARE_SOLVER", [sys.executable, "-c", ""])
    monkeypatch.setattr(main, "install", done.append)
    monkeypatch.setattr("venv.create", lambda *_, **__: done.append("create"))
    main.set_up()
    assert done == ["create", "test"]
    done.clear()
    return done


@pytest.mark.skipif(os.name == "nt", reason="a shell script stands in for Windows' launcher")
def test_an_environment_whose_python_is_gone_is_made_again(steps, tmp_path, monkeypatch):
    python = tmp_path / "python"
    monkeypatch.setattr(main, "PYTHON", python)
    for exit_code, expected in ((0, []), (103, ["create", "test"])):
        python.write_text(f"#!/bin/sh\nexit {exit_code}\n")
        python.chmod(0o700)
        main.set_up()
        assert steps == expected


def test_an_unsupported_python_clears_and_installs_nothing(steps, monkeypatch):
    main.STAMP.unlink()
    monkeypatch.setattr(main, "this_system", lambda: System((3, 15), "win32", "amd64", ()))
    with pytest.raises(SystemExit, match=r"3\.11 to 3\.14"):
        main.set_up()
    assert steps == []


def test_the_app_is_found_without_its_pth_file(steps, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(main, "set_up", lambda: None)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", steps.append)
    main.main(["--version"])
    python, *arguments = steps[0]
    without_site = subprocess.run([python, "-S", *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert without_site.stdout.startswith("RehabGym ")


def test_what_icloud_has_hidden_is_shown_again(steps, tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", steps.append)
    main.unhide_environment()
    assert steps == []
    monkeypatch.setattr(main, "STAMP", SimpleNamespace(stat=lambda: SimpleNamespace(st_flags=stat.UF_HIDDEN)))
    main.unhide_environment()
    assert steps == [["chflags", "-R", "nohidden", tmp_path]]
