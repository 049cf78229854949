"""Saving and the records, with Windows' behaviour simulated."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from rehabgym_gui.clinic.basics import data_folder, safe_files
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.basics.store_python import lasting_folder
from rehabgym_gui.clinic.records.store.connections import uri_of
from rehabgym_gui.clinic.records.store.database import Database

STORE_PYTHON = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0"


def refusing(real, times):
    """`real`, but for its first calls."""

    def call(*arguments, **options):
        call.count += 1
        if call.count <= times:
            raise PermissionError(13, "Access is denied")
        return real(*arguments, **options)

    call.count = 0
    return call


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    denied = refusing(os.open, times=1000)
    with monkeypatch.context() as windows, pytest.raises(InputError, match="access is denied"):
        windows.setattr("tempfile._os", type("Windows", (), vars(os) | {"name": "nt", "open": denied}))
        windows.setattr(os, "open", denied)
        safe_files.write_bytes(tmp_path / "gym", b"new")
    assert denied.count == 1


def test_a_file_that_is_held_for_a_moment_is_still_saved_and_read(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, times=2))
    monkeypatch.setattr(Path, "open", refusing(Path.open, times=2))
    safe_files.write_bytes(tmp_path / "gym", b"new")
    assert safe_files.read_bytes(tmp_path / "gym", 1, "a gym") == b"new"


def test_a_file_that_stays_held_keeps_its_content(tmp_path, monkeypatch):
    (path := tmp_path / "gym").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, times=1000))
    monkeypatch.setattr(safe_files, "_PAUSES", (0, 0))
    with pytest.raises(InputError, match="access is denied"):
        safe_files.write_bytes(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_share_is_no_host_in_the_uri():
    assert uri_of(PureWindowsPath(r"\\server\share\a b.sqlite3")) == "file:////server/share/a%20b.sqlite3?mode=rw"
    assert uri_of(PureWindowsPath(r"C:\é #1.sqlite3")) == "file:///C:/%C3%A9%20%231.sqlite3?mode=rw"


@pytest.mark.skipif(sys.platform == "win32", reason="a second slash makes a local path look like a share")
def test_sqlite_opens_what_looks_like_a_share(tmp_path):
    Database(tmp_path).back_up(backup := tmp_path / "50% ?#.sqlite3")
    with closing(sqlite3.connect(uri_of(PureWindowsPath(f"/{backup}")), uri=True)) as connection:
        assert connection.execute("SELECT count(*) FROM patients").fetchone() == (0,)


@pytest.fixture
def profile(tmp_path, monkeypatch):
    """A Windows user's folder."""
    monkeypatch.delenv("REHABGYM_HOME")
    monkeypatch.setattr(data_folder, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(sys, "base_prefix", r"C:\Python312")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr("platformdirs.user_data_dir", lambda *_, **__: str(tmp_path / "AppData/Local/RehabGym"))
    return tmp_path


def redirected(profile, version, changed):
    folder = profile / f"AppData/Local/Packages/PythonSoftwareFoundation.Python.{version}_x/LocalCache/Local/RehabGym"
    (folder / "backups").mkdir(parents=True)
    for name in ("records.sqlite3", "backups/day-1.sqlite3", "settings.ini"):
        (folder / name).write_text(f"{name} of {version}")
    os.utime(folder / "records.sqlite3", (changed, changed))
    return folder


def content(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def test_only_store_python_changes_the_data_folder(profile, monkeypatch):
    assert data_folder.home() == profile / "AppData/Local/RehabGym"
    lasting_folder.cache_clear()
    monkeypatch.setattr(sys, "base_prefix", STORE_PYTHON)
    assert data_folder.home() == profile / ".rehabgym"


def test_redirected_records_are_copied_whole_and_outlast_a_reset_of_python(profile):
    latest, older = redirected(profile, "3.11", changed=2e9), redirected(profile, "3.12", changed=1e9)
    before = content(latest)
    expected = before | {f"earlier-1/{name}": text for name, text in content(older).items()}
    assert content(data_folder.home()) == expected
    assert content(latest).items() > before.items()
    shutil.rmtree(profile / "AppData")
    lasting_folder.cache_clear()
    assert content(data_folder.home()) == expected


def test_a_copy_that_fails_leaves_the_old_records_in_use_until_the_next_start(profile, monkeypatch):
    old = redirected(profile, "3.11", changed=1e9)
    before = content(old)
    monkeypatch.setattr(shutil, "copyfile", refusing(shutil.copyfile, times=1))
    assert (data_folder.home(), data_folder.home(), content(old)) == (old, old, before)
    assert not list(profile.glob(".rehabgym*"))
    lasting_folder.cache_clear()
    assert content(data_folder.home()) == before
