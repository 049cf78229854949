"""The parts of a build that need no packager. The build itself ends with the built program's self-test."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import PySide6
import pytest

from rehabgym_gui.bundling import archive, licences
from rehabgym_gui.bundling.layout import ROOT
from rehabgym_gui.clinic.basics.input_error import InputError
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


def shortcut_on_a_mac(monkeypatch, desktop, program):
    mac = type("Mac", (), {"platform": "darwin", "frozen": True, "executable": str(program)})
    monkeypatch.setattr("rehabgym_gui.ui.shell.desktop_shortcut.sys", mac)
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: desktop)
    return make_shortcut()


def test_a_quarantined_mac_app_makes_no_shortcut_and_says_what_to_do(tmp_path, monkeypatch):
    program = "/private/var/folders/x/T/AppTranslocation/0A1B/d/RehabGym.app/Contents/MacOS/RehabGym"
    with pytest.raises(InputError, match="Move RehabGym to Applications"):
        shortcut_on_a_mac(monkeypatch, tmp_path, program)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="it runs a shell script")
def test_a_mac_shortcut_says_so_once_the_program_has_moved(tmp_path, monkeypatch):
    (program := tmp_path / "Rehab {Gym}").write_text("#!/bin/sh\n")
    program.chmod(0o755)
    shortcut = shortcut_on_a_mac(monkeypatch, tmp_path, program)
    assert subprocess.run([shortcut], capture_output=True).returncode == 0
    program.unlink()
    ended = subprocess.run([shortcut], capture_output=True, text=True)
    assert ended.returncode == 1 and "make a new shortcut" in ended.stdout


@pytest.mark.parametrize(
    ("platform", "name"), [("win32", "RehabGym"), ("darwin", "RehabGym.app"), ("linux", "RehabGym")]
)
def test_the_workflow_uploads_only_the_archive_and_that_keeps_hidden_folders(tmp_path, platform, name):
    (library := tmp_path / "dist" / name / "ortools" / ".libs" / "ortools.dll").parent.mkdir(parents=True)
    library.write_text("code")
    packed = archive.pack(tmp_path / "dist" / name, platform)
    archive.unpack(packed, tmp_path / "unpacked")
    assert (tmp_path / "unpacked" / library.relative_to(tmp_path / "dist")).read_text() == "code"
    uploaded = re.findall(r"dist/[\w.]+", (ROOT / ".github" / "workflows" / "build.yml").read_text())
    assert f"dist/{packed.name}" in uploaded and f"dist/{name}" not in uploaded
