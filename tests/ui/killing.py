"""Kills the real app at a random moment, and inspects what is left."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.records.store.database import Database
from tests.gyms import example


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_once(folder, delay, *flags, after="edited"):
    """Returns how many seconds of work were lost."""
    path, log, home = folder / "gym.rehabgym", folder / "gym.rehabgym.log", folder / "home"
    gym_file.write(path, example().changed(note="0"))
    log.write_text("")
    for old in home.glob("recovery/*"):
        old.unlink()
    environment = os.environ | {"REHABGYM_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-m", "tests.ui.restless", path, *flags]
    with subprocess.Popen(command, env=environment, cwd=Path(__file__).parents[2]) as app:
        try:
            wait_for(lambda: after in log.read_text() or app.poll() is not None)
            began = time.time()
            time.sleep(delay)
            children, killed = psutil.Process(app.pid).children(recursive=True), time.time()
            assert app.poll() is None
        finally:
            app.kill()
    assert children
    wait_for(lambda: all(map(gone, children)), 30)
    kept = [path.read_bytes(), *(each.read_bytes().partition(b"\n")[2] for each in home.glob("recovery/*.recovery"))]
    with Database(home).work() as db:
        assert db.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        counts = db.execute("SELECT (SELECT count(*) FROM sessions), (SELECT count(*) FROM training)").fetchone()
        assert counts[1] == 6 * counts[0]
    assert not (home / "errors.log").exists()
    return killed - max(began, *(float(gym_file.loads(content, "").gym.note) for content in kept))
