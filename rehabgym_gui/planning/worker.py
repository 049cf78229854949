"""The solver process. It has no Qt, so a slow, stuck or crashed solver cannot touch the window."""

import gc
import multiprocessing
import os
import queue
import signal
import sys
import threading
from functools import partial
from typing import Any, Literal

from rehabgym_gui.planning import loading
from rehabgym_gui.planning.jobs import Job
from solver.solving.session import DEFAULT_METHOD, load

Reply = tuple[Literal["preparing", "unloadable", "ready", "report", "done", "error"], object]
CANCEL = "cancel"
SWITCH_INTERVAL = 0.0005
"""How long a thread waits for Python's lock. At the usual 5 ms a turn, handing over a job would take 30 ms."""


def serve(connection: Any) -> None:
    """Run the jobs that arrive, one at a time, until the app goes away."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setswitchinterval(SWITCH_INTERVAL)
    if sys.platform != "win32":
        # Nothing is forked here. Under "spawn", the lock that Pyomo makes on import is named, and leaks on a kill.
        multiprocessing.set_start_method("fork", force=True)
        os.nice(5)  # the window comes first
    jobs: queue.SimpleQueue[tuple[Job, threading.Event]] = queue.SimpleQueue()
    sending = threading.Lock()

    def send(kind: str, payload: object) -> None:
        with sending:
            try:
                connection.send((kind, payload))
            except OSError:
                os._exit(0)

    threading.Thread(target=_listen, args=(connection, jobs), daemon=True).start()
    try:
        loading.import_libraries()
        with loading.on_compiling(partial(send, "preparing", None)):
            load(DEFAULT_METHOD)
    except Exception as error:  # no job has been read yet, so its text holds no patient data
        send("unloadable", loading.unloadable(str(error) or type(error).__name__))
        return
    gc.freeze()  # or each full collection walks all the libraries, in the middle of a re-plan
    send("ready", None)
    while True:
        job, cancelled = jobs.get()
        try:
            send("done", job.run(partial(send, "report"), cancelled.is_set))
        except Exception as error:
            send("error", type(error).__name__)  # its text could hold patient data


def _listen(connection: Any, jobs: queue.SimpleQueue[tuple[Job, threading.Event]]) -> None:
    """The pipe closes when the app ends, even if it is killed. This process then ends too, mid-solve or not."""
    cancelled = threading.Event()
    try:
        while True:
            message = connection.recv()
            if message == CANCEL:
                cancelled.set()
            else:
                cancelled = threading.Event()
                jobs.put((message, cancelled))
    finally:
        os._exit(0)
