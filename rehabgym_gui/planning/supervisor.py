"""The background thread. It keeps one warm solver process, and replaces it if it hangs or dies."""

import itertools
import math
import multiprocessing
import pickle
import signal
import sys
import threading
import time
from multiprocessing import resource_tracker
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from rehabgym_gui.planning import loading, worker
from rehabgym_gui.planning.jobs import Job, ReplanJob

_CANCEL_GRACE = 0.3
_REPORT_EVERY = 0.1
_POLL = 0.002


class _LostError(Exception):
    """The process has died, or has to be ended."""


class _Order(NamedTuple):
    ticket: int
    job: Job
    pickled: bytes


def failure_message(reason: str) -> str:
    """What to tell the user about a `failed` signal."""
    if reason.startswith(loading.UNLOADABLE):
        return f"The solver {reason} Your work is safe."
    return f"The solver {reason}, and has been replaced. Your work is safe. Plan again to go on."


def _hold_back_interrupts() -> None:
    """A process that this thread starts inherits that. Ctrl+C during its imports would print a traceback."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # first, because starting it lets interrupts through again
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


class Supervisor(QThread):
    """Runs one job at a time; a new job cancels the one before. Each signal carries the job's ticket."""

    reported = Signal(int, object)
    ended = Signal(int, object)
    """The answer; for a job that was cut short, its last report, or None."""
    failed = Signal(int, str)
    preparing = Signal(bool)
    """Whether a job is waiting while the solver is compiled, which happens once for each installation."""

    overrun_seconds = 5.0
    start_seconds = 120.0
    compile_seconds = 900.0

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wake = threading.Condition()
        self._tickets = itertools.count(1)
        self._waiting: _Order | None = None
        self._wanted = 0
        self._closing = False
        self._process: Any = None
        self._connection: Any = None
        self._ready = self._compiling = False

    @property
    def process_id(self) -> int | None:
        return getattr(self._process, "pid", None)

    def submit(self, job: Job) -> int:
        pickled = pickle.dumps(job)  # on this thread, which goes on filling the caches of the job's problem
        with self._wake:
            self._wanted = next(self._tickets)
            self._waiting = _Order(self._wanted, job, pickled)
            self._wake.notify()
            if not self._closing:
                self.start()
            return self._wanted

    def cancel(self) -> None:
        with self._wake:
            self._wanted = 0

    def shut_down(self) -> None:
        """End the job, the process and the thread."""
        with self._wake:
            self._closing, self._wanted = True, 0
            self._wake.notify()
        if process := self._process:
            process.kill()
        self.wait()

    def run(self) -> None:
        sys.setswitchinterval(worker.SWITCH_INTERVAL)
        while not self._closing:
            self._keep_warm()
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self._closing)
                waiting, self._waiting = self._waiting, None
            if waiting:
                self._supervise(waiting)
        self._end_process()

    def _keep_warm(self) -> None:
        if self._process and self._process.is_alive():
            return
        self._end_process()
        context = multiprocessing.get_context("spawn")  # a forked copy of a Qt process is unsafe
        self._connection, theirs = context.Pipe()
        process = context.Process(target=worker.serve, args=(theirs,), daemon=True)
        try:
            _hold_back_interrupts()
            process.start()
            self._process = process
        except OSError:
            self._connection.close()  # the next job fails, and says so
        finally:
            theirs.close()

    def _end_process(self) -> None:
        process, self._process = self._process, None
        self._ready = self._compiling = False
        if process:
            process.kill()
            process.join()
            self._connection.close()

    def _supervise(self, order: _Order) -> None:
        ticket = order.ticket
        latest: list[object] = [None]
        try:
            self._keep_warm()
            answer = self._follow(order, latest) if self._await_ready(ticket) else None
        except (_LostError, OSError, EOFError) as error:
            self._end_process()
            if ticket == self._wanted:
                if latest[0] is not None:
                    self.reported.emit(ticket, latest[0])
                self.failed.emit(ticket, str(error) if isinstance(error, _LostError) else "ended unexpectedly")
                return
            answer = latest[0]
        self.ended.emit(ticket, answer)

    def _await_ready(self, ticket: int) -> bool:
        since, announced = time.monotonic(), False
        try:
            while ticket == self._wanted and not self._ready:
                if self._connection.poll(_POLL):
                    self._note_start_up(self._connection.recv())
                elif time.monotonic() - since > (self.compile_seconds if self._compiling else self.start_seconds):
                    raise _LostError("did not start")
                elif self._compiling and not announced:
                    announced = True
                    self.preparing.emit(True)
        except (OSError, EOFError):
            raise _LostError(loading.unloadable("its process ended while starting")) from None
        finally:
            if announced:
                self.preparing.emit(False)
        return ticket == self._wanted

    def _note_start_up(self, reply: worker.Reply) -> None:
        kind, reason = reply
        if kind == "unloadable":
            raise _LostError(reason)
        self._ready, self._compiling = kind == "ready", kind == "preparing"

    def _follow(self, order: _Order, latest: list[object]) -> object:
        ticket, job, pickled = order
        # From a thread of its own, because a frozen process would block a large message for ever.
        sender = threading.Thread(target=self._send, args=(self._connection, pickled), daemon=True)
        sender.start()
        shown = time.monotonic()
        deadline, due, cancelled = shown + job.seconds + self.overrun_seconds, math.inf, False
        if isinstance(job, ReplanJob):  # it holds back all but its answer, so that need not wait
            shown -= _REPORT_EVERY
        while time.monotonic() < deadline:
            if ticket != self._wanted:
                deadline = min(deadline, time.monotonic() + _CANCEL_GRACE)
                if not cancelled and not sender.is_alive():
                    self._connection.send(worker.CANCEL)
                    cancelled = True
            if self._connection.poll(_POLL):
                kind, latest[0] = self._receive()
                if kind == "done":
                    return latest[0]
                due = shown + _REPORT_EVERY
            if time.monotonic() >= due:
                self.reported.emit(ticket, latest[0])
                shown, due = time.monotonic(), math.inf
        raise _LostError("stopped answering")

    def _receive(self) -> worker.Reply:
        reply: worker.Reply = self._connection.recv()
        if reply[0] == "error":
            raise _LostError(f"met an internal error ({reply[1]})")
        return reply

    @staticmethod
    def _send(connection: Any, pickled: bytes) -> None:
        try:
            connection.send_bytes(pickled)
        except OSError:
            return  # the thread that follows the job finds the broken pipe too
