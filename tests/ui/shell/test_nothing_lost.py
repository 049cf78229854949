import os
import random
import shutil
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QLabel, QWidget

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.records import gyms
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.ui.shell.crash_handler import Mishaps
from rehabgym_gui.ui.shell.desktop_shortcut import make_shortcut
from tests.cli.test_export import NAMES
from tests.gyms import example
from tests.ui.killing import kill_once
from tests.ui.user import User


@pytest.fixture
def saved(user, tmp_path):
    """The path of the open gym, which has an unsaved edit."""
    (folder := tmp_path / "share").mkdir()
    gym_file.write(path := folder / "gym.rehabgym", example())
    user.window.files.open(path)
    user.fill("Length", "90\n")
    return path


def test_a_killed_app_leaves_whole_files_and_no_process_and_its_work_is_offered_back(user, tmp_path):
    kill_once(tmp_path, random.Random(1).random())
    kill_once(tmp_path, 2.5, "--no-saving", after="planned")
    assert os.name == "nt" or {path.stat().st_mode & 0o077 for path in (tmp_path / "home").glob("re*/*")} == {0}
    with user.answering("Restore it"):
        assert user.window.recovery.offer()
    assert (float(user.gym.note) > 0, user.window.document.unsaved) == (True, True)
    user.press("Ctrl+S")
    assert gym_file.read(tmp_path / "gym.rehabgym").gym == user.gym


def test_two_copies_never_overwrite_each_other_in_silence(user, saved, qtbot, supervisor, tmp_path):
    assert user.window.recovery.keep().result()
    other = User(qtbot, supervisor)
    assert not other.window.recovery.offer()  # the first copy is alive, so its work is its own
    other.window.files.open(saved)
    other.fill("Length", "30\n")
    other.press("Ctrl+S")
    other.leave()
    user.activate()
    with user.answering("Save mine as a copy", tmp_path / "mine.rehabgym") as said:
        user.press("Ctrl+S")
    assert "changed by someone else" in said[0]
    assert [gym_file.read(path).gym.steps for path in (saved, tmp_path / "mine.rehabgym")] == [6, 18]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(lambda path: path.chmod(0o444), "read-only"), (lambda path: shutil.rmtree(path.parent), "cannot be written")],
)
def test_a_save_that_fails_offers_another_place(user, saved, tmp_path, spoil, cause):
    spoil(saved)
    with user.answering("Save elsewhere", tmp_path / "safe.rehabgym") as said:
        user.press("Ctrl+S")
    assert cause in said[0]
    assert gym_file.read(tmp_path / "safe.rehabgym").gym.steps == 18


def test_a_disk_with_no_room_keeps_the_old_file_and_the_work(user, saved):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))  # the system itself now refuses the write halfway
    try:
        with user.answering("Cancel") as said:
            user.press("Ctrl+S")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "was not saved" in said[0]
    assert (gym_file.read(saved).gym, user.window.document.unsaved, list(saved.parent.iterdir())) == (
        example(),
        True,
        [saved],
    )


def test_a_damaged_file_is_refused_and_the_open_gym_stays(user, tmp_path):
    user.window.document.open(example(), "Test")
    (path := tmp_path / "cut.rehabgym").write_bytes(cut := gym_file.dumps(example())[:700])
    with user.answering("OK") as said:
        user.window.files.open(path)
    assert ("not valid JSON" in said[0], path.read_bytes(), user.gym) == (True, cut, example())


def test_damaged_records_offer_the_last_backup(user, private_home):
    records = user.window.records
    records.write(lambda db: gyms.store(db, example(), replace=False))
    (private_home / "records.sqlite3").write_bytes(b"damage" * 999)
    with user.answering("Restore the backup") as said:
        user.click("Patient records")
    assert ("damaged" in said[0], len(records.read(patients.search))) == (True, 6)


def test_an_unexpected_exception_keeps_the_work_and_logs_no_name(user, saved, private_home):
    try:
        raise KeyError(user.gym.patients[0].name)
    except KeyError:
        with user.answering("OK") as said:
            Mishaps(user.window, user.window.recovery).report(*sys.exc_info())
    log = (private_home / "errors.log").read_text()
    assert ("Your work is still open" in said[0], "KeyError" in log, "Ana" in log) == (True, True, False)
    user.until(lambda: list(private_home.glob("recovery/*.recovery")))


def test_names_stay_text_in_labels_and_tooltips(user):
    gym = setup_edits.change_robot(example(), "hand", name="<i>R&D</i>")
    for patient, name in zip(gym.patient, NAMES, strict=False):
        gym = setup_edits.change_patient(gym, patient, name=name)
    user.plan(gym)
    user.click("Reject")
    user.window.clock.now = lambda: 1e9
    user.press("Ctrl+3")
    user.click("Start now")
    assert {label.textFormat().name for label in user.window.findChildren(QLabel) if label.text()} == {"PlainText"}
    tips, page = [widget.toolTip() for widget in user.window.findChildren(QWidget)], QTextDocument()
    page.setHtml("".join(tips))
    assert all(name in page.toPlainText() for name in (*NAMES[:4], "<i>R&D</i>"))


def test_help_opens_on_f1(user):
    user.press("F1")
    text = user.find("Help", kind=QWidget, within=user.window.findChild(QWidget, "help")).toPlainText()
    words = "Best possible", "Appointment", "Longest block", "Ctrl+Z"
    assert [word for word in words if word not in text] == []


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="reads a .desktop file")
def test_the_shortcut_starts_this_python_with_an_icon(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: tmp_path)
    entry = dict(line.split("=", 1) for line in make_shortcut().read_text().splitlines()[1:])
    assert (entry["Exec"], Path(entry["Icon"]).exists()) == (f'"{sys.executable}" -m rehabgym_gui %f', True)
