"""python -m pytest -s tests/benchmarks/window.py: how quick and how light the window is.

Set QT_QPA_PLATFORM (to xcb, say) to measure a real window. These print figures, and assert only that the work was done.
They never wait with `QTest.qWait`, which holds Python's lock and so stops the thread that talks to the solver.
"""

import gc
import statistics
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from itertools import pairwise, product

import psutil
import pytest
from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rehabgym_gui.clinic.edits import chart_edits, live_events, session_clock
from rehabgym_gui.ui.charts.bars import BarsItem
from rehabgym_gui.ui.charts.gantt import Gantt
from solver.model.switches import REJECTIONS, decide
from tests.clinic_gyms import by_the_minute
from tests.gyms import example, made_up
from tests.ui.conftest import styled, user  # noqa: F401
from tests.ui.user import LEFT

_LAUNCH = """
import os
from rehabgym_gui import cli
from rehabgym_gui.ui.shell import app
app.Window.paintEvent = lambda *_: os._exit(0)
cli.main([])
"""


_MORNING_EVENTS = (
    lambda block, gym: live_events.away(gym, block.patient, 10),
    lambda block, gym: live_events.rests_in_robot(gym, block.patient, 5),
    lambda block, gym: live_events.away(gym, block.patient, live_events.FOR_GOOD),
    lambda block, gym: live_events.robot_fails(gym, block.robot),
)


def gyms():
    """Six patients, five robots, twelve steps."""
    return [example(), *(made_up(6, 5, 12, seed, rules=seed % 2, exits=(0, 0, 5)) for seed in range(5))]


def report(name, seconds):
    ranked = sorted(seconds)
    spread = (
        f"median {1000 * statistics.median(ranked):.0f} ms, nine in ten {1000 * ranked[len(ranked) * 9 // 10]:.0f} ms"
    )
    print(f"\n{name}: {spread}, most {1000 * ranked[-1]:.0f} ms, of {len(ranked)}")


def spin(condition):
    loop, timer = QEventLoop(), QTimer(interval=1)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def until_redrawn(someone, action):
    """Seconds until the chart has painted a plan for the changed gym, or until it is known that there is none."""
    gantt, before, drawn, painted = someone.review.charts.gantt, someone.gym.question, [None], []

    def draw():
        Gantt.draw(gantt)
        drawn[0] = gantt.table

    def paint(*arguments):
        BarsItem.paint(gantt._bars, *arguments)
        if drawn[0] and drawn[0].current and drawn[0].gym.question != before:
            painted.append(time.perf_counter())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gantt, "draw", draw)
        patch.setattr(gantt._bars, "paint", paint)
        began = time.perf_counter()
        QTimer.singleShot(0, action)
        spin(lambda: painted or (someone.gym.question != before and someone.window.planner.failure))
        return time.perf_counter() - began


@contextmanager
def longest_stall(stalls):
    """Adds the longest time for which the event loop did not turn to `stalls`."""
    beats, heart = [time.perf_counter()], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()
    yield
    stalls.append(max(later - earlier for earlier, later in pairwise(beats)))


def time_a_replan(someone, action, seconds, stalls):
    """The stalls are watched until the re-plan has ended, and the window has drawn all of it."""
    with longest_stall(stalls):
        seconds.append(until_redrawn(someone, action))
        spin(lambda: not someone.window.planner.busy)
        drawn = time.perf_counter() + 0.15
        spin(lambda: time.perf_counter() > drawn)


def test_launch():
    seconds = []
    for _ in range(6):
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", _LAUNCH], check=True)
        seconds.append(time.perf_counter() - began)
    report("launch to first paint", seconds[1:])


@pytest.mark.parametrize("which", ["the example", "steep curves"])
def test_rejections(user, which):  # noqa: F811
    """The outcome is clicked at once, before its trial is ready: the slowest case."""
    clicks, stalls = [], []
    for gym in [example("morning-group")] * 3 if which == "the example" else gyms():
        user.plan(gym)
        planned = user.gym
        for switch in user.table.moves[:6]:
            for verdict in REJECTIONS:
                user.review.selection.select(switch.patient, None, switch)
                user.qtbot.wait(150)
                decision = decide(verdict, switch, planned.plan.blocks)
                reject = partial(user.review.switches.outcomes.taken.emit, decision, None, ())
                time_a_replan(user, reject, clicks, stalls)
                assert user.gym.decisions == (decision,)
                user.window.document.history.undo()
    report(f"reject to redrawn plan, {which}", clicks)
    report("longest stall of the event loop in each re-plan", stalls)


def test_rejections_at_the_pace_of_a_hand(user):  # noqa: F811
    """The outcomes are worked out while the pointer moves from Reject to one of them."""
    clicks, stalls, switches = [], [], user.review.switches
    user.plan(example("morning-group"))
    for number, verdict in product(range(len(switches.cards)), REJECTIONS):
        user.click("Reject", switches.cards[number])
        user.qtbot.wait(700)
        choice = switches.outcomes.choices[verdict]
        if verdict == "stay":  # its length must be known first
            user.until(lambda choice=choice: "Working it out" not in user.reads(choice))
        if choice.isEnabled():
            time_a_replan(user, choice.click, clicks, stalls)
            user.window.document.history.undo()
        switches.outcomes.dismiss()
    report("an outcome to redrawn plan, 0.7 s after Reject", clicks)


