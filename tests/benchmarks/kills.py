"""python -m tests.benchmarks.kills [TIMES]: kill the app at random moments, and check what is left each time."""

import random
import sys
import tempfile
from pathlib import Path

from tests.ui.killing import kill_once

if __name__ == "__main__":
    rng, times = random.Random(0), int(sys.argv[1]) if len(sys.argv) > 1 else 200
    with tempfile.TemporaryDirectory() as folder:
        # One run in ten never saves, so that only the recovery file holds its work.
        runs = [(3 * rng.random(), "--no-saving") if turn % 10 == 0 else (0.6 * rng.random(),) for turn in range(times)]
        lost = [kill_once(Path(folder), *run) for run in runs]
    print(f"{times} kills: files and records whole, no process left, at most {max(lost):.1f} s of work lost")
