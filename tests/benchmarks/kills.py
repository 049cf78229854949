"""python -m tests.benchmarks.kills [TIMES] [--protecting]: kill at random moments, and check what is left each time.

It kills the app, or with `--protecting` a process that protects the records, changes a password and turns it off.
"""

import argparse
import random
import tempfile
from collections import Counter
from pathlib import Path
from timeit import timeit

from rehabgym_gui.clinic.records.store import keyring
from tests import protecting
from tests.ui import killing


def kill_the_app(folder, times, rng):
    # One run in ten never saves, so that only the recovery file holds its work.
    runs = [(3 * rng.random(), "--no-saving") if turn % 10 == 0 else (0.6 * rng.random(),) for turn in range(times)]
    lost = [killing.kill_once(folder, *run) for run in runs]
    print(f"{times} kills: files and records whole, no process left, at most {max(lost):.1f} s of work lost")


def kill_while_protecting(folder, times, rng):
    keyring.ITERATIONS = protecting.FEW_ITERATIONS
    database = protecting.fill(folder, sessions=100)
    expected = protecting.content(database)
    seconds = [timeit(step, number=1) for _, _, step in protecting.steps(database)]
    aims = (turn % len(seconds) for turn in range(times))
    hit = Counter(protecting.kill_once(folder, expected, aim, seconds[aim] * rng.random()) for aim in aims)
    print(f"{times} kills: nothing lost. They fell in: {dict(hit)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("times", nargs="?", type=int, default=200)
    parser.add_argument("--protecting", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        kill = kill_while_protecting if options.protecting else kill_the_app
        kill(Path(temporary), options.times, random.Random(0))