def test_events(user):  # noqa: F811
    seconds = []
    for gym in gyms():
        user.plan(gym)
        runner = user.window.workspace.run.runner
        runner.start(on_time=False)
        for event in (
            lambda g: live_events.away(g, g.patients[0].id, 10),
            lambda g: live_events.robot_fails(g, g.robots[2].id),
            lambda g: live_events.walks_in(g, g.patients[1]),
            lambda g: live_events.longer(g, 10),
        ):
            for _ in range(2):
                runner.set_clock("Step", session_clock.stepped)
            seconds.append(until_redrawn(user, lambda made=event, runner=runner: runner.report("Event", made)))
            user.wait()
            assert user.table.current
    report("event to redrawn plan", seconds)


def test_events_in_a_morning(user):  # noqa: F811
    """Fourteen patients by appointment, by the minute. Each event concerns someone who is training."""
    seconds, stalls = [], []
    for seed in range(3):
        user.window.clock.now = lambda: 1e9
        user.plan(by_the_minute(14, 5, 240, seed, visits="fixed"))
        user.press("Ctrl+3")
        runner = user.window.workspace.run.runner
        runner.start(on_time=False)
        for turn, event in enumerate(2 * _MORNING_EVENTS, 1):
            user.window.clock.now = lambda minutes=25 * turn: 1e9 + 60 * minutes
            runner.tick()
            user.qtbot.wait(300)
            if block := next(iter(user.gym.problem.running.values()), None):
                report_it = partial(runner.report, "Event", partial(event, block))
                time_a_replan(user, report_it, seconds, stalls)
                assert user.table.current
    report("event to redrawn plan, in a morning of 14", seconds)
    report("longest stall of the event loop in each re-plan", stalls)


def test_memory_of_a_whole_day(user):  # noqa: F811
    peaks, timer = [], QTimer(interval=100)
    family = psutil.Process(), *psutil.Process().children(recursive=True)
    timer.timeout.connect(lambda: peaks.append(sum(each.memory_info().rss for each in family) >> 20))
    timer.start()
    user.plan(by_the_minute(36, 6, 480, visits="fixed"))
    user.qtbot.wait(5000)
    print(f"\nmost MB of the window, the solver and the test runner, for 36 patients over 480 minutes: {max(peaks)}")
    assert user.table.current


def test_stop(user):  # noqa: F811
    seconds = []
    for method, gym in (
        ("auto", made_up(20, 15, 36)),
        ("auto", made_up(40, 30, 480)),
        ("time-indexed", made_up(12, 10, 24)),
    ):
        for wait in (0.7, 2.5, 6):
            user.plan(example())
            user.window.planner.method = method
            user.window.document.open(gym, "Test")
            user.window.plan()
            until = time.perf_counter() + wait
            spin(lambda until=until: time.perf_counter() > until)
            began = time.perf_counter()
            user.window.planner.stop()
            spin(lambda: not user.window.planner.busy)
            seconds.append(time.perf_counter() - began)
            user.window.planner.method = "auto"
        report(f"stop {method} at {len(gym.patients)}x{len(gym.robots)}x{gym.steps}", seconds[-3:])


def test_dragging(user):  # noqa: F811
    user.window.planner.time_limit = 3
    user.plan(made_up(20, 15, 36))
    gantt, block, seconds = user.review.charts.gantt, user.table.of_patient["p0"][0], []
    QTest.mousePress(gantt.viewport(), LEFT, pos=gantt.point_of(block.start + block.steps / 2, 0.5))
    for move in range(120):
        began = time.perf_counter()
        QTest.mouseMove(gantt.viewport(), gantt.point_of(4 + move % 30, 0.5 + move // 10))
        gantt.viewport().repaint()
        seconds.append(time.perf_counter() - began)
    user.press("Esc")
    QTest.mouseRelease(gantt.viewport(), LEFT)
    report("drag to a new step at 20x15x36, with repaint", seconds)


def test_memory(user):  # noqa: F811
    def megabytes():
        gc.collect()
        return [each.memory_info().rss >> 20 for each in (psutil.Process(), *psutil.Process().children(recursive=True))]

    user.plan(example())
    figures = {}
    for turn in range(501):
        if turn % 100 == 0:
            figures[turn] = megabytes()
        block = user.table.blocks[turn % len(user.table.blocks)]
        user.window.planner.override("Delete", chart_edits.delete(user.gym, block))
        spin(lambda: not user.window.planner.busy or user.gym.plan.objective)
        user.window.document.history.undo()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    print(f"\nMB of the window with the test runner, and of each child process, after so many re-plans: {figures}")
    assert user.table.current
