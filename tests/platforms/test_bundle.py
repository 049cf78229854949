"""The parts of a build that need no packager. The build itself ends with the built program's self-test."""

import sys
from pathlib import Path

import numpy as np
import PySide6
import pytest

from rehabgym_gui.bundling import licences
from rehabgym_gui.ui.shell.desktop_shortcut import make_shortcut


def test_licences_are_gathered_for_what_is_bundled_and_nothing_else(tmp_path):
    licences.gather([Path(np.__file__), Path(PySide6.__file__)], tmp_path)
    numpy = f"numpy-{np.__version__}"
    assert {path.name for path in tmp_path.iterdir()} == {"README.txt", "GPL-3.0.txt", "LGPL-3.0.txt", "Python", numpy}
    assert "NumPy Developers" in (tmp_path / numpy / "licenses/LICENSE.txt").read_text(encoding="utf-8")


def test_a_library_without_a_licence_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(licences, "_COVERED_BY_OWN_TEXTS", ())
    with pytest.raises(FileNotFoundError, match="has no licence"):
        licences.gather([Path(PySide6.__file__)], tmp_path)


@pytest.mark.parametrize(
    ("bundled", "program", "arguments"), [(True, "RehabGym.exe", ""), (False, "pythonw.exe", "-m rehabgym_gui")]
)
def test_a_windows_shortcut_starts_the_program_without_a_console(tmp_path, monkeypatch, bundled, program, arguments):
    given = {}
    windows = type("Windows", (), {"platform": "win32", "frozen": bundled, "executable": sys.executable})
    monkeypatch.setattr("rehabgym_gui.ui.shell.desktop_shortcut.sys", windows)
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: tmp_path)
    monkeypatch.setattr("subprocess.run", lambda _command, env, check: given.update(env))
    make_shortcut()
    assert (Path(given["RG_PROGRAM"]).name, given["RG_ARGUMENTS"]) == (program, arguments)
    assert Path(given["RG_FOLDER"], "rehabgym_gui").is_dir()
