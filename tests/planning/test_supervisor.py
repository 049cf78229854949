import signal
import sys
import time
from dataclasses import dataclass

import psutil
import pytest

from rehabgym_gui.planning.jobs import PlanJob
from rehabgym_gui.planning.supervisor import Supervisor
from solver.study.groups import group


@dataclass
class Deaf:
    """Reports once, and then ignores both its time limit and a cancel."""

    seconds: float = 600

    def run(self, report, stop):
        report("best so far")
        time.sleep(600)


class Broken:
    seconds = 600

    def run(self, report, stop):
        raise KeyError("Ana Ruiz")


@dataclass
class Echo:
    words: list
    seconds: float = 600

    def run(self, report, stop):
        return self.words


def test_a_job_is_sent_as_it_was_when_it_was_submitted(qtbot):
    """Another thread could not copy it safely, since drawing a plan fills the caches of its problem."""
    supervisor, job = Supervisor(), Echo(["submitted"])
    try:
        with qtbot.waitSignal(supervisor.ended, timeout=90_000) as ended:
            supervisor.submit(job)
            job.words.append("changed")
    finally:
        supervisor.shut_down()
    assert ended.args[1] == ["submitted"]


def test_a_deaf_hung_killed_or_failing_process_is_reported_and_replaced(qtbot):
    supervisor = Supervisor()
    supervisor.overrun_seconds = 0.5

    def outcome(signal, job, then=None):
        if then:
            with qtbot.waitSignal(supervisor.reported, timeout=90_000):
                supervisor.submit(job)
        with qtbot.waitSignal(signal, timeout=90_000) as caught:
            then() if then else supervisor.submit(job)
        return caught.args[1]

    try:
        assert outcome(supervisor.ended, Deaf(), supervisor.cancel) == "best so far"
        assert outcome(supervisor.failed, Deaf(0.1)) == "stopped answering"
        assert (
            outcome(supervisor.failed, Deaf(), lambda: psutil.Process(supervisor.process_id).kill())
            == "ended unexpectedly"
        )
        assert outcome(supervisor.failed, Broken()) == "met an internal error (KeyError)"
        assert outcome(supervisor.ended, PlanJob(group(2, 2, 4, 0), "auto", 60)).objective == pytest.approx(
            47.619, abs=1e-3
        )
        last = supervisor.process_id
        supervisor.submit(Deaf())
    finally:
        supervisor.shut_down()
    assert not psutil.pid_exists(last)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_just_after_launch_prints_no_traceback(qtbot, capfd):
    supervisor = Supervisor()
    supervisor.start()
    try:
        qtbot.waitUntil(lambda: bool(supervisor.process_id))
        starting = psutil.Process(supervisor.process_id)
        for _ in range(30):
            starting.send_signal(signal.SIGINT)
            time.sleep(0.01)
        assert starting.status() != psutil.STATUS_ZOMBIE
    finally:
        supervisor.shut_down()
    assert capfd.readouterr().err == ""
