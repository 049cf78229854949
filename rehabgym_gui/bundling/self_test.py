"""Runs the main features inside the built program, since a missing library shows only when it is needed."""

import contextlib
import datetime
import io
import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from rehabgym_gui import cli
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.reports import outcome
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.records.store import patients
from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.export import offscreen
from rehabgym_gui.ui.shell.window import Window
from solver import METHODS

_TIMEOUT_SECONDS = 120.0


class FailedError(Exception):
    """The bundle is not fit to hand out."""


def main() -> int:
    errors: list[BaseException] = []
    sys.excepthook = lambda _kind, error, _trace: errors.append(error)  # Qt would only print them
    try:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["REHABGYM_HOME"] = str(Path(folder, "home"))
            use_the_window()
            use_the_commands(Path(folder))
            use_protected_records(Path(folder))
    finally:
        sys.excepthook = sys.__excepthook__
    if errors:
        raise errors[0]
    return 0


def use_the_window() -> None:
    offscreen.application()
    supervisor = Supervisor()
    window = Window(supervisor)
    waits: list[bool] = []
    window.planner.changed.connect(lambda: waits.append(window.planner.preparing))
    try:
        window.show()
        window.files.open_example("morning-group")
        window.planner.time_limit = 3
        window.plan()
        _wait_for(lambda: not window.planner.busy)
        gym, failure = window.document.gym, window.planner.failure
        _expect(gym.current_plan and not failure, "plan the example in the window", failure)
        _expect(not any(waits), "use the solver as it was shipped, compiled")
        _record(window, gym)
        tabs = window.workspace.header.tabs
        for tab in range(tabs.count()):
            tabs.setCurrentIndex(tab)
            QCoreApplication.processEvents()
            _expect(not window.grab().isNull(), f"draw the {tabs.tabText(tab)} screen")
    finally:
        _put_away(window, supervisor)


def _put_away(window: Window, supervisor: Supervisor) -> None:
    window.hide()
    window.recovery.close()
    window.document.history.blockSignals(True)
    supervisor.shut_down()


def _record(window: Window, gym: Gym) -> None:
    today = datetime.date.today()
    key = finished_sessions.key_of(gym, today)
    window.records.write(lambda db: finished_sessions.finish(db, gym, key, outcome.planned_minutes(gym), today))
    _expect(window.records.read(lambda db: finished_sessions.done_in(db, key)), "record the session")


def use_the_commands(folder: Path) -> None:
    small, large, week = (folder / f"{name}.rehabgym" for name in ("small", "large", "week"))
    small.write_text(_made_up_gym(patients=2, robots=2, steps=4, days=[]))
    large.write_text(_made_up_gym(patients=20, robots=15, steps=24, days=[]))
    week.write_text(_made_up_gym(patients=6, robots=4, steps=12, days=["Mon", "Wed", "Fri"]))
    _expect("Ana Ruiz" in _run("notes"), "read the records back")
    for method in METHODS:
        _expect(json.loads(_run("solve", small, "--json", "--method", method))["blocks"], f"plan by {method}")
    _expect(json.loads(_run("solve", large, "--json", "--time-limit", "3"))["blocks"], "plan a large gym")
    _expect(len(json.loads(_run("week", week, "--json", "--time-limit", "3"))["sessions"]) == 3, "plan a week")
    for name, opening in (("plan.pdf", b"%PDF"), ("plan.png", b"\x89PNG"), ("plan.xlsx", b"PK")):
        _run("export", small, "--out", folder / name)
        _expect((folder / name).read_bytes().startswith(opening), f"export {name}")
    _run("notes", "--out", folder / "notes.pdf")
    _expect((folder / "notes.pdf").read_bytes().startswith(b"%PDF"), "export notes.pdf")


def use_protected_records(folder: Path) -> None:
    user, password = ("--user", "Made-up therapist"), "a made-up password"
    key = _run("protect", *user, typed=password)
    files = [path for path in (folder / "home").rglob("*") if path.is_file()]
    _expect(not any(b"Ana Ruiz" in path.read_bytes() for path in files), "encrypt the records and their backups")
    _expect("Ana Ruiz" in _run("notes", *user, typed=key), "read protected records with the recovery key")
    window = Window(supervisor := Supervisor())
    try:
        window.show()
        _expect(window.lock.is_locked and not window.grab().isNull(), "start locked")
        window.lock.sign_in(user[1], password)
        _wait_for(lambda: not window.lock.is_locked)
        window.records.write(lambda db: patients.add(db, "Made-up newcomer"))
        window.records.database.back_up(backup := folder / "backup.sqlite3")
        window.records.restore_from(backup)
        _expect(window.records.read(lambda db: patients.search(db, "newcomer")), "sign in, write, back up and restore")
    finally:
        _put_away(window, supervisor)


def _made_up_gym(*, patients: int, robots: int, steps: int, days: list[str]) -> str:
    def skills(patient: int) -> dict[str, object]:
        return {f"s{r}": {"c2": 1 + (7 * patient + 3 * r) % 11, "c3": 20 + 5 * r} for r in range(robots)}

    return json.dumps(
        {
            "format": "rehabgym",
            "version": 2,
            "step_minutes": 5,
            "steps": steps,
            "days": days,
            "robots": [{"id": f"r{r}", "name": f"Robot {r}", "skill": f"s{r}"} for r in range(robots)],
            "patients": [{"id": f"p{p}", "name": f"Patient {p}", "skills": skills(p)} for p in range(patients)],
        }
    )


def _run(*words: object, typed: str = "") -> str:
    keyboard, sys.stdin = sys.stdin, io.StringIO(typed)
    try:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            code = cli.main([str(word) for word in words])
    finally:
        sys.stdin = keyboard
    if code:
        raise FailedError(f"rehabgym {words[0]} ended with {code}: {output.getvalue()}")
    return output.getvalue()


def _wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not condition() and time.monotonic() < deadline:
        QCoreApplication.processEvents()
        time.sleep(0.01)


def _expect(holds: object, task: str, detail: object = "") -> None:
    if not holds:
        raise FailedError(f"could not {task}. {detail or ''}")
    print(f"ok: {task}", flush=True)
